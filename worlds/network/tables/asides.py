"""Finds the rows of a table that are not entries: its units, totals, notes and repeated headers."""

import re
from collections.abc import Collection
from typing import Any

from ...inputs.asides import (
    Sums,
    has_total_label,
    is_marked_note,
    is_number,
    is_placeholder,
    is_prose,
    is_total_label,
)
from ...inputs.tables import Rows, Table
from ...inputs.units import is_meant_as_unit, words_in

_TIME = re.compile(r"\d+ ?[dwmy]\w*")


def stated_units(
    row: dict[str, Any], required: list[str], measured: list[str]
) -> dict[str, list[str]] | None:
    """The unit under each header, if this first row is one of units.

    `measured` are the headers of the columns that hold numbers.
    """
    units = {
        header: words_in(cell)
        for header, cell in row.items()
        if header in measured and isinstance(cell, str) and not is_placeholder(cell)
        if is_meant_as_unit(words_in(cell)) and not _TIME.fullmatch(cell)
    }
    is_named = any(header in row and not is_placeholder(row[header]) for header in required)
    if any(is_number(cell) for cell in row.values()):
        return None
    is_filler = not is_named and all(map(is_placeholder, row.values()))
    return units if row and (units or is_filler) else None


def asides_in(
    table: Table, rows: Rows, required: list[str], linked: Collection[str]
) -> dict[int, str]:
    """What each row that is no entry looks like, by its number.

    `linked` are the names that other tables or the scenario use. A row with such names is an
    entry, whatever else it looks like. With no such names, a total needs its label and its sums.
    """
    numbers = {
        number: {header: cell for header, cell in row.items() if is_number(cell) and cell}
        for number, row in rows.items()
    }
    order = list(rows)
    above, section, kinds = Sums(), Sums(), {}
    for at, (number, row) in enumerate(rows.items()):
        names, own = [row[header] for header in required if header in row], numbers[number]
        is_whole, is_used = len(names) == len(required), any(name in linked for name in names)
        if not (is_whole and is_used):
            line = table.lines[number]
            below = [Sums(numbers[each] for each in order[1:])] if at == 0 else []
            matches = max(sums.matches(own) for sums in (above, section, *below))
            is_last = not any(numbers[each] for each in order[at + 1 : at + 9])
            adds_up = 2 * matches >= len(own) and (matches > 1 or (matches == len(own) == is_last))
            is_stray = bool(linked) or not is_whole
            if (
                row
                and all(header == cell for header, cell in row.items() if header in required)
                and names
            ):
                kinds[number] = "the header again"
            elif (
                is_stray and (any(map(is_total_label, line)) or (adds_up and own and not is_used))
            ) or (any(map(has_total_label, line)) and (matches or not is_whole)):
                kinds[number], section = "a row of totals", Sums()
            elif not is_used and _is_note(
                line, own, is_apart=is_last and is_stray and at > 0 and number - 1 not in rows
            ):
                kinds[number] = "a note"
        if number not in kinds:
            above.add(own)
            section.add(own)
    return kinds


def _is_note(line: list[Any], numbers: dict[str, float], is_apart: bool) -> bool:
    first, *rest = (cell for cell in line if cell is not None)
    if is_marked_note(first):
        return len(numbers) < 2 and (not numbers or ":" in first or " " in first)
    return not numbers and (is_prose(first) or (is_apart and not rest))
