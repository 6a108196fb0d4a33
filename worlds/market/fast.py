"""The fast engine of a market."""

from ..chance.streams import run_key
from ..compiling import compiled
from ..engines import KernelEngine
from ..records import Floats, restore
from .metrics import measure, metrics, observe, series
from .phases import is_over, run_period, strike_disaster
from .scenario import MarketScenario
from .state import Market, build_market


def fast_engine(scenario: MarketScenario) -> KernelEngine:
    """Plays disasters in compiled code."""
    return KernelEngine(_simulate, build_market(scenario), metrics(scenario), series(scenario))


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
