"""How time and memory grow with the work, and shrink with the workers."""

import json
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from supplyshock.runs import replicate, sweep
from supplyshock.worlds import load

from .measuring import Figure, fastest, supplyshock
from .workload import serial_chain


def figures(scratch: Path) -> Iterator[Figure]:
    sizes = {"stages": 20, "periods": 1000, "replications": 100}

    def run(stages: int, periods: int, replications: int) -> None:
        replicate(load(serial_chain(stages, periods)), replications, workers=1)

    tenfold = [partial(run, **sizes | {name: 10 * size}) for name, size in sizes.items()]
    base, *larger = fastest(partial(run, **sizes), *tenfold)
    for name, seconds in zip(sizes, larger, strict=True):
        yield Figure(f"time for ten times the {name}", seconds / base, at_most=12)

    levels = {"firms.store.policy.level": range(200, 400, 10)}
    sweeping = partial(sweep, load(serial_chain()), levels, replications=500)
    one, two = fastest(
        partial(sweeping, workers=1), partial(sweeping, workers=2), clock=time.perf_counter
    )
    yield Figure("sweep by the clock, two workers against one", one / two, at_least=1.7)

    (scratch / "chain.json").write_text(json.dumps(serial_chain(periods=50)))
    vary = ("sweep", "chain.json", "--vary", "firms.store.policy.level=200,300", "--json")
    few, many = (
        supplyshock(*vary, "--replications", count, folder=scratch).megabytes
        for count in (100_000, 1_000_000)
    )
    yield Figure("sweep: memory for ten times the replications", many / few, at_most=1.1)
