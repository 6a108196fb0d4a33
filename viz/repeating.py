"""The command and the scenario files that repeat a result."""

import shlex
from collections.abc import Iterator, Mapping
from functools import singledispatch
from typing import Any, NamedTuple

import tomli_w

from ..runs.outcome import Outcome


class Recipe(NamedTuple):
    """How to get a result again."""

    command: str
    seed: int
    files: Mapping[str, str]  # the text of each scenario that the command names


@singledispatch
def recipe(outcome: Outcome) -> Recipe:
    """The recipe of a result of one scenario. Other kinds register their own."""
    files = {"scenario.toml": tomli_w.dumps(outcome.scenario.document())}
    options = {**outcome.options, "seed": outcome.seed}
    return Recipe(command_line(outcome.command, *files, options=options), outcome.seed, files)


def command_line(*words: str, options: Mapping[str, Any]) -> str:
    """A command as one would type it."""
    return shlex.join(["supplyshock", *words, *_flags(options)])


def _flags(options: Mapping[str, Any]) -> Iterator[str]:
    for name, given in options.items():
        for value in given if isinstance(given, list | tuple) else [given]:
            if value is not None and value is not False:
                yield f"--{name.replace('_', '-')}"
                yield from [] if value is True else [str(value)]
