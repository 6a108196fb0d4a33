"""Tells a world's records which agents have classes, and gives the compiled ones their fields."""

import inspect
from collections.abc import Iterable, Mapping
from functools import cache
from types import CodeType
from typing import Any

from ...agents.base import Agent
from ...agents.classes import base_of, decisions, fields, is_compiled, lineage, members
from ...agents.custom import combined_class
from ...core.decisions import BLUEPRINTS, METHODS, Blueprint, Field, name_key
from ...core.records import State, copied, records
from .scenario import Scenario


def with_classes(state: State, scenario: Scenario, **tables: Mapping[str, type[Agent]]) -> State:
    """A world's state in which the scenario's classes are asked.

    `tables` have, for each table of agents, their names in order and the world's classes of them.
    """
    if not scenario.agent_classes:
        return state
    changed: Any = copied(state)
    values, code_of = [], cache(_code)
    for table, built_ins in tables.items():
        for own, (name, built_in) in zip(
            getattr(changed, table)["own"], built_ins.items(), strict=True
        ):
            if kind := scenario.agent_classes.get(name):
                own["methods"], own["name"] = _bits(kind), name_key(name)
                if is_compiled(kind):
                    own["code"], own["first_field"] = code_of(kind, built_in), len(values)
                    values += _numbers(scenario.custom_agents.fields(name, kind).values())
    return changed._replace(fields=records(Field, ({"value": value} for value in values)))


def _bits(kind: type) -> int:
    return sum(1 << METHODS.index(method) for method in decisions(kind))


def _numbers(values: Iterable[Any]) -> list[float]:
    return [each for value in values for each in (value if isinstance(value, tuple) else [value])]


def _code(kind: type[Agent], built_in: type[Agent]) -> int:
    """The key of a class as it is now, with the helpers and constants that it names."""
    combined = combined_class(kind, built_in)
    usual = {method: getattr(combined, method) for method in METHODS if hasattr(combined, method)}
    code = int(class_digest(kind, built_in.__name__)[:15], 16)
    own = {n: v for n, v in members(kind).items() if not (n in fields(kind) or n.endswith("__"))}
    BLUEPRINTS[code] = Blueprint(combined, usual | own, fields(kind))
    return code


def class_digest(kind: type, *more: object) -> str:
    """A digest of all that a compiled class's numbers depend on."""
    from ...core.native.cache import reachable_digest

    parts = [base_of(kind).__name__, kind.__name__, fields(kind), *more]
    for name, value in (pair for each in _layers(kind) for pair in each.items()):
        parts += [name, getattr(value, "fget", getattr(value, "__func__", value))]
    return reachable_digest(lambda: None, *parts, *_far_off(parts))


def _far_off(parts: list[Any]) -> list[Any]:
    """What only a user's code reaches: keyword defaults, and values in modules at any depth."""
    waiting, seen, found = [(each, frozenset[str]()) for each in parts], set(), []
    while waiting:
        value, names = waiting.pop()
        if (id(value), names) in seen:
            continue
        seen.add((id(value), names))
        if inspect.isfunction(value):
            names = _names_in(value.__code__)
            named = [value.__globals__[name] for name in sorted(names & value.__globals__.keys())]
            named += [cell.cell_contents for cell in value.__closure__ or ()]
            found.append(value.__kwdefaults__)
            waiting += [(each, names) for each in named]
        elif inspect.ismodule(value) and value.__name__ not in ("math", "numpy"):
            named = [vars(value)[name] for name in sorted(names & vars(value).keys())]
            found += named
            waiting += [(each, names) for each in named]
    return found


def _names_in(code: CodeType) -> frozenset[str]:
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return frozenset(code.co_names).union(*inner)


def _layers(kind: type) -> list[dict[str, Any]]:
    return [
        {name: value for name, value in vars(each).items() if not name.endswith("__")}
        for each in reversed(lineage(kind))
    ]
