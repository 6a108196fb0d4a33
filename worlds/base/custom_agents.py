"""Which agents have classes of the user's, and the values that their fields start with."""

import inspect
import json
import sys
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ...agents.classes import base_of, constants, decisions, fields, like, slips
from ...core.errors import InputError, shown, suggestion, warn
from ...core.formatting import listed
from ..disruptions.kinds import matching
from ..inputs.paths import AGENT_GROUPS, Location, format_path, locate, split_path

AgentClasses = Mapping[str, type]

# The key between an agent's name and a field, for a field that shares its name with a key.
OWN = "agent"
# The place of the warning that a results folder was made with classes, which it does not hold.
MISSING_CLASSES = "--agent"


class CustomAgents(NamedTuple):
    """Classes by name or pattern, and fields by agent and name. No file ever holds one."""

    patterns: AgentClasses = {}
    values: Mapping[tuple[str, str], Any] = {}

    def classes(self, scenario: Any) -> dict[str, type]:
        """The class of each agent that has one. A name beats a pattern, or else the last wins."""
        found, names = {}, scenario.agents() if self.patterns else {}
        for pattern in sorted(self.patterns, key=names.__contains__):
            kind = self.patterns[pattern]
            found |= dict.fromkeys(_members(scenario, pattern, kind), kind)
        return found

    def joined(self, scenario: Any, classes: AgentClasses) -> "CustomAgents":
        """The same with more classes, which are checked against a scenario."""
        if not isinstance(classes, Mapping):
            mend = 'Give names with their classes, as in {"store": Smoother}.'
            raise InputError.at("agents", f"is {shown(classes)}. {mend}")
        for pattern, kind in classes.items():
            _check(scenario, pattern, kind)
        for kind in dict.fromkeys(classes.values()):
            if kind not in self.patterns.values():
                for place, message in [*slips(kind), *_unasked(scenario, kind)]:
                    warn(place, message)
        replaced = {name for each in classes.items() for name in _members(scenario, *each)}
        kept = {p: k for p, k in self.patterns.items() if p not in classes and p not in replaced}
        values = {key: value for key, value in self.values.items() if key[0] not in replaced}
        return CustomAgents({**kept, **classes}, values)

    def fields(self, name: str, kind: type) -> dict[str, Any]:
        """The values that an agent's fields start with."""
        return {field: self.values.get((name, field), each) for field, each in fields(kind).items()}

    def in_words(self) -> str:
        """What follows a scenario's label: " with Smoother", or nothing."""
        names = dict.fromkeys(kind.__name__ for kind in self.patterns.values())
        return f" with {listed(list(names))}" if names else ""

    def options(self, scenario: Any) -> dict[str, list[str]]:
        """The same on the command line, as `--agent` and `--set`."""
        classes = [f"{name}={_reference(kind)}" for name, kind in self.patterns.items()]
        values = [
            f"{format_path((scenario.group_of(name), name, OWN, field))}={json.dumps(value)}"
            for (name, field), value in self.values.items()
        ]
        return {"agent": classes, "set": values}

    def values_at(self, scenario: Any, path: str) -> dict[str, Any]:
        """The values of the fields that a dotted path names, each by its own path."""
        values = {}
        for place in self._located(scenario, path):
            name, field = str(place[1]), str(place[-1])
            values[format_path(place)] = self.fields(name, scenario.agent_classes[name])[field]
        return values

    def _located(self, scenario: Any, path: str) -> list[Location]:
        """The fields that a dotted path names, which are none if it names the scenario's keys."""
        classes = scenario.agent_classes
        if not classes or split_path(path)[0] not in AGENT_GROUPS:
            return []
        field = split_path(path)[-1]
        if not any(field in fields(kind) for kind in set(classes.values())):
            return []
        agents = {group: {n: {} for n in scenario.agents(group)} for group in AGENT_GROUPS}
        found = []
        for place in locate(agents, path):
            name, keys = str(place[1]), place[2:]
            is_key = field in type(getattr(scenario, str(place[0]))[name]).model_fields
            is_own = keys == (OWN, field) or (keys == (field,) and not is_key)
            if is_own and name in classes and field in fields(classes[name]):
                found.append(place)
        return found

    def assigned(
        self, scenario: Any, values: Mapping[str, Any]
    ) -> tuple["CustomAgents", dict[str, Any]]:
        """The same with the values that are for its fields, and the other values."""
        own, others = dict(self.values), {}
        for path, value in values.items():
            places = self._located(scenario, path)
            if not places:
                _refuse_untyped(scenario, path)
                others[path] = value
            for place in places:
                name, field = str(place[1]), str(place[-1])
                usual = fields(scenario.agent_classes[name])[field]
                own[name, field] = usual if value is None else like(usual, value)
                if own[name, field] is None:
                    mend = f"Give a value of the same type as its default, {shown(usual)}."
                    raise InputError.at(format_path(place), f"is {shown(value)}. {mend}")
        return CustomAgents(self.patterns, own), others


def _reference(kind: type) -> str:
    """A class as `--agent` names it. One from a notebook has to be put in a file first."""
    methods = (each for each in vars(kind).values() if inspect.isfunction(each))
    files = [each.__globals__.get("__file__") for each in methods]
    files.append(getattr(sys.modules.get(kind.__module__), "__file__", None))
    return f"{next(filter(None, files), 'FILE.py')}:{kind.__name__}"


def _members(scenario: Any, pattern: str, kind: type) -> list[str]:
    return list(matching(pattern, scenario.agents(base_of(kind).group)))


def _unasked(scenario: Any, kind: type) -> Iterator[tuple[str, str]]:
    """A class that overrides only the decisions of other worlds changes nothing."""
    if (by_group := scenario.rules.decisions) is None:
        return
    own, asked = decisions(kind), ["step", *by_group.get(base_of(kind).group, ())]
    if own and set(own).isdisjoint(asked):
        world, base = f"the {scenario.world} world", base_of(kind).__name__
        message = f"is never asked in {world}, where a {base} is asked only {listed(asked)}."
        yield f"{kind.__name__}.{own[0]}", message


def _refuse_untyped(scenario: Any, path: str) -> None:
    """A path to a number of a class that is no field."""
    keys = [key or "*" for key in split_path(path)] if scenario.agent_classes else []
    if len(keys) < 3 or keys[0] not in AGENT_GROUPS or keys[2:-1] not in ([], [OWN]):
        return
    group, field = keys[0], keys[-1]
    for name in matching(keys[1], scenario.agents(group)):
        kind, spec = scenario.agent_classes.get(name), getattr(scenario, group)[name]
        is_key = len(keys) == 3 and (field in type(spec).model_fields or field in spec.short_forms)
        if kind and not is_key and (value := constants(kind).get(field)) is not None:
            reason = f"is no field of {kind.__name__}: a field has the type float, int or bool"
            mend = f"Write it as `{field}: {type(value).__name__} = {value}`."
            raise InputError.at(path, f"{reason}. {mend}")


def _check(scenario: Any, pattern: str, kind: Any) -> None:
    names = scenario.agents()
    if not (hits := list(matching(str(pattern), names))):
        mend = suggestion(str(pattern), names)
        raise InputError.at("agents", f'no agent is named "{pattern}". {mend}')
    if not (base_of(kind) and _members(scenario, pattern, kind)):
        group = scenario.group_of(hits[0])
        raise InputError.at(
            "agents",
            f'"{hits[0]}" is one of the {group}. '
            f"Give a subclass of supplyshock.agents.{group[:-1].title()}.",
        )
