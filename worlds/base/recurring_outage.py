"""The lever of a world whose theory needs an outage that recurs: make it come more, or last."""

from typing import Any

import numpy as np

from ..disruptions.kinds import Cycle, Disruption, Markov
from ..disruptions.threat import Threat
from ..inputs.times import MEASURED
from .levers import Asset, Change, Dial, Lever
from .scenario import Scenario

_DIALS = (
    Dial("often", "How often", 1, 0.25, 4, 0.25, "times"),
    Dial("long", "How long", 2, 0.25, 4, 0.25, "times"),
)


def recurring_outage(scenario: Scenario, asset: Asset) -> Lever | None:
    """Scales the disruption that an agent already has."""
    own = (each for each in scenario.disruptions() if asset == ("agent", tuple(each.hits)))
    exposure = next(own, None)
    if not (exposure and isinstance(exposure.disruption, Markov | Cycle | Threat)):
        return None

    def pull(often: float, long: float) -> Change:
        factors = {"often": often, "long": long}
        ways = [f"{factor:g} times as {way}" for way, factor in factors.items() if factor != 1]
        words = f"{asset} is out {' and '.join(ways) or 'as usual'}"
        return Change.at(words, {exposure.location: _scaled(exposure.disruption, often, long)})

    return Lever("Worsen its outages", _DIALS, pull, "Its outages recur, and the plan adapts.")


def _scaled(disruption: Disruption, often: float, long: float) -> dict[str, Any]:
    keys = disruption.model_dump(exclude_none=True)
    if isinstance(disruption, Markov):
        keys["fail_prob"] = min(1.0, disruption.fail_prob * often)
        keys["repair_prob"] = min(1.0, disruption.repair_prob / long)
    elif isinstance(disruption, Threat):
        moves, repair = disruption.matrices()
        stays, ends = moves.sum(axis=1, keepdims=True), repair.sum(axis=2, keepdims=True)
        moves = moves * np.maximum(0, 1 - often * (1 - stays)) / np.where(stays, stays, 1)
        keys = {"kind": "threat", "start_level": disruption.start_level}
        keys |= {"transitions": moves, "repair": repair / np.maximum(long, ends)}
    else:
        keys |= {"up": _stretched(keys["up"], 1 / often), "down": _stretched(keys["down"], long)}
    return keys


def _stretched(time: Any, factor: float) -> Any:
    if not isinstance(time, dict):
        return time * factor
    return time | {key: np.multiply(time[key], factor) for key in MEASURED if key in time}
