"""The paper's two families of examples: five threat levels, and two."""

from typing import Any

from scipy.optimize import brentq

from ....worlds import Scenario, load

BASE = load("tomlin-snyder-2007")
THREAT, CAPACITY = "suppliers.main.disruption", "suppliers.main.capacity"

MATRICES = (
    "The paper prints no transition matrix. Ours is built with 0.05 changes of level a period. "
    "We start at level 1 with no stock and a demand of 5, at a price of 1 and with no discount."
)


def five_levels(ratio: float = 3, values: dict[str, Any] | None = None) -> Scenario:
    """The base case at a risk ratio. Level 3 keeps its chance of failing, as in §5.3."""
    lowest = 0.006525 / ratio**2 if ratio > 1 else None
    risk = {f"{THREAT}.risk_ratio": ratio, f"{THREAT}.fail_prob": lowest}
    return BASE.with_values(risk | (values or {}))


def long_run(threat: dict[str, Any], holding_cost: float, stockout_cost: float) -> Scenario:
    """A buyer of one unit a period, at a price of 1."""
    buyer = {"demand": 1, "holding_cost": holding_cost, "stockout_cost": stockout_cost}
    main = {"price": 1, "disruption": {"kind": "threat", **threat}}
    return load({"world": "advisory", "suppliers": {"main": main}, "firms": {"buyer": buyer}})


def two_levels(ratio: float, uptime: float = 0.97, length: float = 20) -> dict[str, Any]:
    """The threat of Figures 2, 3 and 7, with the chances of failing that give an uptime."""
    rises, falls = 0.005, 0.025

    def excess_uptime(fails: float) -> float:
        # Time at level 2 for each period at level 1. One outage in ten ends at level 2.
        high = (rises + 0.1 * fails) / (falls + 0.9 * ratio * fails)
        return 1 / (1 + length * fails * (1 + ratio * high) / (1 + high)) - uptime

    fails, _ = brentq(excess_uptime, 0, 1, full_output=True)
    return {
        "transitions": [[1 - rises - fails, rises], [falls, 1 - falls - ratio * fails]],
        "repair": [0.9 / length, 0.1 / length],
    }
