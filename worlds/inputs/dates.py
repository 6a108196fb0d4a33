"""Dates as tables hold them. A column is read as a whole, since its cells settle each other."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

from ...core.errors import shown
from .grids import Unreadable

# The moment that each cell stands for. A cell that is no date is left out.
Dates = dict[Any, datetime]

_CLOCK = re.compile(
    r"[T ]\s*(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])m)?\s*(?:z|utc|[+-]\d\d:?\d\d)?$",
    re.IGNORECASE,
)
_DAY_AND_MONTH = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_EITHER_WAY = re.compile(rf"[, ]*{_DAY_AND_MONTH.pattern}")
_YEAR_FIRST = re.compile(r"(\d{4})\D ?(\d\d?)\D ?(\d\d?)[日일.]?")
_PACKED = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_PART = r"(?P<unit>[ckf]?w|wk|week|q|m|)[ -]?(?P<part>\d\d?)"
_PARTS_OF_YEARS = [
    re.compile(rf"{_YEAR}[-/._ 年]?{_PART}月?", re.IGNORECASE),
    re.compile(rf"{_PART}[-/._ ]{_YEAR}", re.IGNORECASE),
]
# In English, German, French, Spanish, Italian, Portuguese and Dutch. Three letters or more do.
_MONTHS = (
    "january januar janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
_MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_IN_WORDS = ("%d M%m %Y", "M%m %d %Y", "%d M%m %y", "M%m %Y", "%Y M%m", "M%m %y", "%Y M%m %d")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", re.IGNORECASE)
_SERIALS, _SERIAL_ZERO = (20_000, 80_000), datetime(1899, 12, 30)  # 1954 to 2119
_LONGEST = 40


def date_readings(
    cells: Iterable[Any], day_first: bool | None = None, unit: str | None = None
) -> list[Dates]:
    """The dates in a column: one reading, or two if day and month could change places.

    `unit` is what the header says that the column holds. Under "week", 2026-05 is the fifth week.
    Under "date" and the other units, a number such as 46023 is a spreadsheet's serial number.
    """
    distinct = set(cells)
    is_open = day_first is None and any(_EITHER_WAY.match(str(cell)) for cell in distinct)
    orders = (True, False) if is_open else (bool(day_first),)
    readings = [
        {cell: moment for cell in distinct if (moment := _moment(cell, order, unit))}
        for order in orders
    ]
    most = max(map(len, readings))
    best = [each for each in readings if len(each) == most]
    is_dotted = any(isinstance(cell, str) and re.match(r"\d\d?\.", cell) for cell in best[0])
    return best[:1] if best[0] == best[-1] or is_dotted else best


def ambiguity(readings: list[Dates], cells: Iterable[Any]) -> str:
    """What to say of a column that has two readings."""
    one, other = readings
    cell = next(cell for cell in cells if one.get(cell) != other.get(cell))
    both = " or ".join(f"{each[cell]:%d %B %Y}" for each in readings if cell in each)
    return (
        f"has the ambiguous date {shown(cell)}, which may be {both}. Set day_first = true or "
        "false in the scenario, or write dates as 2026-01-31."
    )


def month_named(cell: Any) -> int | None:
    """The number of the month that a cell names, as "Sept." does."""
    return _MONTH_NUMBERS.get(cell.rstrip(".").casefold()) if isinstance(cell, str) else None


def start_of(year: int, part: int, unit: str) -> datetime | None:
    """The first day of a year's week, month or quarter, if it has one of that number."""
    with suppress(ValueError, OverflowError):
        if unit == "week":
            return datetime.fromisocalendar(year, part, 1)
        return datetime(year, 3 * part - 2 if unit == "quarter" else part, 1)
    return None


def _moment(cell: Any, day_first: bool, unit: str | None) -> datetime | None:
    if isinstance(cell, Unreadable):
        cell = cell.date
    if isinstance(cell, date):
        return datetime.combine(cell, cell.time() if isinstance(cell, datetime) else time())
    text = str(cell).removesuffix(".0")
    if len(text) > _LONGEST:
        return None
    if re.fullmatch(r"[\d.]+", text) and text.count(".") < 2:
        if not unit:  # Only a header can tell such a date from an amount.
            return None
        if re.fullmatch(r"\d{5}(\.\d+)?", text) and _SERIALS[0] < float(text) < _SERIALS[1]:
            return _SERIAL_ZERO + timedelta(float(text))
    clock = _CLOCK.search(text)
    with suppress(ValueError):
        day = _day(text[: clock.start()].strip(", ") if clock else text, day_first, unit)
        if day and clock:
            hour = int(clock[1]) % 12 + 12 * (clock[4] in "pP") if clock[4] else int(clock[1])
            return day.replace(hour=hour, minute=int(clock[2]), second=int(clock[3] or 0))
        return day
    return None


def _day(text: str, day_first: bool, unit: str | None) -> datetime | None:
    if match := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
        return datetime(int(match[1]), int(match[2]), int(match[3]))
    if match := _DAY_AND_MONTH.fullmatch(text):
        day, month = (match[1], match[3]) if day_first else (match[3], match[1])
        year = int(match[4])
        return datetime(year + (2000 if year < 69 else 1900) * (year < 100), int(month), int(day))
    if match := _PARTS_OF_YEARS[0].fullmatch(text) or _PARTS_OF_YEARS[1].fullmatch(text):
        units = {"": unit or "month", "m": "month", "q": "quarter"}
        kind = units.get(match["unit"].lower(), "week")
        return start_of(int(match["year"]), int(match["part"]), kind)
    parts = re.findall(r"[^\W\d_]+|\d+", _WEEKDAY.sub("", text))
    if any(map(month_named, parts)):
        words = " ".join(f"M{month}" if (month := month_named(part)) else part for part in parts)
        for form in _IN_WORDS:
            with suppress(ValueError):
                return datetime.strptime(words, form)
    return None
