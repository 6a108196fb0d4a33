"""Hardening of real chains, from the folders that WILLEMS_DIR and ADVENTURE_WORKS_DIR name."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from supplyshock.worlds import load

from .measuring import Figure, python, released_python, willems_chain

_DURATION = 30
_DAYS_OF_COVER = 3  # The budget would buy so many at every stage.


def figures(scratch: Path) -> Iterator[Figure]:
    def harden(name: str, scenario: Path, *flags: object, interpreter: Path | None = None) -> float:
        """CPU seconds for the whole command. Its results are in the folder `name`."""
        flags = (*flags, "--budget", _budget(scenario), "--workers", 1, "--out", name)
        command = ("-m", "supplyshock.cli", "harden", scenario, *flags)
        return python(
            *command, folder=scratch, interpreter=interpreter or sys.executable
        ).cpu_seconds

    def worst(name: str) -> float:
        return pd.read_csv(scratch / name / "losses.csv")["after"].max()

    def chain(number: str) -> tuple[Path, str, int]:
        folder = willems_chain(number, scratch / f"to-harden-{number}")
        return folder / "scenario.toml", "--duration", _DURATION

    if "ADVENTURE_WORKS_DIR" in os.environ:
        company = Path(os.environ["ADVENTURE_WORKS_DIR"]).resolve()
        harden("compiling", company, "--duration", 2 * _DURATION, "--time-limit", 1)
        seconds = harden("company", company, "--duration", 2 * _DURATION)
        yield Figure("harden Adventure Works: CPU seconds", seconds, at_most=120)
    else:
        print("  Adventure Works is skipped: ADVENTURE_WORKS_DIR is not set")
    if "WILLEMS_DIR" not in os.environ:
        print("  the rest is skipped: WILLEMS_DIR is not set")
        return
    released = released_python()
    small, middling = chain("01"), chain("14")
    for interpreter in (released, None):
        harden("compiling", *small, interpreter=interpreter)
    before, now = harden("released", *middling, interpreter=released), harden("now", *middling)
    yield Figure(f"harden chain 14: {before:.3g} s against {now:.3g} s", before / now, at_least=4)
    yield Figure(
        "its worst loss against the release's", worst("now") / worst("released"), at_most=1
    )
    yield Figure("harden chain 38: CPU seconds", harden("largest", *chain("38")), at_most=600)


def _budget(path: Path) -> float:
    scenario = load(path)
    buffers = scenario.rules.measures(scenario, False).buffers
    return _DAYS_OF_COVER * sum(each.holding_cost * each.flow for each in buffers)
