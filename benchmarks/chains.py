"""The real chains of Willems (2008), from the folder that WILLEMS_DIR names."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from supplyshock.runs import replicate
from supplyshock.worlds import Scenario, load

from .measuring import Figure, fastest, supplyshock, willems_chain


def figures(scratch: Path) -> Iterator[Figure]:
    if "WILLEMS_DIR" not in os.environ:
        print("  skipped: WILLEMS_DIR is not set")
        return
    for chain in ("05", "38"):
        willems_chain(chain, scratch / chain)
    yield from _time_per_element(scratch)
    yield from _largest(scratch)


def _time_per_element(scratch: Path) -> Iterator[Figure]:
    counts = {"05": 2000, "38": 10}
    scenarios = [load(scratch / f"{chain}/scenario.toml") for chain in counts]
    works = [
        partial(replicate, each, n, workers=1)
        for each, n in zip(scenarios, counts.values(), strict=True)
    ]
    small, large = (
        1e9 * seconds / count / _elements(scenario)
        for seconds, count, scenario in zip(
            fastest(*works), counts.values(), scenarios, strict=True
        )
    )
    yield Figure("chain 05: nanoseconds per stage or link and period", small)
    yield Figure(
        "chain 38 against chain 05, per stage or link and period", large / small, at_most=3
    )


def _elements(scenario: Scenario) -> int:
    graph = scenario.rules.graph(scenario)
    return (len(graph) + graph.number_of_edges()) * (scenario.warmup + scenario.periods)


def _largest(scratch: Path) -> Iterator[Figure]:
    run = partial(supplyshock, "run", "38/scenario.toml", folder=scratch)
    used = run("--out", "largest")
    yield Figure("chain 38, 100 replications with the report: seconds", used.seconds, at_most=60)
    yield Figure("the same: megabytes of memory", used.megabytes, at_most=1000)
    report = (scratch / "largest/report.html").stat().st_size / 1e6
    yield Figure("the same: megabytes of report", report, at_most=10)
    short, long = (run("--replications", 4, "--json", "--set", f"periods={n}") for n in (365, 3650))
    yield Figure(
        "chain 38: memory for ten times the periods", long.megabytes / short.megabytes, at_most=1.1
    )
