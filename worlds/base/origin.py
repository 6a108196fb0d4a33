"""Where a scenario was read from."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ...core.errors import Problem
from ..inputs.paths import Location, format_path
from ..inputs.reading import Reading


class Origin(NamedTuple):
    """Where a scenario came from, for messages and for the files that it names."""

    label: str = "scenario"
    folder: Path = Path()
    # Says where in a table a location was read from, if it was.
    cell: Callable[[Location], str | None] | None = None
    # What was wrong in those tables, to be reported with whatever else is.
    problems: tuple[Problem, ...] = ()
    reading: Reading = Reading()
    is_copy: bool = False  # of a scenario that has been checked, with some values changed

    def place(self, location: Location) -> str:
        """The file, and the key or cell, that a message should name."""
        cell = self.cell(location) if self.cell else None
        return cell or ": ".join(filter(None, [self.label, format_path(location)]))
