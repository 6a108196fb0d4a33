"""The fast engine of a market."""

from ...core.kernels import kernel
from ...core.records import Floats, restore
from ...core.streams import run_key
from .metrics import measure, observe
from .phases import is_over, run_period, strike_disaster
from .state import Market


@kernel
def simulate(
    opening: Market, market: Market, seed: int, first: int, results: Floats, traces: Floats
) -> None:
    traced = traces.shape[1]
    for row in range(len(results)):
        run = run_key(seed, first + row)
        restore(market, opening)
        strike_disaster(market, run)
        period, over = 0, False
        while not over:
            period += 1
            run_period(market, run, period)
            if traced:
                observe(market, traces[row, period - 1])
            over = period == traced if traced else is_over(market, period)
        measure(market, period, results[row])
