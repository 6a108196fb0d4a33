"""One warm-up for all the scenarios of an experiment, where any of theirs is automatic.

Outages count from the start of the warm-up, so scenarios are paired only if theirs are alike.
"""

from collections.abc import Mapping, Sequence

from ...core.errors import collected_warnings
from ...worlds import Scenario
from .factors import FactorLevels, Point, Span, extremes
from .points import CheckedPoint, check_point


def longest_warmup(found: Sequence[CheckedPoint | Scenario]) -> int | None:
    """The warm-up for all, or `None` if each is to keep the one that it states."""
    return max(each.warmup for each in found) if any(each.auto_warmup for each in found) else None


def with_warmup(scenario: Scenario, warmup: int | None) -> Scenario:
    """The scenario with that warm-up stated, so that no change of its values derives another."""
    with collected_warnings(quiet=True):
        return scenario if warmup is None else scenario.with_values({"warmup": warmup})


def paired(
    scenario: Scenario, points: Sequence[Point], checked: Sequence[CheckedPoint]
) -> Scenario:
    """The scenario to set the points in. One that gives its own `warmup` keeps it."""
    others = [found for point, found in zip(points, checked, strict=True) if "warmup" not in point]
    return with_warmup(scenario, longest_warmup(others))


def paired_for_search(scenario: Scenario, factors: Mapping[str, FactorLevels | Span]) -> Scenario:
    """The same for points that are not yet known. A pipeline is longest at a corner of a search."""
    choices = {path: extremes(factor) for path, factor in factors.items() if path != "warmup"}
    alone = {
        path: [check_point(scenario, {path: value}) for value in values]
        for path, values in choices.items()
    }
    # Of values that tie by themselves the last is taken, as several may lengthen one pipeline.
    slowest = {
        path: choices[path][max(range(len(found)), key=lambda at: (found[at].warmup, at))]
        for path, found in alone.items()
    }
    corners = [slowest, *({path: each[end] for path, each in choices.items()} for end in (0, -1))]
    found = [check_point(scenario, corner) for corner in corners]
    found += [each for tried in alone.values() for each in tried]
    return with_warmup(scenario, longest_warmup([scenario, *found]))
