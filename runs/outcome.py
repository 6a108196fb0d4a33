"""What the result of every command offers, so that one piece of code prints or stores any."""

import re
import shlex
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from html import escape
from typing import Any, ClassVar, NamedTuple, ParamSpec, Self, TypeVar

import pandas as pd
import tomli_w

from ..core.errors import Problem, collected_warnings
from ..core.formatting import notebook_html
from ..worlds import Scenario
from ..worlds.base.catalog import SCENARIO_FILE
from ..worlds.base.custom_agents import CustomAgents


class DisplayTable(NamedTuple):
    """A short table for people to read, whose cells are finished text."""

    title: str
    table: pd.DataFrame
    note: str = ""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Answer(ABC):
    """The result of a command, with all that it takes to repeat it."""

    command: ClassVar[str]
    # Whether its folder keeps the checkpoint, for a later run that shares some of its points.
    keeps_checkpoint: ClassVar[bool] = False

    seed: int
    # The command's other options that bear on the numbers, by their names on the command line.
    # A list stands for an option that is given several times, and `True` for a flag.
    options: Mapping[str, Any] = field(default_factory=dict)
    # What was said while it was being made.
    cautions: tuple[Problem, ...] = ()

    @property
    def warnings(self) -> list[str]:
        """All that its reader should be warned of, from loading and from running."""
        return list(dict.fromkeys(map(str, self._problems())))

    def _problems(self) -> list[Problem]:
        return list(self.cautions)

    def warned_of(self, problems: Iterable[Problem]) -> Self:
        """The same result, with more warnings."""
        cautions = tuple(dict.fromkeys([*self.cautions, *problems]))
        return self if cautions == self.cautions else replace(self, cautions=cautions)

    @property
    @abstractmethod
    def title(self) -> str:
        """What it is about, as a heading."""

    @abstractmethod
    def findings(self) -> list[str]:
        """What was found, in a few plain sentences."""

    @abstractmethod
    def display_tables(self) -> list[DisplayTable]:
        """The key figures, for the terminal and the report."""

    @abstractmethod
    def document(self) -> dict[str, Any]:
        """What `--json` prints."""

    @abstractmethod
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables of its results folder, by file name. `summary.csv` is always among them."""

    def exhibits(self) -> list[DisplayTable]:
        """Another name for `display_tables`."""
        return self.display_tables()

    def inputs(self) -> dict[str, str]:
        """The text of each file that `command_line` names. Its results folder holds them."""
        return {}

    def arguments(self) -> list[str]:
        """What stands between the command and its options."""
        return [name for name in self.inputs() if name.endswith(".toml")]

    def subject(self) -> dict[str, Any]:
        """What the manifest records of what was run."""
        return {}

    def files(self) -> dict[str, str]:
        """The text files of its results folder."""
        return self.inputs()

    def command_line(self) -> str:
        """The command that repeats the result, in a folder that holds its `inputs`."""
        options = {
            **self.options,
            **self.class_options(),
            **({"seed": self.seed} if self.is_random() else {}),
        }
        return _quoted(["supplyshock", self.command, *self.arguments(), *_flags(options)])

    def class_options(self) -> dict[str, list[str]]:
        """The options that name the user's classes, which no file of its folder does."""
        return {}

    def is_random(self) -> bool:
        """Whether the seed bears on the result, so that its command takes `--seed`."""
        return True

    def __repr__(self) -> str:
        tables = (f"{e.title}\n{e.table.to_string(index=False)}" for e in self.display_tables())
        return "\n\n".join(["\n".join(self.findings()), *tables])

    def _repr_html_(self) -> str:
        parts = [f"<p>{escape(' '.join(self.findings()))}</p>"]
        for title, table, note in self.display_tables():
            parts += [f"<h4>{escape(title)}</h4>", table.to_html(index=False), escape(note)]
        return notebook_html("".join(parts))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Outcome(Answer):
    """The answer of a command that runs a scenario."""

    scenario: Scenario

    @property
    def title(self) -> str:
        return self.scenario.title or self.scenario.label

    def _problems(self) -> list[Problem]:
        return [*self.scenario.all_warnings(), *self.cautions]

    def inputs(self) -> dict[str, str]:
        return {SCENARIO_FILE: self._scenario_text}

    @cached_property
    def _scenario_text(self) -> str:
        return tomli_w.dumps(self.scenario.document())

    def subject(self) -> dict[str, Any]:
        scenario = self.scenario
        classes = {"agents": self.class_options()} if self.custom_agents().patterns else {}
        return {
            "scenario": scenario.document(),
            "reading_warnings": scenario.reading_warnings,
            **classes,
        }

    def custom_agents(self) -> CustomAgents:
        """The classes that were run."""
        return self.scenario.custom_agents

    def class_options(self) -> dict[str, list[str]]:
        return self.custom_agents().options(self.scenario)


Arguments = ParamSpec("Arguments")
Result = TypeVar("Result", bound=Answer)


def keeps_warnings(command: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Marks the function of a command, so that its result keeps each `warn` of its run."""

    @wraps(command)
    def keeping(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        with collected_warnings() as heard:
            return command(*arguments, **options).warned_of(heard)

    return keeping


def _quoted(words: Sequence[str]) -> str:
    """A command for this platform's shell. That of Windows knows no single quotes."""
    if sys.platform != "win32":
        return shlex.join(words)
    # A quote is doubled, and so are the backslashes before it or before the closing one.
    escaped = (re.sub(r'(\\*)("|\Z)', lambda m: 2 * m[1] + m[2] * 2, word) for word in words)
    return " ".join(
        word if re.fullmatch(r"[\w.:=+/-]+", word) else f'"{safe}"'
        for word, safe in zip(words, escaped, strict=True)
    )


def _flags(options: Mapping[str, Any]) -> Iterator[str]:
    for name, given in options.items():
        for value in given if isinstance(given, list | tuple) else [given]:
            if value is not None and value is not False:
                yield f"--{name.replace('_', '-')}"
                yield from [] if value is True else [str(value)]
