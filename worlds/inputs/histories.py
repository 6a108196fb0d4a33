"""A column of amounts, as the value of each period: in order, without totals, and summed."""

import math
import re
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from ...core.errors import InputError, Problem, shown, warn
from ...core.formatting import counted
from .asides import (
    Sums,
    has_total_label,
    is_amount,
    is_number,
    is_placeholder,
    is_prose,
    is_total_label,
)
from .grids import Unreadable
from .periods import by_day, is_longer, period_of, spacing, summed
from .reading import Reading
from .tables import Table, as_text
from .timelines import timeline_of
from .units import Unit, bracketed, is_meant_as_unit, periods_in, shifted, unit_of, words_in

_FEWEST_TOTALLED = 5


class History:
    """One column of a table. `filters` are the columns by which its rows were picked."""

    def __init__(self, table: Table, header: str, filters: list[str], reading: Reading) -> None:
        self._table, self._header, self._time_unit = table, header, reading.time_unit
        self._is_picked = bool(filters)
        self._others = [each for each in table.headers if each not in (header, *filters)]
        self._cells = {n: row.get(header) for n, row in table.cells([header]).items()}
        self._unit = unit_of(bracketed(header)) or Unit()
        timeline = timeline_of(table, self._others, reading)
        self._when, self._moments, self._span = timeline[:3] if timeline else (None, {}, None)
        self._is_divided = bool(timeline and timeline.is_divided)
        self._row_at: dict[datetime, int] = {}
        self._labels = table.column(self._when) if self._when else {}

    def values(self, is_flow: bool) -> list[float]:
        """A value for each period. Only those of a flow, such as demand, are ever summed."""
        rows = self._in_order(self._without_asides())
        values = self._numbers(rows)
        if not self._when:
            self._check_undated(rows, values)
        if not (self._when and is_flow):
            return values
        moments = [self._moments[row] for row in rows]
        self._row_at = dict(zip(moments, rows, strict=True))
        self._check_repeats(rows)
        span, gaps = spacing(list(self._row_at), self._span)
        if self._time_unit:
            return self._by_period(list(zip(moments, values, strict=True)), span, gaps)
        mend = "Add the missing rows, or set time_unit to count them as 0."
        self._name_gaps(gaps, f"The rows are played one after another. {mend}")
        return values

    def _without_asides(self) -> list[int]:
        """The rows that are not totals, notes, units or the header again."""
        columns = [self._table.column(header) for header in self._others]
        # A word that stands in most rows, such as "Total sales", marks none of them.
        marked = [{n for n, cell in each.items() if has_total_label(cell)} for each in columns]
        marked = set().union(*(each for each in marked if 2 * len(each) <= len(self._cells)))
        rows, passed, sums = [], {}, (Sums(), Sums())
        for number, cell in self._cells.items():
            labels = [column[number] for column in columns if number in column]
            is_undated = bool(self._when) and number not in self._moments
            amount: dict[str, Any] = {"": cell} if is_number(cell) else {}
            adds_up = any(each.matches(amount) for each in sums)
            is_labelled = number in marked and (is_undated or any(map(is_total_label, labels)))
            is_wordy = is_undated and not re.search(r"\d\d", str(self._labels.get(number)))
            if is_labelled or (adds_up and (is_wordy or number in marked)):
                passed[number], sums = "a total", (sums[0], Sums())
            elif (
                not amount
                and number not in self._moments
                and (kind := self._aside(cell, labels, is_first=not rows))
            ):
                passed[number] = kind
            else:
                rows.append(number)
                for each in sums:
                    each.add(amount)
        self._table.pass_over(passed)
        return rows

    def _aside(self, cell: Any, labels: list[Any], is_first: bool) -> str | None:
        if cell == self._header:
            return "the header again"
        if is_first and isinstance(cell, str):
            if is_meant_as_unit(words_in(cell)):
                self._unit = unit_of(words_in(cell)) or self._unit
                return "a row of units"
            if cell == "-" and self._when:
                return "a row of units"
        is_note = any(map(is_prose, (cell, *labels))) and not isinstance(cell, Unreadable)
        return "a note" if is_note and (self._when or not (cell and labels)) else None

    def _in_order(self, rows: list[int]) -> list[int]:
        if self._when:
            rows = [n for n in rows if n in self._moments or self._cells[n] is not None]
            mend = "Give it a date or a period like the others, or delete the row."
            if undated := [number for number in rows if number not in self._moments]:
                place = self._table.place
                raise InputError(
                    *(
                        Problem(place(n, self._when), f"is {self._label(n)}. {mend}")
                        for n in undated
                    )
                )
        ordered = sorted(rows, key=self._moments.__getitem__) if self._when else rows
        if ordered != rows:
            self._say(
                None, f"is not in order, so the rows were sorted from {self._label(ordered[0])}."
            )
        unfilled = []
        while ordered and self._cells[ordered[-1]] is None:  # Other columns may be longer.
            number = ordered.pop()
            if sum(cell is not None for cell in self._table.lines[number]) == 1 and self._when:
                unfilled.append(number)
        if ordered and unfilled:
            message = f"is blank{_more(unfilled)}, so the series ends before it."
            warn(self._table.place(unfilled[-1], self._header), message)
        return ordered

    def _numbers(self, rows: list[int]) -> list[float]:
        place, unit = self._table.place, self._unit
        if not rows:
            raise InputError.at(
                place(header=self._header), "is empty. Give a number for each period."
            )
        cells: dict[int, Any] = {number: self._cells[number] for number in rows}
        problems = [
            Problem(place(number, self._header), _fault(cell))
            for number, cell in cells.items()
            if not is_amount(cell)
        ]
        if problems:
            raise InputError(*problems)
        values = [float(shifted(cell, unit.power)) for cell in cells.values()]
        if self._time_unit and unit.time not in (None, "period"):
            length = periods_in(str(unit.time), self._time_unit)
            values = [round(value * length, 12) for value in values]
        if changed := [(x, y) for x, y in zip(cells.values(), values, strict=True) if x != y]:
            example = "{:,.12g} is taken as {:,.12g}".format(*changed[0])
            warn(place(header=self._header), f"is converted by its unit: {example}.")
        if self._time_unit and not self._when and unit.per not in (None, "period", self._time_unit):
            mend = "Add a column of dates, by which its rows can be summed or spread."
            message = f"is per {unit.per}, and a period is a {self._time_unit}. {mend}"
            raise InputError.at(place(header=self._header), message)
        return values

    def _check_undated(self, rows: list[int], values: list[float]) -> None:
        place = self._table.place
        *earlier, last = values
        is_sum = last > max(earlier, default=0) and math.isclose(last, sum(earlier))
        if is_sum and len(earlier) >= _FEWEST_TOTALLED:
            warn(place(rows[-1], self._header), "is the sum of the rest. If a total, delete it.")
        blanks = [n + 1 for n in rows[:-1] if n + 1 not in self._cells and not self._is_picked]
        if blanks:
            message = f"is blank{_more(blanks)}, so the values below move up by a period."
            warn(place(blanks[0]), f"{message} If it is a period with nothing, write 0.")

    def _check_repeats(self, rows: list[int]) -> None:
        repeats = [(a, b) for a, b in pairwise(rows) if self._moments[a] == self._moments[b]]
        if not repeats or (self._is_divided and rows == sorted(rows)):
            return
        first, second = repeats[0]
        message = f"repeats the date {self._label(second)} of {self._table.row_name(first)}"
        pick = "To pick some rows, add where = { COLUMN = VALUE } to the series."
        for header in reversed(self._others):
            cells = self._table.column(header)
            if isinstance(cells.get(first), str) and cells[first] != cells.get(second):
                pick = f'To pick some rows, add where = {{ "{header}" = {shown(cells[first])} }}.'
        if not self._time_unit:
            mend = f"{pick} To sum them, set time_unit."
            place = self._table.place(second, self._when)
            raise InputError.at(place, f"{message}{_more(repeats)}. {mend}")
        self._say(second, f"{message}{_more(repeats)}. Such rows are summed. {pick}")

    def _by_period(
        self,
        amounts: list[tuple[datetime, float]],
        span: str | None,
        gaps: list[tuple[datetime, datetime]],
    ) -> list[float]:
        unit, count = str(self._time_unit), len(amounts)
        is_spread = is_longer(span, unit)
        if amounts[-1][0].year - amounts[0][0].year > 1000 or amounts[-1][0].year > 9000:
            last = self._row_at[amounts[-1][0]]
            place = self._table.place(last, self._when)
            raise InputError.at(place, f"is {self._label(last)}, far from the rest. Mend it.")
        if span is None:  # Orders come when they come, so only an empty period is a gap.
            start = amounts[0][0]
            gaps = [
                (earlier, later)
                for earlier, later in pairwise(self._row_at)
                if period_of(later, start, unit) - period_of(earlier, start, unit) > 1
            ]
        self._name_gaps(gaps, "The time between counts as 0.")
        amounts = by_day(amounts, str(span)) if is_spread else amounts
        start, end = amounts[0][0], amounts[-1][0]
        values = summed(amounts, start, end, unit)
        if span == unit and len(values) == count:
            return values
        how = f"of a {span} each were spread evenly over" if is_spread else "were summed into"
        since = f" from {start:%Y-%m-%d}" if self._span is None else ""
        step = timedelta(7 if span == "week" and not is_spread else 1)
        ends = {"first": (start, start - step), "last": (end, end + step)}
        short = [
            f" The dates cover only part of the {name} {unit}."
            for name, (inner, outer) in ends.items()
            if span != unit and period_of(inner, start, unit) == period_of(outer, start, unit)
        ]
        periods = counted(len(values), f"{unit}s")
        self._say(None, f"{counted(count, 'rows')} {how} {periods}{since}.{''.join(short)}")
        return values

    def _name_gaps(self, gaps: list[tuple[datetime, datetime]], outcome: str) -> None:
        if gaps:
            before, after = (self._row_at[moment] for moment in gaps[0])
            gap = f"a gap between {self._label(before)} and {self._label(after)}"
            self._say(after, f"follows {gap}{_more(gaps)}. {outcome}")

    def _label(self, row: int) -> str:
        cell = self._labels.get(row)
        if isinstance(cell, Unreadable):
            return f"{cell.date:%Y-%m-%d}" if cell.date else "unreadable"
        return "empty" if cell is None else shown(as_text(cell))

    def _say(self, row: int | None, message: str) -> None:
        warn(self._table.place(row, self._when), message)


def _more(found: list[Any]) -> str:
    return f" (the first of {len(found):,})" if len(found) > 1 else ""


def _fault(cell: Any) -> str:
    if isinstance(cell, Unreadable):
        return cell.message
    zero = " For a period with nothing, write 0." if cell is None or is_placeholder(cell) else ""
    return f"is {'empty' if cell is None else shown(cell)}. Give a number of 0 or more.{zero}"
