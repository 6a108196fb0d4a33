"""Changes to a network that have a price, among which `harden` chooses."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from ...core.errors import InputError, Problem, collected_warnings, suggestion
from ..inputs.paths import Document, Location, format_path, split_path
from ..inputs.specs import Amount, Finding, Spec


class OptionSpec(Spec):
    """A change that could be bought. It has no effect until `harden` chooses it."""

    cost: Amount
    """What it costs in each period."""
    set: dict[str, Any]
    """The values that it changes, by dotted path, as for `--set`."""

    def problems(self) -> Iterable[Finding]:
        if not self.set:
            mend = "Give a path and its value, as in { 'sites.Brno.recovery_time' = 3 }."
            yield ("set",), f"is empty. {mend}"
        for path, value in self.set.items():
            if value is None:
                yield ("set", path), "has no value. Give one."
            elif path.partition(".")[0] == "options":
                yield ("set", path), "changes an option. Set the scenario's own keys."

    def values_in(self, document: Document) -> dict[str, Any]:
        """Its values by path, for a scenario's document."""
        values = {}
        for path, value in self.set.items():
            keys = split_path(path)
            is_nested = keys == [path] and isinstance(value, Mapping)
            values.update(
                _leaves((path,), value, document.get(path)) if is_nested else {path: value}
            )
        return values


def _leaves(here: Location, value: Any, old: Any) -> Iterator[tuple[str, Any]]:
    """TOML reads a path without quotes as tables in tables, which must not replace the old ones."""
    if isinstance(value, Mapping) and isinstance(old, Mapping) and "kind" not in value:
        for key, inner in value.items():
            yield from _leaves((*here, key), inner, old.get(key))
    else:
        yield format_path(here), value


def problems_of_options(scenario: Any) -> list[Problem]:
    """What goes wrong if each of a network's options is taken by itself."""
    return [problem for name in scenario.options or () for problem in _problems(scenario, name)]


def with_options(scenario: Any, names: Collection[str]) -> Any:
    """A network with some of its options in effect. They are then no longer on offer."""
    for name in names:
        scenario = _with_option(scenario, name)
    left = {name: each.model_dump() for name, each in scenario.options.items() if name not in names}
    with collected_warnings(quiet=True):
        return scenario.with_values({"options": left or None})


def without_ruled_out(scenario: Any) -> Any:
    """A network without the options that no longer fit it, so that it can be loaded again."""
    ruled_out = [name for name in scenario.options or () if _problems(scenario, name)]
    if not ruled_out:
        return scenario
    with collected_warnings(quiet=True):
        return scenario.with_values({format_path(("options", name)): None for name in ruled_out})


def _problems(scenario: Any, name: str) -> tuple[Problem, ...]:
    try:
        _with_option(scenario, name)
    except InputError as error:
        return error.problems
    return ()


def _with_option(scenario: Any, name: str) -> Any:
    try:
        with collected_warnings(quiet=True):
            changed = scenario.with_values(scenario.options[name].values_in(scenario.document()))
    except InputError as error:
        texts = [str(each).removeprefix(f"{scenario.label}: ") for each in error.problems]
    else:
        # A path makes a site's table if there is none, so a slip in its name would do nothing.
        known = changed.places().sites
        new = [site for site in changed.sites or () if site not in (scenario.sites or ())]
        unknown = (site for site in new if site not in known)
        texts = [f'no stage is at the site "{n}". {suggestion(n, known)}' for n in unknown]
        if not texts:
            return changed
    raise InputError(*(scenario.problem(("options", name, "set"), text) for text in texts))
