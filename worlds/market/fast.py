"""The fast engine of a market."""

import numpy as np

from ..chance.streams import run_key
from ..compiling import compiled
from ..records import Floats, copied, restore
from .metrics import measure, metrics, observe, series
from .phases import is_over, run_period, strike_disaster
from .scenario import MarketScenario
from .state import Market, build_market


class FastMarket:
    """Runs disasters in compiled code."""

    def __init__(self, scenario: MarketScenario) -> None:
        self._opening = build_market(scenario)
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
    opening: Market, market: Market, seed: int, first: int, results: Floats, traces: Floats
) -> None:
    traced = traces.shape[1]
    for row in range(len(results)):
        run = run_key(seed, first + row)
        restore(market.suppliers, opening.suppliers)
        restore(market.firms, opening.firms)
        strike_disaster(market, run)
        period, over = 0, False
        while not over:
            period += 1
            run_period(market, run, period)
            if traced:
                observe(market, traces[row, period - 1])
            over = period == traced if traced else is_over(market, period)
        measure(market, period, results[row])
