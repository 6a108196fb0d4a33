"""The cells of an Excel workbook (`.xlsx`), in its usual form or the strict one."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from ...core import limits
from . import grids
from .asides import is_number
from .numerals import Percent

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
# How a program that cannot calculate asks the next one to. A spreadsheet drops it on saving.
_LEFT_TO_CALCULATE = re.compile(rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"')
# Strict files differ, for our purposes, only in these names. openpyxl knows the usual ones.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}


class Excel:
    """A workbook, from its bytes and their archive."""

    def __init__(self, data: bytes, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        books = [name for name in archive.namelist() if name.endswith("workbook.xml")]
        self._markup = b"".join(map(archive.read, books))
        self._data = _as_usual(archive) if _STRICT in self._markup else data
        self._sheets = self._opened(results=True)
        self.visible = {title: at.sheet_state == "visible" for title, at in self._sheets.items()}

    def glance(self, title: str) -> Iterator[Any]:
        """The rows of a sheet, well enough to find its header."""
        return self._sheets[title].iter_rows(values_only=True)

    def is_too_large(self, title: str) -> bool:
        """Whether a sheet's tags put it past the limits. Reading it takes a minute to tell."""
        markup = self._markup_of(title)
        rows = markup.count(b"<row ") + markup.count(b"<row>")
        cells = markup.count(b"<c ") + markup.count(b"<c>") + markup.count(b"<c/")
        return rows > limits.ROWS or cells > limits.CELLS

    def rows(self, title: str) -> Iterator[list[Any]]:
        """The rows of a sheet, from its first."""
        formulas = self._formulas(title) if _FORMULA.search(self._markup_of(title)) else set()
        no_results = [None]
        if formulas and _LEFT_TO_CALCULATE.search(self._markup):
            stored = (cell.value for at, cell in self._cells(self._sheets[title]) if at in formulas)
            no_results = [None] if any(stored) else [None, 0]
        for number, row in enumerate(self._sheets[title].iter_rows(), 1):
            yield [
                grids.UNCALCULATED
                # A formula whose result is empty text has the type "str".
                if (number, at) in formulas and cell.value in no_results and cell.data_type != "str"
                else _content(cell)
                for at, cell in enumerate(row, 1)
            ]

    def merged(self, title: str) -> list[grids.Merged]:
        """The cells that are merged down several rows."""
        from openpyxl.utils import range_boundaries

        ranges = _MERGE.findall(self._markup_of(title))
        bounds: list[Any] = [range_boundaries(each.decode()) for each in ranges]
        return [(column, top, bottom) for column, top, _, bottom in bounds]

    def _markup_of(self, title: str) -> bytes:
        return self._archive.read(self._sheets[title]._worksheet_path)

    def _opened(self, *, results: bool) -> dict[str, Any]:
        import openpyxl

        book = openpyxl.load_workbook(
            io.BytesIO(self._data), read_only=True, data_only=results, keep_links=False
        )
        sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
        for sheet in sheets.values():
            sheet.reset_dimensions()  # Some programs state a size that leaves rows out.
        return sheets

    def _formulas(self, title: str) -> set[tuple[int, int]]:
        sheet = self._opened(results=False)[title]
        return {at for at, cell in self._cells(sheet) if cell.data_type == "f"}

    @staticmethod
    def _cells(sheet: Any) -> Iterator[tuple[tuple[int, int], Any]]:
        count = 0
        for number, row in enumerate(sheet.iter_rows(), 1):
            count += len(row)
            if number > limits.ROWS or count > limits.CELLS:
                raise grids.too_large(sheet.title)
            yield from (((number, at), cell) for at, cell in enumerate(row, 1))


def _as_usual(archive: zipfile.ZipFile) -> bytes:
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        for name in set(archive.namelist()):
            part = archive.read(name)
            for strict, usual in _USUAL.items():
                part = part.replace(_STRICT + strict, b"http://schemas.openxmlformats.org/" + usual)
            copy.writestr(name, part)
    return stream.getvalue()


def _content(cell: Any) -> Any:
    value = cell.value
    if cell.data_type == "e" and value is not None:
        return grids.error_cell(value)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return grids.date_cell(value)
    if not is_number(value) or (form := cell.number_format) == "General":
        return value
    if type(value) is int and re.fullmatch("00+", form):
        return str(value).zfill(len(form))  # A code such as 007.
    return Percent(value) if "%" in re.sub(r'"[^"]*"|\\.', "", form) else value
