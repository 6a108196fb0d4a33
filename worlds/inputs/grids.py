"""The cells of a CSV file or a sheet, before anything is known of their meaning."""

import csv
import datetime
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from ...core import limits
from ...core.errors import InputError
from .spreadsheets import unguarded

# A row's number, as a spreadsheet shows it, and its cells. An empty cell is `None`.
Line = tuple[int, list[Any]]
# Says whether some text is a header that the caller expects.
Known = Callable[[str], object]
# The column of a merged cell, and its first and last rows.
Merged = tuple[int, int, int]

# Tab is first because it wins a tie: a single column may hold decimal commas.
_DELIMITERS = "\t,;|"
_DECLARATION = re.compile(r'"?sep=([^\w"\n])"?[,;\t]*\n', re.IGNORECASE)
_TITLE_ROWS = 100
_BLANKS = " \t\n\r\v\f\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"


class Unreadable(NamedTuple):
    """A cell that holds nothing usable, with what to say if its column is read."""

    message: str
    date: datetime.date | None = None  # which is usable in a column of dates


UNCALCULATED = Unreadable(
    "is a formula with no stored result: it was never calculated. "
    "Open the workbook in a spreadsheet program, recalculate it and save it."
)


def error_cell(text: str) -> Unreadable:
    """A cell that holds an error, such as #REF!."""
    return Unreadable(f"holds the error {text}. Mend the formula.")


def date_cell(value: datetime.date | datetime.time | datetime.timedelta) -> Unreadable:
    """A cell that a spreadsheet holds as a date or a time."""
    return Unreadable(
        f"is the date or time {value}, which Excel may have made of what was typed. "
        "Format the cell as a number or as text, and type it again.",
        value if isinstance(value, datetime.date) else None,
    )


class Grid(NamedTuple):
    """The rows that are not empty."""

    label: str
    lines: list[Line]
    delimiter: str | None = None


def folded(heading: str) -> str:
    """A header or a sheet's name without what varies freely: case, spaces, - and _."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", heading)).casefold()


def filled(rows: Iterable[Sequence[Any]], label: str, first: int = 1) -> Iterator[Line]:
    """The rows that hold something, numbered and trimmed, within the limits on size."""
    count = 0
    for number, row in enumerate(rows, first):
        count += len(row)
        if number > limits.ROWS or len(row) > limits.COLUMNS or count > limits.CELLS:
            raise too_large(label)
        cells = [
            unguarded(cell.strip(_BLANKS)) or None if isinstance(cell, str) else cell
            for cell in row
        ]
        if any(cell is not None for cell in cells):
            yield number, cells


def too_large(label: str) -> InputError:
    """The refusal of a table that is over the limits."""
    most = f"{limits.ROWS:,} rows, {limits.COLUMNS:,} columns or {limits.CELLS:,} cells"
    return InputError.at(label, f"is over the limit of {most}. Keep only what is needed.")


def likeness(cells: list[Any], known: Known) -> tuple[int, bool]:
    """How much a row looks like the header. A title tends to stand alone in its row."""
    words = [str(cell) for cell in cells if isinstance(cell, str | int)]
    return sum(bool(known(word)) for word in words), len(words) > 1


def header_of(lines: Iterable[Line], known: Known) -> Line:
    """The first of the top rows that look most like the header."""
    top = islice(lines, _TITLE_ROWS)
    return max(top, key=lambda line: likeness(line[1], known), default=(0, []))


def first_lines(lines: Iterable[Line], most_rows: int) -> list[Line]:
    """No more lines than it takes to see that a table has over that many rows."""
    return list(islice(lines, _TITLE_ROWS + most_rows + 1))


def csv_grid(text: str, label: str, known: Known, most_rows: int) -> Grid:
    """The cells of delimited text. The delimiter is the one that gives the best header."""

    def merit(delimiter: str) -> tuple[int, bool]:
        rows = csv.reader(text[:100_000].split("\n"), delimiter=delimiter, skipinitialspace=True)
        return likeness(header_of(filled(rows, label), known)[1], known)

    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(_DELIMITERS, key=merit)
    if text.count("\n") > limits.ROWS or text.count(delimiter) > limits.CELLS:
        raise too_large(label)
    lines = filled(_split(text, delimiter, label), label)
    return Grid(label, first_lines(lines, most_rows), delimiter)


def _split(text: str, delimiter: str, label: str) -> Iterator[list[str]]:
    # Strict, so that a quote left open cannot swallow the rows below it. Spaces that line up
    # columns are no fault, though.
    padding = rf'(?<=") +(?={re.escape(delimiter)}|$)'
    lines = io.StringIO(re.sub(padding, "", text, flags=re.MULTILINE))
    number = 1
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            yield row
            number += 1
    except csv.Error:
        raise InputError.at(
            f"{label}, row {number}",
            "has a quote that is not closed at the end of its cell, or a cell of enormous length. "
            "Close the quote, and double any quote inside the text.",
        ) from None
