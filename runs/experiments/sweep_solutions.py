"""`sweep --solve`: the optimal policy or the equilibrium at every point."""

import json
import logging
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from ...core.formatting import capitalized, cell, listed
from ...worlds import InputError, Scenario
from ..as_json import to_json
from ..execution.checkpoints import Folder, checkpoint_in, digest
from ..execution.pool import Pool, Workers
from ..execution.progress import Progress
from ..key_figures import rest_is_in
from ..outcome import DisplayTable, keeps_warnings
from .designs import Cases, Design, Grid
from .factors import Point
from .points import at_point, checked_points
from .solve import solver_of
from .sweep import SweepTable
from .times import in_scenario_periods

_MOST_LEADING = 6


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SolvedSweep(SweepTable):
    """The solutions at every point of a sweep.

    Attributes
    ----------
    summary
        A row for each point. It has the value of each path, and then a column for each number
        or word of `solve --json`, under a dotted key such as `coverage.2`.
    points
        A row for each point, with a column for each path.
    """

    # The columns of the summary that are most worth showing, the main one first.
    leading: list[str]

    def findings(self) -> list[str]:
        return [*map(self._spread, self.leading[:3]), f"{len(self.points):,} points were solved."]

    def _spread(self, key: str) -> str:
        values: dict[int, Any] = self.summary[key].dropna().to_dict()
        counts = Counter(values.values())
        subject = capitalized(self.scenario.quantity(key).tabled.label)
        if len(counts) == 1:
            return f"{subject} is {cell(*counts)} wherever it is defined."
        if self.summary[key].dtype.kind in "iuf":
            ends = (end(values, key=values.__getitem__) for end in (min, max))
            low, high = (f"{cell(values[point])} ({self._where(point)})" for point in ends)
            return f"{subject} runs from {low} to {high}."
        shares = [f"{cell(value)} at {count:,}" for value, count in counts.most_common()]
        return f"{subject} is {listed(shares, 6)} of the points."

    def display_tables(self) -> list[DisplayTable]:
        table = self._point_cells().join(self.summary[self.leading].map(cell))
        note = rest_is_in("summary.csv", self.summary)
        return [DisplayTable(f"Solutions by {listed(self.paths)}", table, note)]

    def is_random(self) -> bool:
        return False


@keeps_warnings
def sweep_solutions(
    scenario: Scenario,
    vary: Grid | None = None,
    *,
    cases: Cases | None = None,
    workers: Workers = None,
    checkpoint: Folder = None,
) -> SolvedSweep:
    """Solve a scenario at each point of a grid, or in each of some cases.

    Parameters
    ----------
    scenario
        A scenario of the advisory or the contest world.
    vary, cases
        As in `sweep`.
    workers, checkpoint
        As in `replicate`.

    Returns
    -------
    SolvedSweep
        The solution at every point.
    """
    solver_of(scenario)
    design = Design.of(in_scenario_periods(scenario, vary), cases)
    points = design.points()
    checked_points(scenario, points, workers)
    solutions = [json.loads(each) for each in _solve_all(scenario, points, workers, checkpoint)]
    table = design.table(scenario)
    answers = pd.DataFrame([dict(_flattened(each["values"])) for each in solutions])
    answers = answers.drop(columns=list(design.paths), errors="ignore")
    headline = dict.fromkeys(key for each in solutions for key in each["headline"])
    leading = [
        column
        for key in headline or answers
        for column, values in answers.items()
        if f"{column}.".startswith(f"{key}.") and values.notna().any()
    ]
    return SolvedSweep(
        scenario=scenario,
        seed=scenario.seed,
        options={**design.options(), "solve": True},
        design=design,
        points=table,
        summary=table.join(answers),
        leading=[str(column) for column in leading[:_MOST_LEADING]],
    )


def _solve_all(
    scenario: Scenario, points: list[Point], workers: Workers, checkpoint: Folder
) -> list[bytes]:
    """Each solution as JSON, so that a stored one and a new one are the same thing."""
    progress, base = Progress("Solving"), digest(scenario.document())
    with Pool(workers, progress) as pool, checkpoint_in(checkpoint) as stored:
        keys = [stored.key(["solve", base, point]) for point in points]
        solutions = [stored.get(key) or b"" for key in keys]
        lacking = [index for index, solution in enumerate(solutions) if not solution]
        if done := len(points) - len(lacking):
            logging.getLogger("supplyshock").info(f"Resuming: {done:,} solutions are stored.")
        progress.total = len(lacking)
        solved = pool.map(partial(_solve, scenario), [points[index] for index in lacking])
        for index, solution in zip(lacking, solved, strict=True):
            solutions[index] = solution
            stored.put(keys[index], partial(bytes, solution))
    return solutions


def _solve(scenario: Scenario, point: Point) -> bytes:
    try:
        solution = solver_of(scenario)(scenario.with_values(point))
    except InputError as error:
        raise InputError(*(at_point(problem, point) for problem in error.problems)) from None
    return to_json({"values": solution.values, "headline": solution.headline}).encode()


def _flattened(value: Any, *keys: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping | list):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value, 1):
            yield from _flattened(item, *keys, str(key))
    else:
        yield ".".join(keys), value
