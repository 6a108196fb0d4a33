"""The fast engine of an advisory run."""

from ..chance.streams import run_key
from ..compiling import compiled
from ..engines import KernelEngine
from ..records import Floats, restore
from .metrics import measure, metrics, observe, series
from .phases import open_run, run_period
from .scenario import AdvisoryScenario
from .state import Advisory, build_advisory


def fast_engine(scenario: AdvisoryScenario) -> KernelEngine:
    """Plays a policy in compiled code."""
    return KernelEngine(_simulate, build_advisory(scenario), metrics(scenario), series(scenario))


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
