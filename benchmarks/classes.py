"""A compiled class of the user's against the built-in rule, and the wait after an edit to it."""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from supplyshock.agents import Firm, Supplier, compiled
from supplyshock.runs import replicate
from supplyshock.worlds import load

from . import workload
from .measuring import Figure, fastest

_PATHS = 1000


def _smoothers(cover: float) -> dict[str, type]:
    """A class for every stage of the chain. Each `cover` makes new code, as an edit does."""

    class Smoothing:
        outlook: float = workload.DEMAND_MEAN

        def step(self) -> None:
            self.outlook += 0.2 * (self.demand - self.outlook)  # pyright: ignore

        def choose_order(self, position: float, reorder_point: float, level: float) -> float:
            return max(0.0, cover * self.outlook - position)

    kinds = {"store": Firm, "*": Supplier}
    return {name: compiled(type("Smoother", (Smoothing, kind), {})) for name, kind in kinds.items()}


def figures(_: Path) -> Iterator[Figure]:
    usual = load(workload.serial_chain())
    own = usual.with_agents(_smoothers(workload.LEVEL / workload.DEMAND_MEAN))
    built_in, by_class = fastest(
        *(partial(replicate, each, _PATHS, workers=1) for each in (usual, own))
    )
    label = "a compiled class at every stage: time against the built-in rule"
    yield Figure(label, by_class / built_in, at_most=2)
    started = time.process_time()
    replicate(usual.with_agents(_smoothers(2.5)), 10, workers=1)
    seconds = time.process_time() - started
    yield Figure("CPU seconds from an edit of both classes to a result", seconds, at_most=5)
