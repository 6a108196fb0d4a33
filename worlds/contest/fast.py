"""The fast engine of a contest."""

import math

import numpy as np

from ..chance.streams import run_key
from ..compiling import compiled
from ..records import Floats, copied, restore
from .metrics import measure, metrics, observe, series
from .phases import open_contest, run_day
from .scenario import ContestScenario
from .state import Contest, build_contest


class FastContest:
    """Runs cycles in compiled code."""

    def __init__(self, scenario: ContestScenario) -> None:
        self._opening = build_contest(scenario)
        self._metrics, self._series = len(metrics(scenario)), len(series(scenario))

    def replicate(self, seed: int, replications: range) -> Floats:
        return self._run(seed, replications, 0)[0]

    def trace(self, seed: int, replications: range, periods: int) -> Floats:
        return self._run(seed, replications, periods)[1]

    def _run(self, seed: int, replications: range, traced: int) -> tuple[Floats, Floats]:
        results = np.empty((len(replications), self._metrics))
        traces = np.empty((len(replications), traced, self._series))
        _simulate(self._opening, copied(self._opening), seed, replications.start, results, traces)
        return results, traces


@compiled
def _simulate(
    opening: Contest, contest: Contest, seed: int, first: int, results: Floats, traces: Floats
) -> None:
    traced = traces.shape[1]
    for row in range(len(results)):
        run = run_key(seed, first + row)
        restore(contest.defenders, opening.defenders)
        restore(contest.attackers, opening.attackers)
        restore(contest.clock, opening.clock)
        restore(contest.totals, opening.totals)
        open_contest(contest, run)
        day, over = 0, False
        while not over:
            day += 1
            run_day(contest, run, day, math.inf if traced else 1.0)
            if traced:
                observe(contest, traces[row, day - 1])
            over = day == traced if traced else contest.clock[0].cycles > 0
        measure(contest, results[row])
