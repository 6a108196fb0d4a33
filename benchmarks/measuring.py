"""How time and memory are measured, and how a figure is judged."""

import math
import os
import subprocess
import sys
import time
import venv
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

REPEATS = 5
RELEASE = "3e4192b"
ROOT = Path(__file__).parents[1]


class Figure(NamedTuple):
    """One measurement, with its target if it has one."""

    label: str
    value: float
    at_least: float = -math.inf
    at_most: float = math.inf

    @property
    def missed(self) -> bool:
        return not self.at_least <= self.value <= self.at_most

    def __str__(self) -> str:
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        bounds = (("at least", self.at_least), ("at most", self.at_most))
        target = "".join(f"{words} {at:,.4g}" for words, at in bounds if math.isfinite(at))
        verdict = ("MISSED" if self.missed else "met") if target else ""
        return f"{self.label:<74}{value:>12}  {target:<16}{verdict}".rstrip()


def fastest(
    *works: Callable[[], object], clock: Callable[[], float] = time.process_time
) -> list[float]:
    """The least seconds that each work takes, once warm. They take turns, to share any noise."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(1 + REPEATS):
        for work, taken in zip(works, times, strict=True):
            started = clock()
            work()
            taken.append(clock() - started)
    return [min(taken[1:]) for taken in times]


class Usage(NamedTuple):
    """What a process took."""

    seconds: float
    cpu_seconds: float
    megabytes: float


def environment(name: str, *packages: str) -> Path:
    """The interpreter of a virtual environment in the clone, with these packages in it."""
    interpreter = ROOT / name / "bin" / "python"
    if not interpreter.exists():
        venv.create(ROOT / name, with_pip=True)
    subprocess.run([interpreter, "-m", "pip", "install", "--quiet", *packages], check=True)
    return interpreter


def released_python() -> Path:
    """An interpreter that has release 0.1."""
    return environment(".venv-release", f"git+{ROOT.as_uri()}@{RELEASE}")


# A process inherits its parent's peak of memory, so a small one stands between them.
_WATCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - started, used.ru_utime + used.ru_stime, used.ru_maxrss)
sys.exit(bool(status))
"""


def python(
    *arguments: object, folder: Path, interpreter: object = sys.executable, **variables: str
) -> Usage:
    """Run Python in a process of its own. This needs a POSIX system."""
    command = [sys.executable, "-S", "-c", _WATCHER, *map(str, (interpreter, *arguments))]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise RuntimeError(f"{arguments} failed:\n{done.stderr}")
    seconds, cpu_seconds, memory = map(float, done.stdout.split())
    return Usage(seconds, cpu_seconds, memory / (1e6 if sys.platform == "darwin" else 1e3))


def supplyshock(*arguments: object, folder: Path, **variables: str) -> Usage:
    """Run the command line as a user would."""
    return python("-m", "supplyshock.cli", *arguments, folder=folder, **variables)


def willems_chain(number: str, folder: Path) -> Path:
    """Convert one of the chains in WILLEMS_DIR into a new folder, and give that."""
    source = Path(os.environ["WILLEMS_DIR"], f"{number}.xml").resolve()
    supplyshock("convert", source, "--out", folder.name, folder=folder.parent)
    return folder
