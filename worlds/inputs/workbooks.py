"""The cells of one sheet of a workbook."""

import html
import io
import re
import warnings
import zipfile
from pathlib import Path

from ...core import limits
from ...core.errors import InputError, suggestion
from . import grids
from .excel import Excel
from .files import read_bytes
from .opendocument import OpenDocument

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")

_ZIP = b"PK\x03\x04"
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_INDEXES = ("workbook.xml", "content.xml")
_TITLE = re.compile(rb"""<(?:(?:\w+:)?sheet|table:table)\s[^<>]*?\bname=(["'])([^<>]*?)\1""")
_MEND = "Save it as an .xlsx workbook with no password, or as CSV."


def is_workbook(data: bytes) -> bool:
    """Whether a file is a workbook, whatever it is called."""
    return data.startswith((_ZIP, _OLD_OR_LOCKED))


def sheet_titles(file: Path) -> list[str]:
    """The titles of a workbook's sheets, at a glance. A file that cannot be read has none."""
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(file))) as archive:
            parts = [each for each in archive.infolist() if each.filename.endswith(_INDEXES)]
            with archive.open(parts[0]) as stream:
                markup = stream.read(limits.UNPACKED_BYTES)
    except Exception:  # Reading a sheet of it will say what is wrong.
        return []
    return [html.unescape(title.decode(errors="replace")) for _, title in _TITLE.findall(markup)]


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
            if "content.xml" in archive.namelist():
                book = OpenDocument(data, archive.read("content.xml"), label)
            else:
                book = Excel(data, archive)
            title = _choose(book, label, sheet, known)
            label = f"{label}, sheet {title}"
            if isinstance(book, Excel) and book.is_too_large(title):
                raise grids.too_large(label)
            lines = grids.first_lines(grids.filled(book.rows(title), label), most_rows)
            _fill_merged(lines, book.merged(title), label)
            return grids.Grid(label, lines)
    except (InputError, MemoryError):
        raise
    except Exception:  # A damaged workbook makes openpyxl raise almost anything.
        raise InputError.at(label, f"is damaged, or is not a workbook. {_MEND}") from None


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


def _choose(book: Excel | OpenDocument, label: str, wanted: str | None, known: grids.Known) -> str:
    def merit(title: str) -> tuple[int, bool]:
        _, header = grids.header_of(grids.filled(book.glance(title), label), known)
        return grids.likeness(header, known)[0], book.visible[title]

    sheets = list(book.visible)
    if len(sheets) == 1:
        return sheets[0]
    if wanted is None:
        return max(sheets, key=merit)
    named = [title for title in sheets if grids.folded(title) == grids.folded(wanted)]
    if not named:
        raise InputError.at(label, f'has no sheet named "{wanted}". {suggestion(wanted, sheets)}')
    if len(named) > 1:
        raise InputError.at(label, f'has the sheets "{named[0]}" and "{named[1]}". Rename one.')
    return named[0]


def _fill_merged(lines: list[grids.Line], ranges: list[grids.Merged], label: str) -> None:
    """A cell that is merged down several rows holds for each of them."""
    rows, count = dict(lines), 0
    for column, top, bottom in ranges:
        count += (bottom - top) * column
        if count > limits.CELLS:
            raise grids.too_large(label)
        if len(rows.get(top, ())) >= column:
            for cells in filter(None, map(rows.get, range(top + 1, bottom + 1))):
                cells.extend([None] * (column - len(cells)))
                cells[column - 1] = rows[top][column - 1]
