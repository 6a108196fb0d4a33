"""An example as one workbook, with a sheet of its keys and one that explains its columns."""

import csv
import io
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from ..base.catalog import world_named
from ..inputs.documents import read_document
from ..inputs.paths import Document, Location, format_path
from ..inputs.planning import PLANNING_TABLES
from .implied import KEYS_SHEET

_ORDER = ["nodes", "links", *PLANNING_TABLES]
_WIDEST = 100


def workbook_of(scenario: Path, tables: list[Path]) -> bytes:
    """The bytes of an `.xlsx` file that loads as the same scenario."""
    import openpyxl

    document = read_document(scenario)
    world = world_named(document["world"])
    sheets = {
        file.stem: list(csv.reader(io.StringIO(file.read_text(encoding="utf-8"))))
        for file in sorted(tables, key=lambda file: _ORDER.index(file.stem))
    }
    files = [key for key in world.scenario.file_keys if isinstance(document.get(key), str)]
    keys = list(_entries({key: each for key, each in document.items() if key not in files}))
    guide = [[name, *row] for name in sheets for row in world.columns(name, sheets[name][0])]
    guide += [
        [KEYS_SHEET, "key", "required", "Any key of a scenario file, as a dotted path."],
        [
            KEYS_SHEET,
            "value",
            "required",
            "A number, text, or a list or a table as TOML writes it.",
        ],
    ]
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    _add_sheet(book, "guide", [["sheet", "column", "use", "meaning"], *guide])
    for name, rows in sheets.items():
        _add_sheet(book, name, [list(map(_typed, row)) for row in rows])
    _add_sheet(book, KEYS_SHEET, [["key", "value"], *keys])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _entries(keys: Document, here: Location = ()) -> Iterator[list[Any]]:
    for key, value in keys.items():
        if isinstance(value, dict):
            yield from _entries(value, (*here, key))
        else:
            if isinstance(value, list):
                text = " ".join(tomli_w.dumps({"x": value}).removeprefix("x =").split())
                value = text.replace("[ ", "[").replace(", ]", "]")
            yield [format_path((*here, key)), value]


def _typed(cell: str) -> Any:
    with suppress(ValueError):
        return float(cell)
    return cell or None


def _add_sheet(book: Any, title: str, rows: list[list[Any]]) -> None:
    from openpyxl.styles import Font

    sheet = book.create_sheet(title)
    for row in rows:
        sheet.append(row)
    sheet.freeze_panes = "A2"
    for head, *cells in sheet.columns:
        head.font, column = Font(bold=True), sheet.column_dimensions[head.column_letter]
        longest = max(len(str(cell.value or "")) for cell in (head, *cells))
        column.width = min(_WIDEST, longest + 3)
        if head.value in ("name", "site", "part", "component", "supplier", "customer"):
            column.number_format = "@"  # Text, so that what is typed there keeps its zeros.
            for cell in cells:
                cell.number_format = "@"
