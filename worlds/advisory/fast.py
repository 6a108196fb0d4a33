"""The fast engine of an advisory run."""

import numpy as np

from ..chance.streams import run_key
from ..compiling import compiled
from ..records import Floats, copied, restore
from .metrics import measure, metrics, observe, series
from .phases import open_run, run_period
from .scenario import AdvisoryScenario
from .state import Advisory, build_advisory


class FastAdvisory:
    """Plays a policy in compiled code."""

    def __init__(self, scenario: AdvisoryScenario) -> None:
        self._opening = build_advisory(scenario)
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
    opening: Advisory, world: Advisory, seed: int, first: int, results: Floats, traces: Floats
) -> None:
    traced = traces.shape[1]
    last = traced if traced else world.last_period
    for row in range(len(results)):
        run = run_key(seed, first + row)
        restore(world.suppliers, opening.suppliers)
        restore(world.firms, opening.firms)
        restore(world.books, opening.books)
        restore(world.pipeline, opening.pipeline)
        open_run(world, run)
        for period in range(world.first_period, last + 1):
            run_period(world, run, period)
            if traced and period > 0:
                observe(world, traces[row, period - 1])
        measure(world, last, results[row])
