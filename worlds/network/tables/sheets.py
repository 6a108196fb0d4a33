"""One table, read as the keys that each of its rows gives."""

from typing import Any

from ....core.errors import InputError, Problem, nearest, warn
from ...inputs.paths import Document, Location, format_path, plain
from ...inputs.specs import kind_of
from ...inputs.tables import Table
from ..policies import POLICIES
from .columns import Key, TableColumn, TableLayout, link_layout, node_layout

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
    """The rows of `nodes` or `links`. What is wrong with them is added to `problems`."""

    def __init__(self, table: Table, layout: TableLayout, problems: list[Problem]) -> None:
        self.table, self._layout, self._problems = table, layout, problems
        self._columns = self._known_columns()
        text = [header for header, column in self._columns.items() if column.is_text]
        values = [header for header in self._columns if header not in text]
        self._rows = table.rows(values, text, problems)

    def entries(self) -> dict[int, Document]:
        """The keys of each row that has its required cells, by row number."""
        entries, refused = {}, {problem.place for problem in self._problems}
        for number, row in self._rows.items():
            entry = self._entry(number, row)
            missing = [name for name in self._layout.required if name not in entry]
            if not missing:
                entries[number] = entry
            elif row and self.place(number, (missing[0],)) not in refused:
                self.refuse(number, (missing[0],), "is empty. Give a name, or delete the row.")
        return entries

    def refuse(self, number: int, location: Location, message: str) -> None:
        """Note a problem with a key of a row."""
        self._problems.append(Problem(self.place(number, location), message))

    def place(self, number: int, location: Location) -> str:
        """The cell that holds a key of a row, or would hold it."""
        row = self._rows[number]
        keys = {header: column.key for header, column in self._columns.items()}
        overlapping = [h for h, key in keys.items() if key[: len(location)] == location[: len(key)]]
        filled = [header for header in overlapping if header in row]
        empty = [header for header in overlapping if keys[header] == location]
        header = next(iter(filled or empty), None)
        rest = format_path(location[len(keys[header]) :] if header else location)
        return self.table.place(number, header) + (f": {rest}" if rest else "")

    def _known_columns(self) -> dict[str, TableColumn]:
        table, layout = self.table, self._layout
        known = {header: column for header in table.headers if (column := layout.column(header))}
        names = [column.name for column in known.values()]
        missing = [self._missing(name) for name in layout.required if name not in names]
        repeats = [table.twice(h) for at, h in enumerate(known) if names[at] in names[:at]]
        if missing or repeats:
            raise InputError(*missing, *repeats)
        for header in dict.fromkeys(table.headers):
            if header not in known:
                mend = self._instead_of(header)
                warn(table.place(header=header), f"is not a known column, and is ignored. {mend}")
        return known

    def _instead_of(self, header: str) -> str:
        for other in node_layout(), link_layout():
            if (column := other.column(header)) and column.name not in other.required:
                return f"It belongs in {other.sheet}."
        names = [column.name for column in self._layout.columns.values()]
        if match := nearest("_".join(header.split()), names):
            return f'Did you mean "{match}"?'
        return f"The usual ones are {self._layout.usual}."

    def _missing(self, name: str) -> Problem:
        headers = self.table.headers
        match = nearest(name, headers)
        mend = f'Is it "{match}"? Rename it.' if match else "Add it, or rename a column."
        seen = ", ".join(header[:30] for header in headers[:8])
        return Problem(
            self.table.place(self.table.header_row),
            f'has no column "{name}", which {self._layout.sheet} need. '
            f"Its headers were read as: {seen}. {mend}",
        )

    def _entry(self, number: int, row: dict[str, Any]) -> Document:
        entry: Document = {}
        given = {self._columns[header].key for header in row}
        headers: dict[Key, str] = {}
        for header, value in row.items():
            key = self._columns[header].key
            if (*key, "sd") in given:  # A number beside a spread is the mean.
                key = (*key, "mean")
            rival = next((h for k, h in headers.items() if k[: len(key)] == key[: len(k)]), None)
            if rival:
                message = f"says what column {rival} says too. Empty one of the two cells."
                self._problems.append(Problem(self.table.place(number, header), message))
                continue
            headers[key], node = header, entry
            for part in key[:-1]:
                node = node.setdefault(part, {})
            node[key[-1]] = plain(value) if isinstance(value, dict | list) else value
        return {key: _completed(key, value) for key, value in entry.items()}


def _completed(key: str, value: Any) -> Any:
    """A value with the `kind` that its columns imply."""
    if not isinstance(value, dict) or "kind" in value or key not in _IMPLIED_KINDS:
        return value
    if list(value) == ["mean"]:
        return value["mean"]
    kinds = [kind for telling, kind in _IMPLIED_KINDS[key].items() if telling in value]
    return {"kind": kinds[0], **value} if kinds else value
