"""The fast engine of an advisory run."""

from ...core.kernels import kernel
from ...core.records import Floats, restore
from ...core.streams import run_key
from .metrics import measure, observe
from .phases import open_run, run_period
from .state import Advisory


@kernel
def simulate(
    opening: Advisory, world: Advisory, seed: int, first: int, results: Floats, traces: Floats
) -> None:
    traced = traces.shape[1]
    last = traced if traced else world.last_period
    for row in range(len(results)):
        run = run_key(seed, first + row)
        restore(world.suppliers, opening.suppliers)
        restore(world.firms, opening.firms)
        restore(world.fields, opening.fields)
        restore(world.books, opening.books)
        restore(world.pipeline, opening.pipeline)
        open_run(world, run)
        for period in range(world.first_period, last + 1):
            run_period(world, run, period)
            if traced and period > 0:
                observe(world, traces[row, period - 1])
        measure(world, last, results[row])
