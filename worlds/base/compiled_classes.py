"""Tells a world's records which agents have classes, and gives the compiled ones their fields."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from ...agents.base import Agent
from ...agents.classes import decisions, fields, is_compiled, members
from ...agents.custom import combined_class
from ...core.decisions import BLUEPRINTS, METHODS, Blueprint, Field, name_key
from ...core.records import State, copied, records
from .class_digest import class_digest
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
