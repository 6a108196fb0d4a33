"""The paper's policies, played on the same cycles. Payoffs come as runs by cycles."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from ....core.records import Floats
from ....worlds import Scenario, load
from ... import replicate, solve
from ..study import StudyScale

CYCLES = 100  # in one run of the paper's experiment

BASELINE = load("jin-2010")

_RANDOM = (
    "suppliers.main.disruption.up",
    "suppliers.main.disruption.down",
    "suppliers.backup.delay",
    "attackers.red.effort",
)
_NODES = 5


def stretched(spread: float) -> Scenario:
    """The baseline with each range made λ times as wide about its middle."""
    values = {}
    for path in _RANDOM:
        times = BASELINE.values_at(path)[path]
        margin = (spread - 1) * (times["high"] - times["low"]) / 2
        values[path] = times | {"low": times["low"] - margin, "high": times["high"] + margin}
    return BASELINE.with_values(values)


@dataclass(frozen=True)
class Experiment:
    """The paper's experiment at one spread, repeated `runs` times."""

    spread: float
    runs: int
    scale: StudyScale

    def best_response(self, protection: str, planned_for: float = 1) -> tuple[Floats, Floats]:
        """The payoffs of the plan that is solved for some spread, and of the ideal policy."""
        plan = solve(stretched(planned_for))["plans"][protection]
        cycles = self._played({key: plan[key] for key in ("effort", "stock", "backup")})
        return self._by_run(cycles["payoff"]), self._by_run(cycles["ideal_payoff"])

    def fixed_cover(self, days: float, least: int, most: int) -> Floats:
        """The payoffs of a fixed cover, with the whole effort that does best in each run.

        A cycle's payoff is smooth in the effort, so a few efforts are played and a polynomial
        gives those between. `least` and `most` must hold every run's best.
        """
        nodes = np.linspace(least, most, _NODES)
        plans = [{"effort": effort, "stock": days * effort} for effort in nodes]
        payoffs = np.array([self._by_run(self._played(plan)["payoff"]) for plan in plans])
        weights = make_interp_spline(nodes, np.eye(_NODES), _NODES - 1)(range(least, most + 1))
        best = (weights @ payoffs.mean(axis=2)).argmax(axis=0)
        return np.einsum("rn,nrc->rc", weights[best], payoffs)

    def _played(self, plan: dict[str, Any]) -> pd.DataFrame:
        values = {f"defenders.blue.{key}": value for key, value in plan.items()}
        scenario = stretched(self.spread).with_values(values)
        seed, workers = self.scale.seed, self.scale.workers
        result = replicate(scenario, self.runs * CYCLES, seed=seed, workers=workers)
        return result.replications.query("agent == 'blue'")

    def _by_run(self, payoffs: Any) -> Floats:
        return np.asarray(payoffs).reshape(self.runs, CYCLES)


@lru_cache(maxsize=2)
def unprotected(experiment: Experiment) -> Floats:
    """The payoffs of policy A, which is also the policy with no backup."""
    return experiment.fixed_cover(0, 40, 72)
