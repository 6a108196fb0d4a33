"""What it takes to load a large company."""

import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from supplyshock.worlds import load

from .invented_company import STAGES, write_company
from .measuring import Figure, fastest, python


def figures(scratch: Path) -> Iterator[Figure]:
    small, large = (write_company(scratch / f"company-{n}", n) for n in (STAGES // 10, STAGES))
    code = f"import supplyshock; supplyshock.load({str(large)!r})"
    usage = python("-c", code, folder=scratch)
    yield Figure(f"load {STAGES:,} stages, with imports: seconds", usage.cpu_seconds, at_most=15)
    yield Figure(f"load {STAGES:,} stages: megabytes", usage.megabytes, at_most=1000)
    with warnings.catch_warnings(action="ignore"):
        few, many = fastest(partial(load, small), partial(load, large))
    yield Figure("load: time for ten times the rows", many / few, at_most=12)
