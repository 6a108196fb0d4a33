"""Demand as a row for each order, from which its mean and spread in a period are worked out."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from .....core.errors import InputError, shown, warn
from .....core.formatting import amount, counted
from ....inputs.asides import is_amount, is_number
from ....inputs.periods import MONTHS_IN, period_of, spacing
from ....inputs.planning import stage_name
from ....inputs.reading import Reading
from ....inputs.units import periods_in
from ..draft import Row
from ..sheets import Sheet

Ids = tuple[str, ...]  # the cells that say which part and site a row is for

_AVERAGED = ("price", "unit_cost")
# A gap of this share of the whole history points to a mistyped date.
_SUSPECT_GAP = 0.5


class Calendar(NamedTuple):
    """The spans of time into which orders are summed."""

    start: datetime
    span: str
    whole: range  # those that the history covers from end to end

    def span_of(self, moment: datetime) -> int:
        """The span that a moment is in, from 0."""
        if self.span in MONTHS_IN:
            return period_of(moment, self.start, "month") // MONTHS_IN[self.span]
        return period_of(moment, self.start, self.span)


def is_history(sheet: Sheet) -> bool:
    """Whether a table of demand has dated quantities, and no means."""
    has_means = sheet.has(("demand", "mean"), ("demand", "sd"))
    has_amounts = sheet.has(("quantity",), ("demand",))
    return sheet.has(("date",)) and has_amounts and not has_means


def summarised(
    rows: Sequence[tuple[Ids, Row]], sheet: Sheet, reading: Reading
) -> list[tuple[Ids, Row]]:
    """One row for each part and site. A period of the history without an order counts as 0."""
    if not reading.time_unit:
        mend = 'Set time_unit to "day", "week" or "month", so that its orders can be summed.'
        place = sheet.table.place(header=sheet.header_of("date"))
        raise InputError.at(place, f"makes the table a history of orders. {mend}")
    key = "quantity" if sheet.has(("quantity",)) else "demand"
    orders: dict[Ids, list[Row]] = defaultdict(list)
    for held, row in rows:
        if _is_order(row, key):
            orders[held].append(row)
    if not orders:
        return []
    every = [row for each in orders.values() for row in each]
    days = sorted({datetime.fromordinal(row.keys["date"].toordinal()) for row in every})
    calendar = _calendar(days, reading.time_unit)
    length = periods_in(calendar.span, reading.time_unit)
    found = [(held, _summary(each, key, calendar, length)) for held, each in orders.items()]
    _report(found, every, key, days, calendar, reading.time_unit)
    return found


def _is_order(row: Row, key: str) -> bool:
    if "date" not in row.keys:
        row.refuse("date", "is empty. Give the order's date, or delete the row.")
    elif not (is_number(quantity := row.keys.get(key)) and abs(quantity) < 1e30):  # pyright: ignore
        said = "empty" if quantity is None else shown(quantity)
        row.refuse(key, f"is {said}. Give the order's quantity, or delete the row.")
    else:
        return True
    return False


def _calendar(days: list[datetime], time_unit: str) -> Calendar:
    """Rows that come a week or a month apart are summed by that span, whatever a period is.

    An end of the history is cut short if more days are missing there than between any two orders.
    """
    rhythm = spacing(days).span
    calendar = Calendar(days[0], time_unit if rhythm in (None, "day") else str(rhythm), range(0))
    first, last = 0, calendar.span_of(days[-1])
    if rhythm in (None, "day") and last > 1:
        gap = max(later - earlier for earlier, later in pairwise(days))
        if gap < timedelta(31) and days[0].year > 1 and days[-1].year < 9999:
            first += calendar.span_of(days[0] - gap) == first
            last -= calendar.span_of(days[-1] + gap) == last
    return calendar._replace(whole=range(first, last + 1))


def _summary(orders: list[Row], key: str, calendar: Calendar, length: float) -> Row:
    """`length` is that of a span, in periods. Spans are taken as independent of each other."""
    totals: dict[int, float] = defaultdict(float)
    for row in orders:
        if (index := calendar.span_of(row.keys["date"])) in calendar.whole:
            totals[index] += row.keys[key]
    count = len(calendar.whole)
    mean = math.fsum(totals.values()) / count
    squares = math.fsum((total - mean) ** 2 for total in totals.values())
    sd = math.sqrt((squares + (count - len(totals)) * mean**2) / max(1, count - 1) / length)
    mean = max(0.0, mean / length)
    demand = {"kind": "gamma", "mean": mean, "sd": sd} if mean and sd > 1e-9 * mean else mean
    return orders[0]._replace(keys=_shared_keys(orders, key) | {"demand": demand})


def _shared_keys(orders: list[Row], key: str) -> dict[str, object]:
    """Prices are averaged over the units sold. In any other column the orders must agree."""
    shared = {}
    for name in {name: None for row in orders for name in row.keys if name not in ("date", key)}:
        first, *others = rows = [row for row in orders if name in row.keys]
        shared[name] = first.keys[name]
        differing = [row for row in others if row.keys[name] != shared[name]]
        unfit = [row for row in rows if not is_amount(row.keys[name])]
        if name in _AVERAGED and unfit:
            unfit[0].refuse(name, f"is {shown(unfit[0].keys[name])}. Give a number of 0 or more.")
            del shared[name]
        elif name in _AVERAGED and differing:
            if units := math.fsum(max(0, row.keys[key]) for row in rows):
                shared[name] = math.fsum(r.keys[name] * max(0, r.keys[key]) for r in rows) / units
        elif differing and name not in ("quantity", "demand"):
            earlier = first.sheet.table.row_name(first.number)
            mend = "Give all the orders of a part at a site the same."
            differing[0].refuse(name, f"differs from that of {earlier}. {mend}")
    return shared


def _report(
    found: list[tuple[Ids, Row]],
    orders: list[Row],
    key: str,
    days: list[datetime],
    calendar: Calendar,
    time_unit: str,
) -> None:
    table, span = orders[0].sheet.table, calendar.span
    examples = []
    for held, row in found[:3]:
        demand = row.keys["demand"]
        mean, sd = (demand["mean"], demand["sd"]) if isinstance(demand, dict) else (demand, 0)
        examples.append(f"{amount(mean)} and {amount(sd)} for {stage_name(*held)}")
    ends = {"first": calendar.whole[0] > 0, "last": calendar.whole[-1] < calendar.span_of(days[-1])}
    cut = [f" The {end} {span} is left out, as it is incomplete." for end in ends if ends[end]]
    warn(
        table.label,
        f"{counted(len(orders), 'orders')} from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d} "
        f"went into {counted(len(calendar.whole), f'{span}s')}.{''.join(cut)} The mean and the "
        f"standard deviation of a {time_unit}'s demand are {'; '.join(examples)}"
        f"{', and so on' if found[3:] else ''}.",
    )
    if returns := [row for row in orders if row.keys[key] < 0]:
        more = f" So it is in {counted(len(returns) - 1, 'rows')} more." if returns[1:] else ""
        warn(returns[0].place(key), f"is negative, and is taken off as a return.{more}")
    for earlier, later in pairwise(days if len(days) > 4 else ()):
        if calendar.span_of(later) - calendar.span_of(earlier) > 1 + _SUSPECT_GAP * len(
            calendar.whole
        ):
            gap = f"has no order between {earlier:%Y-%m-%d} and {later:%Y-%m-%d}"
            warn(table.label, f"{gap}, which lowers every mean. If a date is mistyped, mend it.")
