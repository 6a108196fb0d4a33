"""What users wait for, against release 0.1, which is installed apart from the product."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from .measuring import Figure, Usage, python, released_python, willems_chain
from .workload import serial_chain

_DURATION = ("--duration", 30)
_REPEATS = 3
# Prints the least CPU time of a second or more of replications, once they are compiled.
_TIMING = """
import sys, time, warnings
from supplyshock.runs import replicate
from supplyshock.worlds import load
warnings.simplefilter("ignore")
def seconds():
    started = time.process_time()
    replicate(load("chain.json"), 1000, workers=1)
    return time.process_time() - started
open(sys.argv[1], "w").write(str(min(seconds() for _ in range(6))))
"""
# Prints how many times as fast two workers try the closures, with no loading and no report.
_CLOSING = """
import sys, time, warnings
from supplyshock import load, stress
warnings.simplefilter("ignore")
chain = load("willems-38")
def seconds(workers):
    started = time.perf_counter()
    stress(chain, 30, workers=workers)
    return time.perf_counter() - started
one, two = map(min, zip(*[(seconds(1), seconds(2)) for _ in range(3)]))
open(sys.argv[1], "w").write(str(one / two))
"""


def figures(scratch: Path) -> Iterator[Figure]:
    released = released_python()
    sides = {"released": released, "present": Path(sys.executable)}

    def run(side: str, *arguments: object) -> Usage:
        cache = str(scratch / f"kernels-{side}")
        return python(*arguments, folder=scratch, interpreter=sides[side], NUMBA_CACHE_DIR=cache)

    def command(side: str, *arguments: object) -> float:
        return run(side, "-m", "supplyshock.cli", *arguments, *_out(side, arguments)).seconds

    def ratio(label: str, timed: Callable[[str], float], target: float, repeats: int) -> Figure:
        rounds = [[timed(side) for side in sides] for _ in range(repeats)]
        before, now = map(min, zip(*rounds, strict=True))
        return Figure(f"{label}: {before:.3g} s against {now:.3g} s", before / now, at_least=target)

    def waiting(*arguments: object) -> Callable[[str], float]:
        return lambda side: command(side, *arguments)

    def replicating(side: str) -> float:
        run(side, "-c", _TIMING, "seconds.txt")
        return float((scratch / "seconds.txt").read_text())

    (scratch / "chain.json").write_text(json.dumps(serial_chain()))
    yield ratio("the first stress", waiting("stress", "serial-chain", "--duration", 8), 1.5, 1)
    yield ratio("check serial-chain", waiting("check", "serial-chain"), 2, _REPEATS)
    yield ratio("a second run japan-2011", waiting("run", "japan-2011"), 1.5, 1 + _REPEATS)
    yield ratio("the four-stage chain, 1,000 paths", replicating, 1.5, 2)
    if "WILLEMS_DIR" not in os.environ:
        print("  the rest is skipped: WILLEMS_DIR is not set")
        return
    for chain in ("24", "34", "38"):
        willems_chain(chain, scratch / f"willems-{chain}")
    stressing = {n: partial(waiting, "stress", f"willems-{n}", *_DURATION) for n in (24, 34, 38)}
    for side in sides:  # A large network needs a few more kernels.
        stressing[24]()(side)
    for chain in (34, 38):
        yield ratio(f"stress of chain {chain}, one worker", stressing[chain]("--workers", 1), 4, 1)
    for chain, target in ((24, 0.95), (38, 1.6)):
        one, two = (stressing[chain]("--workers", count)("present") for count in (1, 2))
        yield Figure(f"stress of chain {chain}, two workers against one", one / two, target)
    run("present", "-c", _CLOSING, "gain.txt")
    gain = float((scratch / "gain.txt").read_text())
    yield Figure("the same, for the function `stress` alone", gain, at_least=1.6)


def _out(side: str, arguments: tuple[object, ...]) -> tuple[str, ...]:
    return () if arguments[0] == "check" else ("--out", f"{side}-{arguments[0]}")
