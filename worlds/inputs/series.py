"""The values of a `series`, from a column of a file."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationInfo

from ...core.errors import InputError, shown, suggestion, warn
from .files import beside
from .grids import folded
from .histories import History
from .lookalikes import as_seen, loosely
from .reading import Reading
from .specs import refusal
from .tables import Table, as_text, read_table

SERIES_KEYS = {
    "file": "A CSV file or a workbook that holds the values.",
    "column": "The header of their column.",
    "sheet": "Their sheet. By default, the first that has the column.",
    "where": {"type": "object", "description": 'The rows to take, as in { store = "A" }.'},
}
# The keys whose values add up over time. Two lead times on one day are not one longer time.
_FLOWS = ("demand", "effort")
_MOST_CELLS_NAMED = 20


def with_series(keys: Any, info: ValidationInfo) -> Any:
    """The keys of a series, with `values` in place of those that name a file."""
    if not isinstance(keys, Mapping) or SERIES_KEYS.keys().isdisjoint(keys):
        return keys
    named = {key: keys[key] for key in SERIES_KEYS if key in keys}
    where = named.pop("where", {})
    findings = [((key,), "is missing. Add it.") for key in ("file", "column") if key not in named]
    for key, value in named.items():
        if not isinstance(value, str | Path):
            findings.append(((key,), f"is {shown(value)}. Give text in quotes."))
    if not isinstance(where, Mapping) or any(isinstance(x, list | dict) for x in where.values()):
        findings.append((("where",), 'must give a value for each column, as in { store = "A" }.'))
    if "values" in keys:
        findings = [(("values",), "cannot stand beside a file and column. Keep one of the two.")]
    if findings:
        raise refusal(findings)
    try:
        values = _values(named, where, info.context if info.context is not None else {})
    except InputError as error:
        shortlist = error.problems[:_MOST_CELLS_NAMED]
        raise refusal(((), str(problem)) for problem in shortlist) from None
    return {key: value for key, value in keys.items() if key not in SERIES_KEYS} | {
        "values": values
    }


def _values(
    named: Mapping[str, Any], where: Mapping[str, Any], context: dict[Any, Any]
) -> list[float]:
    """A thousand stages may share one file, so each step is kept for the rest of the validation."""

    def kept(key: tuple[Any, ...], make: Any) -> Any:
        if key not in context:
            context[key] = make()
        return context[key]

    reading: Reading = context.get("reading", Reading())
    file = beside(context.get("folder", Path()), named["file"], "")
    column, sheet = str(named["column"]), str(named["sheet"]) if "sheet" in named else None
    table = context.get((file, sheet))
    if table is None or not table.find(column):
        table = context[file, sheet] = read_table(
            file, sheet, lambda header: folded(header) == folded(column), encoding=reading.encoding
        )
    header, *filters = (_header(table, name) for name in (column, *where))
    wanted = tuple(map(_compared, where.values()))
    groups = kept((table, "groups", *filters), lambda: _groups(table, filters))
    if filters and wanted not in groups:
        raise _no_rows(table, dict(zip(filters, where.values(), strict=True)))
    is_flow = context.get("key", "demand") in _FLOWS

    def history() -> list[float]:
        alike = kept((table, "alike", *filters), lambda: _alike(groups))
        for other in alike.get(tuple(map(loosely, wanted)), ()):
            if other != wanted:
                message = "differs only slightly from what `where` asks for, and is left out."
                warn(table.place(groups[other][0]), f"{message} If it is meant, spell it alike.")
        rows = table.only(groups.get(wanted, ()))
        return History(rows, header, filters, reading).values(is_flow)

    return kept((table, "values", header, is_flow, *filters, *wanted), history)


def _compared(cell: Any) -> str:
    """A cell or a value of `where`, without its case and what does not show."""
    return as_seen(str(as_text(cell))).casefold()


def _header(table: Table, name: str) -> str:
    if not (header := table.find(name)):
        mend = suggestion(name, table.headers)
        raise InputError.at(table.label, f"has no column {shown(name)}. {mend}")
    return header


def _groups(table: Table, filters: list[str]) -> dict[tuple[str, ...], list[int]]:
    """The numbers of the rows, by what they hold in these columns."""
    groups = defaultdict(list)
    for number, row in table.rows([], filters).items():
        groups[tuple(_compared(row.get(header, "")) for header in filters)].append(number)
    return groups


def _alike(groups: Iterable[tuple[str, ...]]) -> dict[tuple[str, ...], list[tuple[str, ...]]]:
    """The cells of the groups, by what is left of them without slips."""
    alike = defaultdict(list)
    for cells in groups:
        alike[tuple(map(loosely, cells))].append(cells)
    return alike


def _no_rows(table: Table, where: Mapping[str, Any]) -> InputError:
    for header, value in where.items():
        held = dict.fromkeys(str(as_text(cell)) for cell in table.column(header).values())
        if _compared(value) not in map(_compared, held):
            mend = suggestion(str(value), held)
            return InputError.at(table.place(header=header), f"holds no {shown(value)}. {mend}")
    return InputError.at(table.label, "has no row with all the values of `where`. Check them.")
