"""Finds the rows of a table that are not entries: its units, totals, notes and repeated headers."""

from collections.abc import Container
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


def stated_units(
    row: dict[str, Any], required: list[str], measured: list[str]
) -> dict[str, list[str]] | None:
    """The unit under each header, if this first row is one of units.

    `measured` are the headers of the columns that hold numbers.
    """
    is_named = any(header in row and not is_placeholder(row[header]) for header in required)
    units = {
        header: words_in(cell)
        for header, cell in row.items()
        if header in measured and isinstance(cell, str) and not is_placeholder(cell)
        if is_meant_as_unit(words_in(cell)) and not (is_named and cell[0] in "123456789")
    }
    is_filler = not is_named and all(map(is_placeholder, row.values()))
    return units if row and (units or is_filler) and not _numbers_in(row) else None


def asides_in(
    table: Table, rows: Rows, required: list[str], used: Container[Any], must_be_used: bool
) -> dict[int, str]:
    """What each row that is no entry looks like, by its number.

    A row with a name that is `used` elsewhere is an entry, whatever else it looks like. If every
    entry `must_be_used`, its label or its sums show a row of totals. If not, it takes both.
    """
    cells = ([row.get(header) for header in required] for row in rows.values())
    if all(None not in names and any(name in used for name in names) for names in cells):
        return {}
    numbers = {number: _numbers_in(row) for number, row in rows.items()}
    last = max((number for number in rows if numbers[number]), default=0)
    first, kinds = next(iter(rows), 0), {}
    above, section, below = Sums(), Sums(), Sums(numbers[each] for each in rows if each != first)
    for number, row in rows.items():
        names = [row[h] for h in required if h in row]
        own, line = numbers[number], table.lines[number]
        is_whole, is_used = len(names) == len(required), any(name in used for name in names)
        if not (is_whole and is_used):
            is_stray = not is_used and (must_be_used or not is_whole)
            matches = max(
                sums.matches(own) for sums in ([below] if number == first else [above, section])
            )
            # One number may be a sum by chance, so it counts only alone and at the foot.
            adds_up = matches >= max(2, len(own) / 2) or (matches == len(own) and number == last)
            has_label = any(map(has_total_label, line))
            is_apart = is_stray and number > max(last, first) and number - 1 not in rows
            if names == required:
                kinds[number] = "the header again"
            elif (has_label and (matches or not (is_whole or is_used))) or (
                is_stray and (adds_up or any(map(is_total_label, line)))
            ):
                kinds[number], section = "a row of totals", Sums()
            elif not is_used and _is_note(line, own, is_apart):
                kinds[number] = "a note"
        if number not in kinds:
            above.add(own)
            section.add(own)
    return kinds


def _numbers_in(row: dict[str, Any]) -> dict[str, float]:
    return {header: cell for header, cell in row.items() if is_number(cell) and cell}


def _is_note(line: list[Any], numbers: dict[str, float], is_apart: bool) -> bool:
    """The commas of a sentence may have spread it over several cells, as in "Source: SAP, 2026"."""
    first, *rest = (cell for cell in line if cell is not None)
    if is_marked_note(first):
        return not numbers or (len(numbers) == 1 and first[0].isalpha())
    is_spread = all(is_prose(cell) or str(cell).replace(" ", "").isalpha() for cell in rest)
    return is_prose(first) and is_spread and not numbers if rest else is_prose(first) or is_apart
