"""A fingerprint of a user's class, which changes with any edit that could change its numbers."""

import inspect
from types import CodeType
from typing import Any

from ...agents.classes import base_of, fields, lineage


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
