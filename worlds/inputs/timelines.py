"""The column that says when each row of a series is: dates, or the numbers of periods."""

import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from ...core.errors import InputError, warn
from .asides import has_total_label, is_placeholder
from .dates import ambiguity, date_readings, month_named, start_of
from .grids import folded
from .periods import MONTHS_IN, spacing
from .reading import Reading
from .tables import Table
from .units import unit_named, words_in

_HEADERS = {
    **dict.fromkeys(["date", "datum", "fecha", "data", "дата", "日期", "日付"], "date"),
    **dict.fromkeys(["timestamp", "datetime"], "date"),
    **dict.fromkeys(["period", "periode", "période", "periodo", "t", "time", "step"], "period"),
    **dict.fromkeys(["kw", "cw"], "week"),
}
_BESIDE = {"no", "nr", "num", "number", "index", "#", "iso", "fiscal", "calendar", "of", "id"}
_BESIDE |= {"start", "starting", "end", "ending", "commencing", "beginning"}
_COUNT = re.compile(r"(?:[^\W\d]{1,7}[ .-]?)?(\d{1,5})(?:[.,]0+)?")
# The numbers after which a count may start again.
_LAST = {"day": (7, 28, 29, 30, 31, 365, 366), "week": (52, 53), "month": (12,)}
_LAST |= {"quarter": (4,), "period": (12, 13, 52, 53)}
_FINEST_FIRST = ("date", "day", "week", "month", "quarter", "period", None, "year")
_PARTS_OF_DAYS = ("hour", "hr", "minute", "shift", "slot")
_SAMPLE = 50
# Counted periods are laid on a calendar from this Monday, so that one mechanism serves both.
_ORIGIN = datetime(2001, 1, 1)


class Timeline(NamedTuple):
    """When the rows are, by row number. A row that does not say is left out."""

    header: str
    moments: dict[int, datetime]
    span: str | None = None  # what one row covers, if its cell is a count and not a date
    is_divided: bool = False  # rows share a moment, and a column such as `hour` tells them apart


def timeline_of(table: Table, headers: list[str], reading: Reading) -> Timeline | None:
    """The timeline in one of these columns, if there is any. The finest is taken."""
    renamed = reading.renamed("series")
    units = {header: _unit_in(renamed.get(folded(header), header)) for header in headers}
    chosen = [header for header in headers if folded(header) in renamed and units[header]]
    free = [header for header in headers if renamed.get(folded(header)) != ""]
    years = next((table.column(header) for header in free if units[header] == "year"), {})
    counters = [header for header in free if units[header] not in (None, "date")]
    clocks = [header for header in free if folded(header) in _PARTS_OF_DAYS]
    unread, constant = [], None
    for header in sorted(chosen or free, key=lambda each: _FINEST_FIRST.index(units[each])):
        unit = units[header]
        cells = {
            number: cell
            for number, cell in table.column(header).items()
            if not (has_total_label(cell) or is_placeholder(cell))
            if not isinstance(cell, list | dict)
        }
        found = _dated(table, header, cells, unit, reading)
        found = found or _counted(table, header, cells, unit, years, reading)
        if found and len(set(found.moments.values())) == 1:  # Such as the date of the export.
            constant = constant or found
        elif found:
            rank = _FINEST_FIRST.index
            coarser = [each for each in counters if rank(unit) < rank(units[each]) < rank("period")]
            if found.span and _are_told_apart(table, found, coarser):  # The days of each week.
                continue
            rivals = [each for each in chosen or free if units[each] == unit and each != header]
            if unit == "date" and rivals:
                mend = f'To go by {rivals[0]}, add [columns] "{rivals[0]}" = "date".'
                warn(table.place(header=header), f"gives the dates of the rows. {mend}")
            return found._replace(is_divided=_are_told_apart(table, found, counters + clocks))
        elif cells and unit not in (None, "year"):
            unread.append(header)
    for header in unread[:1]:
        message = "holds no dates or period numbers that can be read, so rows keep their order."
        warn(table.place(header=header), f"{message} Write dates as 2026-01-31.")
    return constant if constant and len(constant.moments) == 1 else None


def _are_told_apart(table: Table, timeline: Timeline, headers: list[str]) -> bool:
    """Whether some rows share a moment, and each of those has its own cells in these columns."""
    moments = timeline.moments
    if len(set(moments.values())) == len(moments):
        return False
    columns = [table.column(header) for header in headers]
    rows = {(at, *(str(column.get(n)) for column in columns)) for n, at in moments.items()}
    return len(rows) == len(moments)


def _unit_in(header: str) -> str | None:
    words = [word for word in words_in(header) if word not in _BESIDE]
    units = [_HEADERS.get(word) or (unit_named(word) if word[1:] else None) for word in words]
    if "date" in words:
        return "date"
    if not units or None in units or words[0] in ("days", "weeks", "months"):  # A length of time.
        return None
    return min(units, key=_FINEST_FIRST.index)


def _dated(
    table: Table, header: str, cells: dict[int, Any], unit: str | None, reading: Reading
) -> Timeline | None:
    sample = list(cells.values())[:_SAMPLE]
    if not date_readings(sample, reading.day_first, unit)[0]:
        return None
    readings = date_readings(cells.values(), reading.day_first, unit)
    options = [{n: each[cell] for n, cell in cells.items() if cell in each} for each in readings]
    if 2 * len(options[0]) <= len(cells):
        return None
    if len(options) > 1:
        one, other = (sorted(each, key=each.__getitem__) for each in options)
        place, message = table.place(header=header), ambiguity(readings, cells.values())
        if reading.time_unit or one != other:
            raise InputError.at(place, message)
        warn(place, f"{message} The order of the rows is the same either way.")
        options.sort(key=lambda each: len(spacing(sorted(set(each.values()))).gaps))
    return Timeline(header, options[0])


def _counted(
    table: Table,
    header: str,
    cells: dict[int, Any],
    unit: str | None,
    years: Mapping[int, Any],
    reading: Reading,
) -> Timeline | None:
    counts = {n: count for n, cell in cells.items() if (count := month_named(cell))}
    if 2 * len(counts) > len(cells):
        unit = "month"
    else:
        counts = {n: count for n, cell in cells.items() if (count := _count(cell)) is not None}
    if not unit or 2 * len(counts) <= len(cells):
        return None
    if unit == "year" and len(set(counts.values())) < len(counts):
        return None
    unit = "period" if unit == "date" else unit
    span = (reading.time_unit or "day") if unit == "period" else unit
    if unit in ("week", "month", "quarter"):
        starts = {n: start_of(_count(years.get(n)) or 0, at, unit) for n, at in counts.items()}
        if all(starts.values()):
            return Timeline(header, {n: start for n, start in starts.items() if start}, span)
    distinct = len(set(counts.values()))
    counts = _unwound(counts, _LAST.get(unit, ()), {n: _count(years.get(n)) for n in counts})
    if len(set(counts.values())) > distinct and not years:
        message = "repeats, and each round is taken to follow the one before."
        mend = "If they are of different stores or products, pick one with `where`."
        warn(table.place(header=header), f"{message} {mend}")
    first = min(counts.values())
    try:
        return Timeline(header, {n: _after(at - first, span) for n, at in counts.items()}, span)
    except (ValueError, OverflowError):
        return None


def _count(cell: Any) -> int | None:
    match = _COUNT.fullmatch(str(cell))
    return int(match[1]) if match else None


def _unwound(
    counts: dict[int, int], lasts: tuple[int, ...], years: Mapping[int, int | None]
) -> dict[int, int]:
    """Weeks 51, 52, 1, 2 as 51, 52, 53, 54, whether the table runs forwards or backwards."""
    rows = list(counts)
    if None not in years.values():
        rows.sort(key=lambda row: (years[row], counts[row]))
    for order in rows, rows[::-1]:
        unwound, passed = {order[0]: counts[order[0]]}, 0
        for before, row in pairwise(order):
            last, count = counts[before], counts[row]
            if count < last:
                # Weeks and months may have a gap at the turn of the year. Days have too many ends.
                ends = [end for end in lasts if end >= last and (end == last or end in (12, 52))]
                if not ends or count - 1 + ends[0] - last > ends[0] // 10:
                    break
                passed += ends[0]
            unwound[row] = passed + count
        else:
            return unwound
    return counts


def _after(count: int, span: str) -> datetime:
    if span in ("day", "week"):
        return _ORIGIN + timedelta(count * (7 if span == "week" else 1))
    years, month = divmod(count * MONTHS_IN[span], 12)
    return datetime(_ORIGIN.year + years, month + 1, 1)
