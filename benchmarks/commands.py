"""How long a user waits for the command line."""

from collections.abc import Iterator
from pathlib import Path

from .measuring import REPEATS, Figure, python, supplyshock

_EXAMPLES = {
    "market": "japan-2011",
    "network": "serial-chain",
    "advisory": "advisory-one-supplier",
    "contest": "xu-2015",
}


def compile_times(scratch: Path) -> Iterator[Figure]:
    """What a first run takes beyond a second, with nothing in numba's cache."""
    for world, example in _EXAMPLES.items():
        cache = str(scratch / f"cache-{world}")
        first, second = (
            supplyshock("run", example, "--json", folder=scratch, NUMBA_CACHE_DIR=cache)
            for _ in range(2)
        )
        yield Figure(
            f"{world}: CPU seconds to compile, once", first.cpu_seconds - second.cpu_seconds
        )


def figures(scratch: Path) -> Iterator[Figure]:
    rounds = [
        (
            python("-c", "import mesa", folder=scratch).cpu_seconds,
            supplyshock("--help", folder=scratch).cpu_seconds,
            supplyshock("run", "japan-2011", folder=scratch).cpu_seconds,
        )
        for _ in range(REPEATS)
    ]
    importing, helping, running = map(min, zip(*rounds, strict=True))
    yield Figure("import mesa: CPU seconds", importing)
    yield Figure("--help against that import", helping / importing, at_most=1 / 3)
    yield Figure(
        "a second run japan-2011, with its report, against it", running / importing, at_most=6
    )
