"""Checks every point of an experiment before any of them runs."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...core import limits
from ...core.errors import Problem, collected_warnings, warn
from ...worlds import InputError, Scenario
from ...worlds.base.interface import Column
from ..execution.pool import Pool, Workers
from ..execution.progress import Progress
from .factors import Point, point_text

_MOST_PROBLEMS = 10
# A scenario's own warnings may take a simulation, so a large design has a sample of them.
_MOST_EXAMINED = 200


class CheckedPoint(NamedTuple):
    """What a point's scenario turned out to be. If it has problems, nothing else is known."""

    problems: Sequence[Problem]
    cautions: Sequence[Problem] = ()
    columns: tuple[Column, ...] = ()
    seed: int = 0
    replications: int = 0
    warmup: int = 0
    auto_warmup: bool = False


def check_size(size: int, what: str, mend: str) -> None:
    """Refuse an experiment with too many points, before any is made."""
    if size > limits.POINTS:
        raise InputError.at(
            what, f"has {size:,} points, and the limit is {limits.POINTS:,}. {mend}"
        )


def check_point(scenario: Scenario, point: Point, examine: bool = False) -> CheckedPoint:
    """Validate one point. To `examine` it is to ask for its scenario's own warnings too."""
    try:
        with collected_warnings(quiet=True) as heard:
            variant = scenario.with_values(point)
    except InputError as error:
        return CheckedPoint(error.problems)
    if variant.world != scenario.world:
        return CheckedPoint([Problem("world", "cannot be varied. Run each world by itself.")])
    columns = tuple(variant.rules.metrics(variant))
    cautions = [*heard, *(variant.warnings() if examine else ())]
    warmup = variant.warmup, variant.auto_warmup
    return CheckedPoint((), cautions, columns, variant.seed, variant.replications, *warmup)


def checked_points(
    scenario: Scenario, points: Sequence[Point], workers: Workers
) -> list[CheckedPoint]:
    """Validate every point. Each distinct problem is raised with the first point to have it."""
    checked: list[CheckedPoint] = []
    problems: dict[Problem, Point] = {}
    shared: dict[tuple[Column, ...], tuple[Column, ...]] = {}
    known, kinds = set(scenario.all_warnings()), dict[Problem, list[Problem]]()
    for point, found in zip(points, _checks(scenario, points, workers), strict=True):
        for problem in found.problems:
            problems.setdefault(problem, point)
        if len(problems) >= _MOST_PROBLEMS:
            break
        for caution in found.cautions:
            if caution not in known:
                known.add(caution)
                kind = caution._replace(message=re.sub(r"\d[\d,.]*", "", caution.message))
                kinds.setdefault(kind, []).append(at_point(caution, point))
        columns = shared.setdefault(found.columns, found.columns)
        checked.append(found._replace(cautions=(), columns=columns))
    if problems:
        raise InputError(*(at_point(problem, point) for problem, point in problems.items()))
    for (place, message), *others in kinds.values():
        warn(place, message + " Other points have this warning too." * bool(others))
    return checked


def _checks(
    scenario: Scenario, points: Sequence[Point], workers: Workers
) -> Iterator[CheckedPoint]:
    # Always on this machine, which has any files that the points name.
    cores = workers if isinstance(workers, int) else None
    examined = np.zeros(len(points), bool)
    spread = np.linspace(0, len(points) - 1, min(len(points), _MOST_EXAMINED))
    examined[spread.round().astype(int)] = True
    with Pool(cores, Progress("Checking", len(points))) as pool:
        yield from pool.map(partial(_check, scenario), zip(points, examined, strict=True))


def _check(scenario: Scenario, task: tuple[Point, bool]) -> CheckedPoint:
    return check_point(scenario, *task)


def at_point(problem: Problem, point: Point) -> Problem:
    """A problem, with the point at which it was found."""
    return Problem(problem.place, f"{problem.message} (With {point_text(point)}.)")


def check_columns(wanted: Sequence[Column], found: CheckedPoint, point: Point) -> None:
    """Refuse a point whose scenario has lost an agent or a metric that is asked for."""
    for column in wanted:
        if column not in found.columns:
            problem = Problem(column.agent, f'has no metric "{column.metric}". Choose another.')
            raise InputError(at_point(problem, point))
