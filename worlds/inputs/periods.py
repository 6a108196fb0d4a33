"""Amounts with dates, as an amount for each period."""

import calendar
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_SPANS: dict[tuple[str, float], str] = {
    ("day", 1): "day",
    ("day", 7): "week",
    **{("month", months): span for span, months in MONTHS_IN.items()},
}
_SHORTEST_FIRST = ("day", "week", "month", "quarter", "year")


class Spacing(NamedTuple):
    """How some moments follow each other."""

    span: str | None  # the day, week, month, quarter or year between them, if they keep to one
    gaps: list[tuple[datetime, datetime]]


def spacing(moments: Sequence[datetime], span: str | None = None) -> Spacing:
    """The rhythm of distinct moments in ascending order, and where they miss a beat.

    `span` is the time from one to the next, if that is known already.
    """
    pairs = list(pairwise(moments))
    is_monthly = len({each.day for each in moments}) == 1 or all(map(_ends_month, moments))
    if span in MONTHS_IN or (is_monthly and len({each.time() for each in moments}) == 1):
        unit, steps = "month", [_month(later) - _month(earlier) for earlier, later in pairs]
    else:
        unit, steps = "day", [(later - earlier) / timedelta(1) for earlier, later in pairs]
    if not steps:
        return Spacing(span, [])
    known = [length for (each, length), name in _SPANS.items() if (each, name) == (unit, span)]
    usual = known[0] if known else sorted(steps)[(len(steps) - 1) // 2]
    if not span and len(steps) > 1 and min(steps) == usual:
        span = _SPANS.get((unit, usual)) if all(step % usual == 0 for step in steps) else None
    gaps = [pair for pair, step in zip(pairs, steps, strict=True) if step > 1.5 * usual]
    return Spacing(span, gaps)


def is_longer(span: str | None, time_unit: str) -> bool:
    """Whether a row that covers this span covers several periods."""
    return span is not None and _SHORTEST_FIRST.index(span) > _SHORTEST_FIRST.index(time_unit)


def period_of(moment: datetime, start: datetime, time_unit: str) -> int:
    """Its period, from 0. Weeks run from the day of `start`, and months are the calendar's."""
    if time_unit == "month":
        return _month(moment) - _month(start)
    return (moment.toordinal() - start.toordinal()) // (7 if time_unit == "week" else 1)


def summed(
    amounts: Iterable[tuple[datetime, float]], start: datetime, end: datetime, time_unit: str
) -> list[float]:
    """The total of each period, from that of `start` to that of `end`. An empty one has 0."""
    parts = defaultdict(list)
    for moment, amount in amounts:
        parts[period_of(moment, start, time_unit)].append(amount)
    return [math.fsum(parts.get(at, ())) for at in range(period_of(end, start, time_unit) + 1)]


def by_day(amounts: Iterable[tuple[datetime, float]], span: str) -> list[tuple[datetime, float]]:
    """The amounts of weeks, months, quarters or years, each spread evenly over its days."""
    spread = []
    for moment, amount in amounts:
        days = 7
        if span in MONTHS_IN:
            moment = moment.replace(day=1)
            months = (divmod(_month(moment) + each, 12) for each in range(MONTHS_IN[span]))
            days = sum(calendar.monthrange(year, month + 1)[1] for year, month in months)
        spread += [(moment + timedelta(day), amount / days) for day in range(days)]
    return spread


def _month(moment: datetime) -> int:
    return 12 * moment.year + moment.month - 1


def _ends_month(moment: datetime) -> bool:
    return moment.day == calendar.monthrange(moment.year, moment.month)[1]
