"""What the simulator makes of a user's class: its fields, its decisions and its slips."""

import difflib
import inspect
from collections.abc import Iterator
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from ..core.decisions import METHODS
from ..core.errors import InputError

Class = TypeVar("Class", bound=type)

_NUMBERS = {"float": float, "int": int, "bool": bool}
_NEAR = 0.86  # "choose_orders" and "steps" are near a method's name, and "stop" is not


def compiled(kind: Class) -> Class:
    """Put a subclass of an agent on the fast engine.

    Its annotated fields are its state. Each is a `float`, an `int`, a `bool` or a list of floats
    of fixed length, and starts each replication at its default. Its methods are compiled when
    they are first asked, and what cannot be compiled then raises `InputError` with its line.

    Parameters
    ----------
    kind
        A subclass of `Supplier`, `Firm`, `Defender` or `Attacker`, without an `__init__`.

    Returns
    -------
    type
        The class itself, marked for good, and so in every scenario that has it. The Mesa engine
        (`engine="mesa"`) still runs it as Python.
    """
    if not base_of(kind):
        raise InputError.at("compiled", "takes a subclass of Supplier, Firm, Defender or Attacker.")
    if start := members(kind).get("__init__"):
        raise InputError.at(
            _place(kind, start),
            "is not run on the fast engine. Declare each field with its first value, "
            "as in `outlook: float = 10.0`.",
        )
    kind._is_compiled = True  # pyright: ignore[reportAttributeAccessIssue]
    for name, hint in _hints(kind).items():
        if _opening(kind, name, hint) is None:
            del kind._is_compiled  # pyright: ignore[reportAttributeAccessIssue]
            raise InputError.at(
                f"{kind.__name__}.{name}",
                "cannot be compiled. A field is a float, an int or a bool with a default of that "
                "type, or a list of floats with one, as in `sales: list[float] = [0.0] * 8`.",
            )
    return kind


def is_compiled(kind: type) -> bool:
    """Whether a class itself is marked as `compiled`. Its subclasses are not."""
    return "_is_compiled" in vars(kind)


def base_of(kind: object) -> Any:
    """The one of the four kinds that a class extends, or `None`."""
    from .base import KINDS  # Mesa is slow to import, and loading a scenario does without it.

    return next((b for b in KINDS if isinstance(kind, type) and issubclass(kind, b)), None)


def lineage(kind: type) -> list[type]:
    """A class and those of its ancestors that are the user's, nearest first."""
    ours = base_of(kind).__mro__
    return [each for each in kind.__mro__ if each not in ours]


def members(kind: type) -> dict[str, Any]:
    """The methods and values that the user gave a class."""
    return {name: value for each in reversed(lineage(kind)) for name, value in vars(each).items()}


def fields(kind: type) -> dict[str, Any]:
    """The annotated fields that hold numbers, with their defaults. A list is given as a tuple."""
    openings = {name: _opening(kind, name, hint) for name, hint in _hints(kind).items()}
    return {
        name: value
        for name, value in openings.items()
        if value is not None and (is_compiled(kind) or name in members(kind))
    }


def constants(kind: type) -> dict[str, float]:
    """The numbers of a class that are not fields, and so cannot be set from outside."""
    numbers = {n: value for n, value in members(kind).items() if isinstance(value, int | float)}
    declared = fields(kind)
    return {n: value for n, value in numbers.items() if n[0] != "_" and n not in declared}


def _hints(kind: type) -> dict[str, str]:
    hints = {
        name: hint.__name__ if isinstance(hint, type) else str(hint)
        for each in reversed(lineage(kind))
        for name, hint in inspect.get_annotations(each).items()
    }
    return {name: hint for name, hint in hints.items() if "ClassVar" not in hint}


def _opening(kind: type, name: str, hint: str) -> Any:
    default = members(kind).get(name, 0)
    if number := _NUMBERS.get(hint):
        return like(number(), default)
    return like((), default) if is_compiled(kind) else None


def like(model: Any, value: Any) -> Any:
    """A value in the type of a field that holds `model`, or `None` if it does not fit."""
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if isinstance(model, tuple):
        is_list = isinstance(value, list | tuple) and all(isinstance(n, Real) for n in value)
        return tuple(map(float, value)) if is_list else None
    if not isinstance(value, int | float):
        return None
    if isinstance(model, float):
        return float(value)
    return type(model)(value) if abs(value) <= 2**53 and type(model)(value) == value else None


def decisions(kind: type) -> list[str]:
    """The methods of the simulator's that a class overrides."""
    own, base = members(kind), base_of(kind)
    return [m for m in METHODS if m in own and hasattr(base, m) and not _is_helper(kind, m)]


def _is_helper(kind: type, method: str) -> bool:
    """Whether a class written for release 0.1 has a use of its own for a newer method's name."""
    if method not in ("step", "choose_sources", "allocate"):
        return False
    own, usual = members(kind), inspect.signature(getattr(base_of(kind), method))
    try:
        inspect.signature(own[method]).bind(*usual.parameters)
    except TypeError:
        return True
    others = (each for name, each in own.items() if name != method and inspect.isfunction(each))
    is_called = any(method in each.__code__.co_names for each in others)
    return method == "step" and is_called and not is_compiled(kind)


def slips(kind: type) -> Iterator[tuple[str, str]]:
    """The methods that look like decisions and will never be asked, each with a message."""
    base, asked = base_of(kind), decisions(kind)
    known = [method for method in METHODS if hasattr(base, method)]
    functions = {name: each for name, each in members(kind).items() if inspect.isfunction(each)}
    used = {name for each in functions.values() for name in each.__code__.co_names}
    for name, function in functions.items():
        if name in asked or name.startswith("_"):
            continue
        place = _place(kind, function)
        if name in known:
            usual = ", ".join(inspect.signature(getattr(base, name)).parameters)
            mend = f"To have it called, write {name}({usual}) and do not call it yourself."
            yield place, f"is taken for a helper of your own, so the simulator leaves it. {mend}"
        elif name in METHODS:
            yield place, f"is never asked of a {base.__name__}, which has {', '.join(known)}."
        elif name not in used and (near := difflib.get_close_matches(name, known, 1, _NEAR)):
            yield place, f'is never called. Did you mean "{near[0]}"?'


def _place(kind: type, function: Any) -> str:
    code = function.__code__
    return f"{code.co_filename}, line {code.co_firstlineno}: {kind.__name__}.{code.co_name}"
