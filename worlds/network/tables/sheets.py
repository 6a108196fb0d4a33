"""One table, read as the keys that each of its rows gives."""

from collections import defaultdict
from collections.abc import Container, Sequence
from typing import Any

from ....core.errors import InputError, Problem, warn
from ...inputs.asides import is_placeholder
from ...inputs.grids import UNCALCULATED, Unreadable, folded
from ...inputs.numerals import readings
from ...inputs.paths import Document, Location, format_path, plain
from ...inputs.reading import Reading
from ...inputs.specs import kind_of
from ...inputs.tables import Table
from ...inputs.units import unit_of
from ..policies import POLICIES
from .asides import asides_in, stated_units
from .cells import Cells, empty_placeholders
from .columns import Key, TableLayout
from .headers import Standing, match_of, matches_in

# The kind that a table of keys is taken to have, by its own key and then by a key within it.
_AS_DISTRIBUTION = {
    "probs": "discrete",
    "values": "series",
    "file": "series",
    "mean": "gamma",
    "sd": "gamma",
}
_IMPLIED_KINDS = {
    "demand": _AS_DISTRIBUTION,
    "processing_time": _AS_DISTRIBUTION,
    "lead_time": _AS_DISTRIBUTION,
    "disruption": {"fail_prob": "markov", "repair_prob": "markov"},
    "policy": {each.telling_key: kind_of(each) for each in POLICIES if each.telling_key},
}


class Sheet:
    """The rows of one table. What is wrong with them is added to `problems`.

    `others` are the layouts of the tables that come with it. Raises `InputError` if its headers
    cannot be read.
    """

    def __init__(
        self,
        table: Table,
        layout: TableLayout,
        problems: list[Problem],
        reading: Reading,
        others: Sequence[TableLayout] = (),
    ) -> None:
        self.table, self.layout, self._problems, self._reading = table, layout, problems, reading
        self.matches = matches_in(table, layout, reading.renamed(layout.sheet), others)
        holds = {header: matched.column.holds for header, matched in self.matches.items()}
        text = [header for header in holds if holds[header] == "text"]
        values = [header for header in holds if holds[header] in ("value", "truth")]
        self._required = [h for h in holds if self.matches[h].column.name in layout.required]
        self._rows = table.cells(values, text)
        for header in (header for header in holds if holds[header] == "date"):
            for number, cell in table.column(header).items():
                self._rows[number][header] = str(cell) if isinstance(cell, list | dict) else cell
        self._keys: dict[tuple[str, ...], list[tuple[str, Key, str | None]]] = {}
        self._refused: set[str] = set()
        self._ignored: set[str] = set()
        # The keys whose very names a person may use for something else, unless they are mapped.
        keys = {matched.column.key[0] for matched in self.matches.values()}
        sure = keys if layout.sure_keys is None else layout.sure_keys
        self.doubtful_keys = {key for key in keys - sure if not self.is_sure_of(key)}
        self._refuse_second_table(others)

    def names(self, having: str | None = None) -> list[str]:
        """The required cells of the rows that have them all, and a cell for this key if given."""
        headers = [
            header for header, matched in self.matches.items() if matched.column.key[0] == having
        ]
        return [
            row[header]
            for row in self._rows.values()
            if all(isinstance(row.get(header), str) for header in self._required)
            if having is None or any(not is_placeholder(row.get(each, "-")) for each in headers)
            for header in self._required
        ]

    def texts(self, name: str) -> list[str]:
        """What a column of text holds, before any row is passed over."""
        headers = [
            header for header, matched in self.matches.items() if matched.column.name == name
        ]
        cells = (row.get(header) for row in self._rows.values() for header in headers)
        return [cell for cell in cells if isinstance(cell, str)]

    def has(self, *keys: Key) -> bool:
        """Whether it has a column for one of these keys."""
        return any(matched.column.key in keys for matched in self.matches.values())

    def is_sure_of(self, key: str) -> bool:
        """Whether a key comes from a column that cannot be meant as anything else."""
        sure = self.layout.sure_keys
        standings = [each.standing for each in self.matches.values() if each.column.key[0] == key]
        best = min(standings, default=Standing.EXACT)
        return sure is None or best == Standing.MAPPED or (best == Standing.EXACT and key in sure)

    def entries(
        self, used: Container[str] = (), *, must_be_used: bool = False
    ) -> dict[int, Document]:
        """The keys of each row that has its required cells, by row number. Call it once.

        `used` are the names that are used elsewhere. A row that has one is never taken for a total
        or a note. If every entry `must_be_used`, less is asked of the others to be taken so.
        """
        self._take_units(used)
        pending = empty_placeholders(self._rows, self.matches, self.layout, set(self.names()))
        asides = asides_in(self.table, self._rows, self._required, used, must_be_used)
        self.table.pass_over(asides)
        self._rows = {number: row for number, row in self._rows.items() if number not in asides}
        for header, number in pending.items():
            message = "has no value yet. It and any others like it count as empty cells."
            warn(self.table.place(number, header), message)
        self._read_columns()
        entries = {}
        for number, row in self._rows.items():
            unread = [header for header, cell in row.items() if isinstance(cell, Unreadable)]
            for header in unread:
                cell, key = row.pop(header), self.matches[header].column.key[0]
                if key in self.doubtful_keys and cell != UNCALCULATED:
                    self.ignore(self.table.place(number, header), key, cell.message)
                else:
                    self.refuse(self.table.place(number, header), cell.message)
            missing = [header for header in self._required if header not in row]
            if not missing:
                entries[number] = self._entry(number, row)
            elif row and missing[0] not in unread:
                message = "is empty. Give a name, or delete the row."
                self._problems.append(Problem(self.table.place(number, missing[0]), message))
        return entries

    def refuse(self, place: str, message: str) -> None:
        """Note a problem with a cell, unless it has one already."""
        if place not in self._refused:
            self._refused.add(place)
            self._problems.append(Problem(place, message))

    def ignore(self, place: str, key: str, fault: str) -> None:
        """Warn of the first cell of one of the `doubtful_keys` that is left out for a fault."""
        if key not in self._ignored:
            self._ignored.add(key)
            warn(place, f"{fault} Until then it counts as empty, as does any other such cell.")

    def header_of(self, key: str) -> str | None:
        """The first header whose column gives a key, or a part of it."""
        return next(
            (h for h, matched in self.matches.items() if matched.column.key[0] == key), None
        )

    def unread(self, number: int) -> list[Any]:
        """The cells of a row in the columns that are ignored."""
        return [cell for header, cell in self.table.line(number) if header not in self.matches]

    def place(self, number: int, location: Location) -> str:
        """The cell that holds a key of a row, or would hold it."""
        row = self._rows[number]
        keys = {header: matched.column.key for header, matched in self.matches.items()}
        overlapping = [h for h, key in keys.items() if key[: len(location)] == location[: len(key)]]
        filled = [header for header in overlapping if header in row]
        empty = [header for header in overlapping if keys[header] == location]
        header = next(iter(filled or empty), None)
        rest = format_path(location[len(keys[header]) :] if header else location)
        return self.table.place(number, header) + (f": {rest}" if rest else "")

    def _refuse_second_table(self, others: Sequence[TableLayout]) -> None:
        starting = defaultdict(list)
        for number, line in list(self.table.lines.items())[1:]:
            starting[str(line[0] or next(cell for cell in line if cell is not None))].append(number)
        starts = {cell: folded(cell) for cell in starting}
        for other in others:
            renamed = self._reading.renamed(other.sheet)
            words = {*other.columns, *other.synonyms, *renamed}
            for number in (n for cell in starts if starts[cell] in words for n in starting[cell]):
                cells = [str(cell) for cell in self.table.lines[number] if cell is not None]
                if any(map(readings, cells)):  # No header is a number.
                    continue
                matches = filter(None, (match_of(cell, other, renamed) for cell in cells))
                names = {matched.column.name for matched in matches}
                # Stages may be called Supplier and Customer, so two such cells need a gap above.
                fewest = 3 if number - 1 in self._rows else 2
                is_header = len(names) >= max(fewest, len(cells) / 2)
                if is_header and set(other.required) <= names:
                    mend = f'Move it to a sheet or a file of its own, named "{other.sheet}".'
                    raise InputError.at(self.table.place(number), f"starts a second table. {mend}")

    def _take_units(self, used: Container[str]) -> None:
        """Give each column the unit that a row below the headers states, or that its mean has."""
        first = next(iter(self._rows), 0)
        row, stated = self._rows.get(first, {}), None
        if not any(row.get(header, "") in used for header in self._required):
            measured = [
                header for header, matched in self.matches.items() if matched.column.is_measured
            ]
            stated = stated_units(row, self._required, measured)
        if stated is not None:
            del self._rows[first]
            units = filter(None, map(unit_of, stated.values()))
            spans = {unit.time or unit.per for unit in units} - {None, "period"}
            if len(spans) == 1 and not self._reading.time_unit:  # Then that is what a period is.
                self._reading = self._reading._replace(time_unit=spans.pop())
            warn(self.table.place(first), "is a row of units, and is not read as data.")
        of_means = {}
        for header, matched in self.matches.items():
            self.matches[header] = matched._replace(
                unit=matched.unit or (stated or {}).get(header, ())
            )
            key = matched.column.key
            of_means[key[:-1] if key[-1] == "mean" else key] = self.matches[header].unit
        for header, matched in self.matches.items():
            if matched.column.key[-1] == "sd" and not matched.unit:
                self.matches[header] = matched._replace(
                    unit=of_means.get(matched.column.key[:-1], ())
                )

    def _read_columns(self) -> None:
        cells = Cells(self.table, self._rows, self._reading)
        for header, matched in list(self.matches.items()):
            if not self.is_sure_of(matched.column.key[0]) and cells.drop_if_foreign(
                header, matched
            ):
                del self.matches[header]
                continue
            try:
                cells.read(header, matched)
            except InputError as error:
                self._problems += error.problems
                if matched.column.holds == "date":
                    raise InputError(*self._problems) from None
        cells.tell()

    def _entry(self, number: int, row: dict[str, Any]) -> Document:
        entry: Document = {}
        for header, key, rival in self._keys_of(tuple(row)):
            if rival:
                message = f"says what column {rival} says too. Empty one of the two cells."
                self._problems.append(Problem(self.table.place(number, header), message))
                continue
            node, value = entry, row[header]
            for part in key[:-1]:
                node = node.setdefault(part, {})
            node[key[-1]] = plain(value) if isinstance(value, dict | list) else value
        return {key: _completed(key, value) for key, value in entry.items()}

    def _keys_of(self, filled: tuple[str, ...]) -> list[tuple[str, Key, str | None]]:
        """For a row with these cells, the key of each, and any earlier header that gives it too."""
        if filled not in self._keys:
            given = {self.matches[header].column.key for header in filled}
            found = self._keys[filled] = []
            for header in filled:
                key = self.matches[header].column.key
                if (*key, "sd") in given:  # A number beside a spread is the mean.
                    key = (*key, "mean")
                rivals = (h for h, k, lost in found if k[: len(key)] == key[: len(k)] and not lost)
                found.append((header, key, next(rivals, None)))
        return self._keys[filled]


def _completed(key: str, value: Any) -> Any:
    """A value with the `kind` that its columns imply."""
    if not isinstance(value, dict) or "kind" in value or key not in _IMPLIED_KINDS:
        return value
    if list(value) == ["mean"]:
        return value["mean"]
    kinds = [kind for telling, kind in _IMPLIED_KINDS[key].items() if telling in value]
    return {"kind": kinds[0], **value} if kinds else value
