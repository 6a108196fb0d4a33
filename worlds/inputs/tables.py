"""The one reader of tables: CSV files, sheets of workbooks and DataFrames.

table = read_table(file, known=lambda header: "." in header)
for number, row in table.rows(table.headers).items():
    ...  # `row` is by header, and `table.place(number, header)` names a cell in a message
"""

import copy
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...core import limits
from ...core.errors import InputError, Problem, shown, warn
from ...core.formatting import listed
from .asides import is_marked_note
from .decoding import decoded
from .documents import parse_value
from .files import read_bytes
from .grids import Grid, Known, Line, Unreadable, csv_grid, error_cell, filled, folded, header_of
from .numerals import Percent, marks_shown, readings
from .paths import plain
from .workbooks import is_workbook, sheet_grid

if TYPE_CHECKING:
    import pandas as pd

# By row number, and then by header. Empty cells are left out.
Rows = dict[int, dict[str, Any]]

# As Excel writes them in its commonest languages.
_TRUTHS = dict.fromkeys(["true", "wahr", "vrai", "verdadero", "vero", "waar"], True)
_TRUTHS |= dict.fromkeys(["false", "falsch", "faux", "falso", "onwaar"], False)
# A spreadsheet's errors, as it writes them to a CSV file.
_ERROR = re.compile(r"#(N/A|NV|N/D|NAME\?|DIV/0!|[A-Z]{3,6}!|#{2,})")
_SPLIT_THOUSAND = re.compile(r",[1-9]\d{0,2},\d{3}(\.\d+)?(,|$)")


def _is_word(text: str) -> bool:
    return not readings(text)


def read_table(
    file: Path,
    sheet: str | None = None,
    known: Known = _is_word,
    most_rows: int = limits.ROWS,
    encoding: str | None = None,
) -> "Table":
    """The table in a CSV file or a workbook.

    `known` tells an expected header, by which the delimiter and the header row are found.
    `encoding` is the code page of a CSV file that is not Unicode.
    """
    data, label = read_bytes(file), str(file)
    if is_workbook(data):
        grid = sheet_grid(data, label, sheet, known, most_rows)
    else:
        grid = csv_grid(decoded(data, label, encoding), label, known, most_rows)
    if not grid.lines:
        raise InputError.at(grid.label, "is empty. Give it a row of headers, and rows below.")
    table = Table(grid, header_of(grid.lines, known))
    if len(table) > most_rows:
        mend = "Merge some, or split the table."
        raise InputError.at(table.label, f"is over the limit of {most_rows:,} rows. {mend}")
    return table


def frame_table(frame: "pd.DataFrame", label: str) -> "Table":
    """The table in a DataFrame, whose rows go by their index. A named index is a column too."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = [list(map(str, frame.columns)), *plain(cells)]
    lines = [(0, rows[0]), *filled(rows[1:], label)]
    return Table(Grid(label, lines, ","), lines[0], dict(enumerate(frame.index, 1)))


class Table:
    """Named columns of cells. Only the columns that are asked for are interpreted."""

    def __init__(self, grid: Grid, header: Line, index: dict[int, Any] | None = None) -> None:
        top, cells = header
        self._index = index or {}
        self.label, self.header_row = grid.label, top
        self._delimiter = grid.delimiter
        self._headings = [None if cell is None else as_text(cell) for cell in cells]
        self.lines = {number: cells for number, cells in grid.lines if number > top}
        self.headers = [each for each in self._headings if isinstance(each, str)]
        self._marks: dict[str, set[str]] = {}
        self._whole = self
        self._check_widths()

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, rows: Iterable[int]) -> "Table":
        """The table with just these rows. All of its rows still settle the decimal mark."""
        part = copy.copy(self)
        part.lines = {number: self.lines[number] for number in rows}
        return part

    def pass_over(self, kinds: Mapping[int, str]) -> None:
        """Name the rows that are not data, each with what it looks like: "a note"."""
        for kind in dict.fromkeys(kinds.values()):
            first, *others = (number for number in kinds if kinds[number] == kind)
            at, cell = next(each for each in enumerate(self.lines[first]) if each[1] is not None)
            header = next((each for each in self._headings[at:][:1] if isinstance(each, str)), None)
            start = f" ({shown(cell)})" if isinstance(cell, str) else ""
            rows = listed([self.row_name(number) for number in others])
            more = f" So {'are' if others[1:] else 'is'} {rows}." if others else ""
            warn(self.place(first, header), f"looks like {kind}{start}, and is ignored.{more}")

    def row_name(self, row: int) -> str:
        """A row as its author knows it."""
        return f"row {shown(self._index.get(row, row))}"

    def place(self, row: int | None = None, header: str | None = None) -> str:
        """The file, row and column that a message should name."""
        parts = [self.label, row and self.row_name(row), header and f"column {header}"]
        return ", ".join(filter(None, parts))

    def find(self, name: str) -> str | None:
        """The header that is this name, in any case or spacing."""
        if self.headers.count(name) == 1:
            return name
        found = [header for header in self.headers if folded(header) == folded(name)]
        if len(found) > 1:
            raise InputError(self.twice(found[1]))
        return found[0] if found else None

    def twice(self, header: str) -> Problem:
        """The problem of a column that repeats another."""
        return Problem(self.place(self.header_row, header), "is there twice. Keep one of the two.")

    def rows(self, values: Sequence[str], text: Sequence[str] = ()) -> Rows:
        """Some columns as values and others as text, exactly as typed.

        A value is a number, a truth, a TOML list or table, or else text. Cells that cannot be
        read are raised together.
        """
        rows, found = self.cells(values, text), []
        for number, row in rows.items():
            for header, cell in list(row.items()):
                if isinstance(cell, Unreadable):
                    found.append(Problem(self.place(number, header), row.pop(header).message))
                elif isinstance(cell, Percent):
                    row[header] = float(cell)
        if found:
            raise InputError(*found)
        return rows

    def cells(self, values: Sequence[str], text: Sequence[str] = ()) -> Rows:
        """Like `rows`, but a cell that cannot be read is there as an `Unreadable`."""
        if repeated := [header for header in (*text, *values) if self.headers.count(header) > 1]:
            raise InputError(*map(self.twice, dict.fromkeys(repeated)))
        shared = set().union(*map(self._marks_in, values))
        rows: Rows = {number: {} for number in self.lines}
        for header in text:
            for number, cell in self.column(header).items():
                rows[number][header] = as_text(cell)
        for header in values:
            marks, known = self._marks[header] or shared, {}
            for number, cell in self.column(header).items():
                if not isinstance(cell, str):
                    rows[number][header] = self._as_value(cell, marks, number, header)
                    continue
                if cell not in known:
                    value = self._as_value(cell, marks, number, header)
                    known[cell] = (
                        Percent(value) if type(value) is float and cell[-1] in "%％" else value
                    )
                rows[number][header] = known[cell]
        return rows

    def column(self, header: str) -> dict[int, Any]:
        """The cells under a header as they stand, by row number. Empty ones are left out."""
        at = self._headings.index(header)
        return {
            n: row[at] for n, row in self.lines.items() if at < len(row) and row[at] is not None
        }

    def line(self, number: int) -> list[tuple[Any, Any]]:
        """The cells of a row as they stand, each with its header. Empty ones are left out."""
        pairs = zip(self._headings, self.lines[number], strict=False)
        return [(header, cell) for header, cell in pairs if cell is not None]

    def _marks_in(self, header: str) -> set[str]:
        if header not in self._marks:
            cells = self._whole.column(header).values()
            self._marks[header] = marks_shown([cell for cell in cells if type(cell) is str])
        return self._marks[header]

    def _as_value(self, cell: Any, marks: set[str], row: int, header: str) -> Any:
        if isinstance(cell, str):
            if not (found := readings(cell)):
                if cell[0] in "[{":
                    return parse_value(cell)
                return _TRUTHS.get(cell.lower(), as_text(cell))
            if len(set(found.values())) == 1:
                cell = next(iter(found.values()))
            elif len(marks) == 1:
                cell = found[next(iter(marks))]
            else:
                return self._guess(cell, bool(marks), self.place(row, header))
        if isinstance(cell, float) and not math.isfinite(cell):
            return Unreadable(f"is {cell}. Give a finite number, or leave the cell empty.")
        return cell

    def _guess(self, cell: str, is_mixed: bool, place: str) -> Any:
        """A number such as 1,234, where the other cells do not settle the decimal mark."""
        found = readings(cell)
        small, large = sorted(found.values(), key=abs)
        has_point = found["."] == small
        if not is_mixed and has_point and self._delimiter == ",":
            return small
        if not is_mixed and (self._delimiter == "," or (has_point and self._delimiter != ";")):
            warn(place, f"{shown(cell)} was read as {found['.']}, not as {found[',']}.")
            return found["."]
        cause = "mixes decimal points and commas" if is_mixed else "shows its decimal mark nowhere"
        return Unreadable(
            f"is {shown(cell)}, which is ambiguous: it may be {small} or {large}, since the table "
            f"{cause}. Write {large} with no separator, or add a 0 after the decimals."
        )

    def _check_widths(self) -> None:
        """Refuse rows whose cells may have slipped, and name cells that have no header."""
        width = len(self._headings)
        usual = max(width, min((len(cells) for cells in self.lines.values()), default=0))
        problems, unheaded = [], {}
        for number, cells in self.lines.items():
            if is_marked_note(cells[0]) and not any(readings(str(cell)) for cell in cells[2:]):
                continue  # Its commas are those of a sentence.
            if self._delimiter == "," and len(cells) > width and _has_slipped(cells, width, usual):
                message = (
                    f"has {len(cells)} cells, and the header has {width}. "
                    "Put quotes round any cell with a comma in it, or name the extra column."
                )
                problems.append(Problem(self.place(number), message))
            for at, cell in enumerate(cells):
                if cell is not None and (at >= width or not isinstance(self._headings[at], str)):
                    unheaded.setdefault(at, number)
        if problems:
            raise InputError(*problems)
        for at, number in unheaded.items():
            warn(self.place(number, str(at + 1)), "has no header, so the column is ignored.")
        if self._delimiter == "," and not self._index:
            self._check_short_rows()

    def _check_short_rows(self) -> None:
        """A row that leaves out its last cells has room to hide the two halves of 1,200."""
        width = self._headings.index(self.headers[-1]) + 1 if self.headers else 0
        for number, cells in self.lines.items():
            text = len(cells) < width and "".join(f",{cell or ''}" for cell in cells)
            if text and (split := _SPLIT_THOUSAND.search(text)):
                warn(
                    self.place(number),
                    f"is a short row, with {len(cells)} cells for {width} headers, and "
                    f"{split[0].strip(',')} was read as two of them. If it is one number, take "
                    "out its comma. If not, fill up the row with commas.",
                )
                return


def _has_slipped(cells: list[Any], width: int, usual: int) -> bool:
    """Whether a long row may come of an unquoted comma, and not of a trailing one or a note."""
    if any(cell is not None and readings(cell) for cell in cells[width:]):
        return True
    split_number = re.search(r"(^|,)\d+,\d", ",".join(cell or "" for cell in cells))
    return len(cells) > usual and bool(split_number or any(cells[width:]))


def as_text(cell: Any) -> str | Unreadable:
    """A cell as its author typed it: the code 7 is "7", even if a spreadsheet holds 7.0."""
    if isinstance(cell, Unreadable):
        return cell
    if isinstance(cell, str):
        return error_cell(cell) if _ERROR.fullmatch(cell) else cell
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
