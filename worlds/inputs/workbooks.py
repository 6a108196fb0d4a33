"""The cells of one sheet of an Excel workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ...core import limits
from ...core.errors import InputError, suggestion
from . import grids

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")

_ZIP = b"PK\x03\x04"
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_MEND = "Save it as an .xlsx workbook with no password, or as CSV."
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_UNCALCULATED = grids.Unreadable(
    "is a formula with no stored result. Open the workbook in a spreadsheet program and save it."
)


def is_workbook(data: bytes) -> bool:
    """Whether a file is a workbook, whatever it is called."""
    return data.startswith((_ZIP, _OLD_OR_LOCKED))


def sheet_grid(
    data: bytes, label: str, sheet: str | None, known: grids.Known, most_rows: int
) -> grids.Grid:
    """The sheet of that name or the only one. With no name, the one with the best header."""
    if not data.startswith(_ZIP):
        raise InputError.at(label, f"is an old .xls workbook, or is locked. {_MEND}")
    try:
        # openpyxl warns of every feature that it would drop on saving.
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            _check_parts(archive, label)
            chosen = _choose(_sheets(data, results=True), label, sheet, known)
            label = f"{label}, sheet {chosen.title}"
            markup = archive.read(chosen._worksheet_path)
            formulas = _formulas(data, chosen.title) if _FORMULA.search(markup) else set()
            lines = grids.first_lines(grids.filled(_rows(chosen, formulas), label), most_rows)
            _fill_merged(lines, _MERGE.findall(markup), label)
            return grids.Grid(label, lines)
    except InputError:
        raise
    except Exception:  # A damaged workbook makes openpyxl raise almost anything.
        raise InputError.at(label, f"is damaged, or is not an Excel workbook. {_MEND}") from None


def _check_parts(archive: zipfile.ZipFile, label: str) -> None:
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
        raise InputError.at(
            label,
            f"unpacks to over the limit of {limits.UNPACKED_BYTES // 10**6} MB. "
            "Copy the sheets that are needed to a new workbook.",
        )
    for part in parts:
        # Asking for no more than the stated size keeps a part that lies about it from unpacking.
        with archive.open(part) as stream:
            if b"<!ENTITY" in stream.read(part.file_size + 1).replace(b"\0", b""):
                raise InputError.at(label, f"declares XML entities, which are refused. {_MEND}")


def _sheets(data: bytes, *, results: bool) -> dict[str, Any]:
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=results, keep_links=False
    )
    sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
    for sheet in sheets.values():
        sheet.reset_dimensions()  # Some programs state a size that leaves rows out.
    return sheets


def _choose(sheets: dict[str, Any], label: str, wanted: str | None, known: grids.Known) -> Any:
    def merit(sheet: Any) -> tuple[int, bool]:
        top = grids.filled(sheet.iter_rows(values_only=True), label)
        return grids.likeness(grids.header_of(top, known)[1], known)[
            0
        ], sheet.sheet_state == "visible"

    if wanted is None or len(sheets) == 1:
        return max(sheets.values(), key=merit)
    named = [title for title in sheets if grids.folded(title) == grids.folded(wanted)]
    if not named:
        raise InputError.at(label, f'has no sheet named "{wanted}". {suggestion(wanted, sheets)}')
    if len(named) > 1:
        raise InputError.at(label, f'has the sheets "{named[0]}" and "{named[1]}". Rename one.')
    return sheets[named[0]]


def _formulas(data: bytes, title: str) -> set[tuple[int, int]]:
    found, count = set(), 0
    for number, row in enumerate(_sheets(data, results=False)[title].iter_rows()):
        count += len(row)
        if number > limits.ROWS or count > limits.CELLS:
            raise grids.too_large(title)
        found.update((cell.row, cell.column) for cell in row if cell.data_type == "f")
    return found


def _rows(sheet: Any, formulas: set[tuple[int, int]]) -> Iterator[list[Any]]:
    for number, row in enumerate(sheet.iter_rows(), 1):
        yield [_content(cell, (number, at) in formulas) for at, cell in enumerate(row, 1)]


def _content(cell: Any, is_formula: bool) -> Any:
    value = cell.value
    if value is None:
        # A formula whose result is empty text has the type "str".
        return _UNCALCULATED if is_formula and cell.data_type != "str" else None
    if cell.data_type == "e":
        return grids.Unreadable(f"holds the error {value}. Mend the formula.")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return grids.Unreadable(
            f"is the date or time {value}, which Excel may have made of what was typed. "
            "Format the cell as a number or as text, and type it again."
        )
    if type(value) is int and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # A code such as 007.
    return value


def _fill_merged(lines: list[grids.Line], ranges: list[bytes], label: str) -> None:
    """A cell that is merged down several rows holds for each of them."""
    from openpyxl.utils import range_boundaries

    rows, count = dict(lines), 0
    for each in ranges:
        bounds: Any = range_boundaries(each.decode())
        column, top, _, bottom = bounds
        count += (bottom - top) * column
        if count > limits.CELLS:
            raise grids.too_large(label)
        if len(rows.get(top, ())) >= column:
            for cells in filter(None, map(rows.get, range(top + 1, bottom + 1))):
                cells.extend([None] * (column - len(cells)))
                cells[column - 1] = rows[top][column - 1]
