"""From the text of arguments and options to scenarios and values."""

import re
from typing import Any

from ..worlds import InputError, Scenario, load
from ..worlds.inputs.documents import parse_value

# The path ends at the first = that is not inside a quoted name.
_ASSIGNMENT = re.compile(r'((?:"[^"]*"|[^=])+)=(.*)', re.DOTALL)


def split_assignment(option: str, text: str) -> tuple[str, str]:
    """The two sides of `PATH=VALUE`."""
    match = _ASSIGNMENT.fullmatch(text)
    if not match:
        raise InputError.at(
            f"{option} {text}", "needs a path, = and a value, as in firms.store.demand=20."
        )
    return match[1].strip(), match[2].strip()


def scenario_from(name: str, settings: list[str] | None) -> Scenario:
    """The scenario that a command names, with its `--set` values."""
    values: dict[str, Any] = {}
    for setting in settings or ():
        path, text = split_assignment("--set", setting)
        values[path] = parse_value(text)
    return load(name, values)
