"""From the text of arguments and options to scenarios and values."""

import re
import warnings
from typing import Any

from .. import worlds
from ..core.errors import HEADERS_READ, InputError, InputWarning, collected_warnings, is_note, warn
from ..worlds.inputs.documents import parse_value
from .classes import classes_from
from .terminal import tell

# The path ends at the first = that is not inside a quoted name.
_ASSIGNMENT = re.compile(r'((?:"[^"]*"|[^=])+)=(.*)', re.DOTALL)
_LIKE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{2}0")


def split_assignment(option: str, text: str) -> tuple[str, str]:
    """The two sides of `PATH=VALUE`."""
    match = _ASSIGNMENT.fullmatch(text)
    if not match:
        raise InputError.at(
            f"{option} {text}", "needs a path, = and a value, as in firms.store.demand=20."
        )
    if match[1].endswith(".") and "=" in match[2].partition("{")[0]:
        mend = (
            f"Put a name with = in quotes, and quote the whole: {option} 'firms.\"=x\".demand=2'."
        )
        raise InputError.at(f"{option} {text}", f"has its = straight after a dot. {mend}")
    return match[1].strip(), match[2].strip()


def scenario_from(
    name: str, settings: list[str] | None, agents: list[str] | None = None
) -> "worlds.Scenario":
    """The scenario that a command runs. How its headers were taken is left for `check` to say."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", f".*: {HEADERS_READ} ", InputWarning)
        scenario = loaded_aloud(name, settings, agents)
    if any(map(is_note, scenario.reading_warnings)):
        tell(f"To see how the headers of {name} were read, use `supplyshock check`.", "dim")
    return scenario


def loaded_aloud(
    name: str, settings: list[str] | None, agents: list[str] | None = None
) -> "worlds.Scenario":
    """A scenario with its `--set` values and its `--agent` classes, and with every warning."""
    values: dict[str, Any] = {}
    for setting in settings or ():
        path, text = split_assignment("--set", setting)
        values[path] = parse_value(text)
        if _LIKE_THOUSANDS.fullmatch(text):
            mend = f"If the point marks thousands, write {text.replace('.', '')}."
            warn(f"--set {path}", f"{text} is read as {values[path]:g}. {mend}")
    return (
        _with_classes(name, values, classes_from(agents)) if agents else worlds.load(name, values)
    )


def _with_classes(name: str, values: dict[str, Any], classes: dict[str, Any]) -> "worlds.Scenario":
    """A value for a class's field can be set only once the scenario has the class."""
    from ..agents.classes import base_of, constants, fields
    from ..worlds.base.custom_agents import MISSING_CLASSES

    kinds = filter(base_of, classes.values())
    own = {name for kind in kinds for name in fields(kind) | constants(kind)}
    late = {path: values.pop(path) for path in list(values) if path.rpartition(".")[2] in own}
    with collected_warnings(quiet=True) as heard:
        scenario = worlds.load(name, values)
    for problem in (each for each in heard if each.place != MISSING_CLASSES):
        warn(*problem)
    scenario = scenario.with_agents(classes)
    return scenario.with_values(late) if late else scenario


def factors_from(options: list[str] | None) -> dict[str, Any]:
    """The values or the range that `--vary` gives each path."""
    from ..runs.experiments.factors import parse_factor

    factors: dict[str, Any] = {}
    for option in options or ():
        path, text = split_assignment("--vary", option)
        if path in factors:
            raise InputError.at(f"--vary {path}", "is given twice. List its values once.")
        factors[path] = parse_factor(path, text)
    return factors


def workers_from(cores: int | None, cluster: str | None) -> int | str | None:
    """Where `--workers` or `--cluster` says to run."""
    if cores and cluster:
        raise InputError.at(
            "--workers", "counts this machine's cores, and a cluster has its own. Give only one."
        )
    return cores if cluster is None else cluster
