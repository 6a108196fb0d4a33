"""The values of a `series`, from a column of a file."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationInfo

from ...core import limits
from ...core.errors import InputError, Problem, shown, suggestion, warn
from .files import beside
from .grids import folded
from .specs import refusal
from .tables import Table, read_table

SERIES_KEYS = {
    "file": "A CSV file or a workbook that holds the values.",
    "column": "The header of their column.",
    "sheet": "Their sheet. By default, the first that has the column.",
}
_MOST_CELLS_NAMED = 20
_FEWEST_TOTALLED = 5


def with_series(keys: Any, info: ValidationInfo) -> Any:
    """The keys of a series, with `values` in place of those that name a file."""
    if not isinstance(keys, Mapping) or SERIES_KEYS.keys().isdisjoint(keys):
        return keys
    named = {key: keys[key] for key in SERIES_KEYS if key in keys}
    findings = [((key,), "is missing. Add it.") for key in ("file", "column") if key not in named]
    for key, value in named.items():
        if not isinstance(value, str | Path):
            findings.append(((key,), f"is {shown(value)}. Give text in quotes."))
    if "values" in keys:
        findings = [(("values",), "cannot stand beside a file and column. Keep one of the two.")]
    if findings:
        raise refusal(findings)
    try:
        table = _table(named, info.context if info.context is not None else {})
        values = _values(table, str(named["column"]))
    except InputError as error:
        shortlist = error.problems[:_MOST_CELLS_NAMED]
        raise refusal(((), str(problem)) for problem in shortlist) from None
    return {key: value for key, value in keys.items() if key not in named} | {"values": values}


def _table(named: Mapping[str, Any], context: dict[Any, Any]) -> Table:
    """A thousand stages may share one file, so it is kept for the rest of the validation."""
    file = beside(context.get("folder", Path()), named["file"], "")
    column, sheet = str(named["column"]), str(named["sheet"]) if "sheet" in named else None
    table = context.get((file, sheet))
    if table is None or not table.find(column):
        table = read_table(file, sheet, lambda header: folded(header) == folded(column))
        context[file, sheet] = table
    return table


def _values(table: Table, column: str) -> list[float]:
    if not (header := table.find(column)):
        mend = suggestion(column, table.headers)
        raise InputError.at(table.label, f"has no column {shown(column)}. {mend}")
    cells = [(number, row.get(header)) for number, row in table.rows([header]).items()]
    while cells and cells[-1][1] is None:  # Other columns may be longer.
        cells.pop()
    if not cells:
        raise InputError.at(table.place(header=header), "is empty. Give a number for each period.")
    problems = [
        Problem(
            table.place(number, header),
            f"is {'empty' if value is None else shown(value)}. Give a number of 0 or more.",
        )
        for number, value in cells
        if type(value) not in (int, float) or not 0 <= (value or 0) <= limits.MAGNITUDE
    ]
    if problems:
        raise InputError(*problems)
    values = [float(value or 0) for _, value in cells]
    *earlier, last = values
    if (
        len(earlier) >= _FEWEST_TOTALLED
        and last > max(earlier)
        and math.isclose(last, sum(earlier))
    ):
        warn(table.place(cells[-1][0], header), "is the sum of the rest. If a total, delete it.")
    return values
