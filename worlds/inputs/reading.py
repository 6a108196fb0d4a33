"""The keys of a scenario that say how its files are to be read."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, get_args

from ...core.errors import InputError, Problem, shown
from .decoding import is_encoding
from .grids import folded
from .paths import Document, Location
from .units import TimeUnit

# With their JSON Schemas. A loaded scenario has its files read in, and so needs none of them.
READING_KEYS: dict[str, dict[str, Any]] = {
    "encoding": {
        "type": ["string", "integer"],
        "description": 'The code page of the CSV files that are not Unicode, such as "cp1251".',
    },
    "columns": {
        "type": "object",
        "description": 'For each header of yours, the column that it is, or "" to ignore it.',
    },
    "day_first": {
        "type": "boolean",
        "description": "Whether 01/02/2026 is the first of February.",
    },
}


class Reading(NamedTuple):
    """How the files of one scenario are to be read."""

    encoding: str | None = None
    columns: Mapping[str, Any] = {}
    day_first: bool | None = None
    time_unit: str | None = None
    currency: str | None = None

    def renamed(self, sheet: str) -> dict[str, str]:
        """What `[columns]`, and `[columns.SHEET]` before it, make of each folded header."""
        own = self.columns.get(sheet)
        pairs = {**self.columns, **(own if isinstance(own, Mapping) else {})}
        return {folded(header): name for header, name in pairs.items() if isinstance(name, str)}


def known_time_unit(document: Document) -> str | None:
    """A document's `time_unit`, unless that is one which will be refused."""
    time_unit = document.get("time_unit")
    return time_unit if time_unit in get_args(TimeUnit) else None


def reading_of(document: Document, place: Callable[[Location], str]) -> Reading:
    """What a document says of its files. `place` names one of its keys in a message."""
    encoding, columns, day_first = (document.get(key) for key in READING_KEYS)
    found: list[tuple[Location, Any, str]] = []
    if encoding is not None and not is_encoding(str(encoding)):
        found.append((("encoding",), encoding, 'Give a code page, such as "cp1251" or "gbk".'))
    if not isinstance(day_first, bool | None):
        found.append((("day_first",), day_first, "Give true or false."))
    mend = 'Give each header its column, as in [columns] "Lieferzeit" = "lead_time".'
    if not isinstance(columns, Mapping | None):
        found.append((("columns",), columns, mend))
    else:
        for key, value in (columns or {}).items():
            names = value.values() if isinstance(value, Mapping) else [value]
            found += [(("columns", key), name, mend) for name in names if not isinstance(name, str)]
    if found:
        raise InputError(*(Problem(place(at), f"is {shown(x)}. {text}") for at, x, text in found))
    time_unit, currency = document.get("time_unit"), document.get("currency")
    if time_unit != known_time_unit(document):
        mend = "Give 'day', 'week' or 'month'."
        raise InputError.at(place(("time_unit",)), f"is {shown(time_unit)}. {mend}")
    return Reading(
        None if encoding is None else str(encoding),
        columns or {},
        day_first,
        time_unit,
        currency if isinstance(currency, str) else None,
    )
