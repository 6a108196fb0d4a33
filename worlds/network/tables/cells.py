"""Reads each column of a table as what its key needs: numbers in our units, choices or dates."""

from collections.abc import Container
from contextlib import suppress
from typing import Any

from ....core.errors import HEADERS_READ, InputError, shown, warn
from ....core.formatting import listed
from ...inputs.asides import is_number, is_pending, is_placeholder
from ...inputs.dates import ambiguity, date_readings
from ...inputs.grids import Unreadable, folded
from ...inputs.numerals import Percent
from ...inputs.reading import Reading
from ...inputs.tables import Rows, Table
from ...inputs.times import in_periods
from ...inputs.units import unit_of
from .columns import TableLayout
from .conversions import conversion
from .headers import HeaderMatch, Standing

_TRUTHS = {"yes": True, "y": True, "1": True, "no": False, "n": False, "0": False}
# Columns of names. "NA" there is North America, unless the table has it for missing numbers too.
_NAMING = ("suppliers", "watches", "market", "site", "region")


def empty_placeholders(
    rows: Rows, matches: dict[str, HeaderMatch], layout: TableLayout, names: Container[str]
) -> dict[str, int]:
    """Take `n/a` and its like out of the rows, wherever it cannot be one of these names.

    Returns the first row in which each column has a value that is yet to be found, as `TBD` is.
    """
    values = [header for header, matched in matches.items() if matched.column.holds != "text"]
    is_na_missing = any(row.get(header) == "NA" for header in values for row in rows.values())
    pending: dict[str, int] = {}
    for header, (column, *_) in matches.items():
        if column.name in layout.required:
            continue
        for number, row in rows.items():
            if not is_placeholder(cell := row.get(header, 0)) or cell in column.choices:
                continue
            if column.key[-1] in _NAMING and (
                cell in names or (cell == "NA" and not is_na_missing)
            ):
                continue
            if is_pending(row.pop(header)):
                pending.setdefault(header, number)
    return pending


class Cells:
    """The rows of a table, changed in place, and the notes that say how."""

    def __init__(self, table: Table, rows: Rows, reading: Reading) -> None:
        self._table, self._rows, self._reading = table, rows, reading
        self._taken: list[str] = []

    def drop_if_foreign(self, header: str, matched: HeaderMatch) -> bool:
        """Ignore a column whose cells are all of another kind, as High and Low are for a number."""
        cells = [row[header] for row in self._rows.values() if header in row]
        if not cells or any(_may_fit(cell, matched) for cell in cells):
            return False
        sample = cells[0].date if isinstance(cells[0], Unreadable) else cells[0]
        message = f"holds cells such as {shown(sample)}, which {matched.column.name} cannot be"
        warn(self._table.place(header=header), f"{message}, so the column is ignored.")
        for row in self._rows.values():
            row.pop(header, None)
        return True

    def read(self, header: str, matched: HeaderMatch) -> None:
        """Turn the cells of a column into values of its key. Raises `InputError` for its unit."""
        cells = {number: row[header] for number, row in self._rows.items() if header in row}
        column = matched.column
        if column.holds == "date":
            read = self._dates(header, cells)
        elif column.holds == "truth":
            read = {n: _TRUTHS.get(str(cell).lower(), cell) for n, cell in cells.items()}
        elif column.choices:
            choices = {folded(choice): choice for choice in column.choices}
            read = {
                n: choices.get(folded(cell).rstrip("."), cell) if isinstance(cell, str) else cell
                for n, cell in cells.items()
            }
        else:
            read = self._numbers(header, matched, cells)
        for number, value in read.items():
            self._rows[number][header] = float(value) if isinstance(value, Percent) else value
        changed = (
            f" ({shown(cells[n])} is {f'{value:.6g}' if is_number(value) else shown(value)})"
            for n, value in read.items()
            if value != cells[n] and column.holds == "value" and not isinstance(value, Unreadable)
        )
        if (example := next(changed, "")) or matched.standing > Standing.EXACT:
            name = (
                "in any case" if header == column.name and column.choices else f"as {column.name}"
            )
            self._taken.append(f"column {shown(header)} {name}{example}")

    def tell(self) -> None:
        """Say once how the columns were taken that are not written our way."""
        if self._taken:
            columns = listed(self._taken, len(self._taken)).removeprefix("column ")
            warn(self._table.label, f"{HEADERS_READ} {columns}.")

    def _numbers(self, header: str, matched: HeaderMatch, cells: dict[int, Any]) -> dict[int, Any]:
        if not (matched.unit and cells):
            return cells
        place = self._table.place(header=header)
        try:
            convert = conversion(matched.column, matched.unit, self._reading.time_unit, place)
        except ValueError as error:
            mend = f'or take them as they stand by calling the column "{matched.column.name}".'
            raise InputError.at(place, f"{error}, {mend}") from None
        if not convert:
            return cells
        nested = Unreadable("cannot take the unit of its header. Give a plain number.")
        unit = unit_of(matched.unit)
        undo = 100 if unit and unit.is_percent else 1  # A cell that shows its % has it applied.
        return {
            number: convert(float(f"{cell * undo:.15g}") if isinstance(cell, Percent) else cell)
            if is_number(cell) and abs(cell) < 1e30
            else nested
            if isinstance(cell, list | dict)
            else cell
            for number, cell in cells.items()
        }

    def _dates(self, header: str, cells: dict[int, Any]) -> dict[int, Any]:
        unit = "week" if "week" in header.casefold() else "date"
        dates, *others = readings = date_readings(cells.values(), self._reading.day_first, unit)
        if others:
            raise InputError.at(
                self._table.place(header=header), ambiguity(readings, cells.values())
            )
        return {
            number: dates.get(cell)
            or (cell if isinstance(cell, Unreadable) else None)
            or Unreadable(f"is {shown(cell)}. Give a date, such as 2026-01-31.")
            for number, cell in cells.items()
        }


def _may_fit(cell: Any, matched: HeaderMatch) -> bool:
    column = matched.column
    if isinstance(cell, Unreadable):
        return column.holds == "date" or cell.date is None
    if column.holds == "truth":
        return isinstance(cell, bool) or str(cell).lower() in _TRUTHS
    if column.choices and is_number(cell):
        return False
    if not column.is_measured or isinstance(cell, list | dict):
        return True
    if column.key == ("disruption",):
        return False
    with suppress(ValueError):
        return is_number(in_periods(cell, "day") if column.time else cell)
    return cell.split()[-1].lower().startswith(("h", "min"))  # A time, if not one that we convert.
