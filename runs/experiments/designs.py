"""The points of a sweep: a grid, a list of cases, or every case at every point of a grid."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, Self

import pandas as pd

from ...worlds import InputError, Scenario
from ...worlds.inputs.paths import plain
from ...worlds.inputs.spreadsheets import guarded
from ...worlds.inputs.tables import frame_table, read_table
from .factors import FactorLevels, Point, as_cell, levels_of, point_text, size_of, vary_options
from .points import check_size

# For each dotted path, the values to try.
Grid = Mapping[str, Iterable[Any]]
# A row for each case and a column for each dotted path, as a table or as a CSV file.
Cases = pd.DataFrame | Iterable[Mapping[str, Any]] | str | os.PathLike[str]

# The one column of the cases that is not a path.
LABEL = "case"
_CASES_FILE = "cases.csv"


@dataclass(frozen=True)
class Design:
    """What a sweep varies. A case leaves alone the paths that it does not have."""

    grid: dict[str, FactorLevels]
    cases: list[Point]

    @classmethod
    def of(cls, vary: Grid | None, cases: Cases | None) -> Self:
        """What a caller asked for, once its size is known to be within the limit."""
        if vary is not None and not isinstance(vary, Mapping):
            raise InputError.at("vary", "must map paths to values. Give a list of cases as cases=.")
        grid = {path: levels_of(path, values) for path, values in (vary or {}).items()}
        rows = [] if cases is None else _rows_of(cases)
        if not (grid or rows):
            raise InputError.at("sweep", "has nothing to vary. Give --vary PATH=1,2,5 or --cases.")
        for path in grid:
            if any(path in row for row in rows):
                raise InputError.at(path, "is both varied and a column of the cases. Choose one.")
        size = math.prod(map(size_of, grid.values())) * max(len(rows), 1)
        check_size(size, "the sweep", "Take larger steps, or search with `optimize`.")
        return cls(grid, rows)

    @cached_property
    def paths(self) -> tuple[str, ...]:
        """The columns that tell the points apart."""
        return (*dict.fromkeys(path for case in self.cases for path in case), *self.grid)

    def rows(self) -> list[Point]:
        """Every point, with its case's label. The last path changes fastest."""
        grid = [dict(zip(self.grid, each, strict=True)) for each in product(*self.grid.values())]
        return [case | point for case in self.cases or [{}] for point in grid]

    def points(self) -> list[Point]:
        """The values to set at every point."""
        return [{path: v for path, v in row.items() if path != LABEL} for row in self.rows()]

    def names(self) -> list[str]:
        """What to call each point: its case's label and its place in the grid, or its values."""
        return [
            ", ".join(filter(None, [str(row[LABEL]), point_text({p: row[p] for p in self.grid})]))
            if LABEL in row
            else point_text(row) or "no change"
            for row in self.rows()
        ]

    def table(self, scenario: Scenario) -> pd.DataFrame:
        """A row for each point. What a case leaves alone shows the scenario's own value."""
        own = {path: _own_value(scenario, path) for path in self.paths}
        rows = [[as_cell(value) for value in (own | row).values()] for row in self.rows()]
        return pd.DataFrame(rows, columns=list(self.paths))

    def options(self) -> dict[str, Any]:
        """The command-line options that ask for it."""
        options = {"vary": vary_options(self.grid), "cases": self.cases and _CASES_FILE}
        return {name: value for name, value in options.items() if value}

    def inputs(self) -> dict[str, str]:
        """The file that its options name."""
        if not self.cases:
            return {}
        rows = [
            {guarded(path): _written(value) for path, value in case.items()} for case in self.cases
        ]
        table = pd.DataFrame(rows, dtype=object)
        return {_CASES_FILE: table.to_csv(index=False, lineterminator="\n")}


def _written(value: Any) -> Any:
    return guarded(str(value).lower() if isinstance(value, bool) else as_cell(value))


def _own_value(scenario: Scenario, path: str) -> Any:
    with suppress(InputError):
        first, *others = scenario.values_at(path).values()
        return first if all(other == first for other in others) else None


def _rows_of(cases: Cases) -> list[Point]:
    if isinstance(cases, str | os.PathLike):
        table = read_table(Path(cases), known=_is_heading)
    elif isinstance(cases, pd.DataFrame):
        table = frame_table(cases, "cases")
    else:
        return [plain(case) for case in cases]
    if not len(table):
        raise InputError.at(table.label, "has no cases. Add a row for each, below the headers.")
    paths = [header for header in table.headers if header != LABEL]
    return list(table.rows(paths, text=[LABEL] * (LABEL in table.headers)).values())


def _is_heading(text: str) -> bool:
    return bool(re.fullmatch(r"""[a-z_]+(\.("[^"]*"|[^,;\t.]+))*""", text))
