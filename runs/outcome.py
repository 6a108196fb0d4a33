"""What the result of every command offers, so that one piece of code prints or stores any."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any, ClassVar, NamedTuple

import pandas as pd

from ..worlds import Scenario


class Exhibit(NamedTuple):
    """A short table for people to read, whose cells are finished text."""

    title: str
    table: pd.DataFrame
    note: str = ""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Outcome(ABC):
    """The result of a command, with all that it takes to repeat it."""

    command: ClassVar[str]

    scenario: Scenario
    seed: int
    # The command's other options that bear on the numbers, by their names on the command line.
    options: Mapping[str, Any] = field(default_factory=dict)

    @abstractmethod
    def findings(self) -> list[str]:
        """What was found, in a few plain sentences."""

    @abstractmethod
    def exhibits(self) -> list[Exhibit]:
        """The key figures, for the terminal and the report."""

    @abstractmethod
    def document(self) -> dict[str, Any]:
        """What `--json` prints."""

    @abstractmethod
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables of its results folder, by file name. `summary.csv` is always among them."""

    def __repr__(self) -> str:
        tables = (f"{e.title}\n{e.table.to_string(index=False)}" for e in self.exhibits())
        return "\n\n".join(["\n".join(self.findings()), *tables])

    def _repr_html_(self) -> str:
        # The classes keep a notebook from reading "$5 & $6" as mathematics.
        parts = [f"<p>{escape(' '.join(self.findings()))}</p>"]
        for title, table, note in self.exhibits():
            parts += [f"<h4>{escape(title)}</h4>", table.to_html(index=False), escape(note)]
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
