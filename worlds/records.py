"""State that is declared once and held in each engine's own way.

A record type is a class with annotated fields: `float`, `int`, `bool` or another record. The
fast engine holds its records as rows of a structured array. The Mesa engine copies the same rows
into plain objects, which Python reads many times faster.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from types import SimpleNamespace
from typing import Any, TypeVar, get_type_hints

import numpy as np
from numpy.typing import NDArray

from ..agents.rules.engines import rule

Floats = NDArray[np.float64]
Record = TypeVar("Record")
State = TypeVar("State", bound=tuple)

_STORAGE = {float: np.float64, int: np.int64, bool: np.bool_}


@cache
def _dtype(record: type) -> np.dtype:
    hints = get_type_hints(record)
    fields = [(name, _STORAGE.get(kind) or _dtype(kind)) for name, kind in hints.items()]
    return np.dtype(fields, align=True)


def records(record: type[Record], rows: Iterable[Mapping[str, float]]) -> Sequence[Record]:
    """A structured array with these rows. A field that a row leaves out is 0."""
    rows = list(rows)
    table: Any = np.zeros(len(rows), _dtype(record))
    for index, row in enumerate(rows):
        for field, value in row.items():
            table[field][index] = value
    return table


def floats(values: Iterable[float]) -> Any:
    """A flat array of real numbers."""
    return np.array(list(values), np.float64)


def integers(values: Iterable[int]) -> Any:
    """A flat array of whole numbers."""
    return np.array(list(values), np.int64)


def fields_of(table: Any) -> list[dict[str, Any]]:
    """The rows of a structured array, as dictionaries of Python numbers."""
    names = table.dtype.names
    rows = zip(*(_listed(table[name]) for name in names), strict=True)
    return [dict(zip(names, row, strict=True)) for row in rows]


def _listed(array: Any) -> list[Any]:
    if array.dtype.names is None:
        return array.tolist()
    return [SimpleNamespace(**row) for row in fields_of(array)]


def thawed(state: State, **ready: Any) -> State:
    """A named tuple of arrays as the Mesa engine holds it: in lists of numbers and plain objects.

    Fields in `ready`, such as lists of agents, are taken as given. A `pool` stays an array, since
    compiled code draws from it.
    """

    def thaw(field: str, value: Any) -> Any:
        if isinstance(value, tuple):
            return thawed(value)
        if field == "pool" or not isinstance(value, np.ndarray):
            return value
        return _listed(value)

    return _rebuilt(state, lambda field, value: ready.get(field) or thaw(field, value))


def copied(state: State) -> State:
    """A named tuple of arrays with arrays of its own, for a kernel to change."""

    def copy(_: str, value: Any) -> Any:
        if isinstance(value, tuple):
            return copied(value)
        return value.copy() if isinstance(value, np.ndarray) else value

    return _rebuilt(state, copy)


@rule
def restore(array: Any, opening: Any) -> None:
    """Copy one array over another, in a kernel."""
    for index in range(len(array)):
        array[index] = opening[index]


def _rebuilt(state: Any, change: Callable[[str, Any], Any]) -> Any:
    return state._make(map(change, state._fields, state))
