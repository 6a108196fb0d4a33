"""The cells of an OpenDocument workbook (`.ods`).

Calamine reads the values. It gives an error or an uncalculated formula as an empty cell, and
spells out every repeated cell in memory, so the markup is surveyed first.
"""

import datetime
import io
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from defusedxml.ElementTree import iterparse

from ...core import limits
from . import grids
from .numerals import Percent

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


class _Survey(NamedTuple):
    """What calamine does not tell of a sheet. Rows and columns count from 1."""

    special: dict[int, dict[int, Any]]
    merged: list[grids.Merged]


class OpenDocument:
    """A workbook, from its bytes and those of its `content.xml`."""

    def __init__(self, data: bytes, content: bytes, label: str) -> None:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum

        self._surveys = _surveyed(content, label)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
        }

    def glance(self, title: str) -> Iterator[list[Any]]:
        """The rows of a sheet, well enough to find its header."""
        return self.rows(title)

    def rows(self, title: str) -> Iterator[list[Any]]:
        """The rows of a sheet, from its first."""
        special = self._surveys[title].special
        rows: list[Any] = self._book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        rows += [[] for _ in range(len(rows), max(special, default=0))]
        for number, row in enumerate(rows, 1):
            cells = [_content(cell) for cell in row]
            for column, cell in special.get(number, {}).items():
                cells += [None] * (column - len(cells))
                cells[column - 1] = cell
            yield cells

    def merged(self, title: str) -> list[grids.Merged]:
        """The cells that are merged down several rows."""
        return self._surveys[title].merged


def _content(cell: Any) -> Any:
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return grids.date_cell(cell)
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def _surveyed(content: bytes, label: str) -> dict[str, _Survey]:
    surveys, survey = {}, _Survey(defaultdict(dict), [])
    top, width, size, earlier = 1, 0, 0, 0
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag == f"{_TABLE}table":
            surveys[element.get(f"{_TABLE}name")] = survey
            earlier += size
            survey, top, width, size = _Survey(defaultdict(dict), []), 1, 0, 0
        elif element.tag == f"{_TABLE}table-row":
            left, bottom = 1, top + int(element.get(f"{_TABLE}number-rows-repeated", 1))
            for cell in element:
                right = left + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula") or len(cell):
                    width = max(width, right - 1)
                    size = width * (bottom - 1)
                    if earlier + size > limits.CELLS:
                        raise grids.too_large(label)
                    if (special := _special(cell)) is not None:
                        for row in range(top, bottom):
                            survey.special[row] |= dict.fromkeys(range(left, right), special)
                    if (height := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                        survey.merged.append((left, top, top + height - 1))
                left = right
            top = bottom
            element.clear()
    return surveys


def _special(cell: Any) -> Any:
    kind = cell.get(f"{_OFFICE}value-type")
    if cell.get(f"{_CALC}value-type") == "error":
        return grids.error_cell("".join(cell.itertext()))
    if cell.get(f"{_TABLE}formula") and not len(cell):  # A calculated one shows its result.
        stored = [cell.get(f"{_OFFICE}{name}value") for name in ("", "date-", "boolean-")]
        if kind != "string" and all(value in (None, "0") for value in stored):
            return grids.UNCALCULATED
    return Percent(cell.get(f"{_OFFICE}value")) if kind == "percentage" else None
