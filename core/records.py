"""State that is declared once and held in each engine's own way.

A record type is a class with annotated fields: `float`, `int`, `bool` or another record. The
fast engine holds its records as rows of a structured array. The Mesa engine copies the same rows
into plain objects, which Python reads many times faster.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from types import SimpleNamespace
from typing import Annotated, Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Record = TypeVar("Record")
Value = TypeVar("Value")
State = TypeVar("State", bound=tuple)

# A field of this type bears on no later period: it is a total, or is written before it is read.
# Every other field is state, which must match before two runs count as having the same future.
Report = Annotated[Value, "report"]

_STORAGE = {float: np.float64, int: np.int64, bool: np.bool_}


@cache
def _dtype(record: type) -> Any:
    hints = get_type_hints(record)
    fields = [(name, _STORAGE.get(kind) or _dtype(kind)) for name, kind in hints.items()]
    return np.dtype(fields, align=True)


def state_fields(record: type, whole: type, offset: int = 0) -> Iterator[tuple[type, int]]:
    """The type and offset of each field that is no `Report`. Records of type `whole` stay whole."""
    for name, kind in get_type_hints(record, include_extras=True).items():
        at = offset + _dtype(record).fields[name][1]
        if kind in _STORAGE or kind is whole:
            yield kind, at
        elif not hasattr(kind, "__metadata__"):
            yield from state_fields(kind, whole, at)


def blank(record: type[Record], count: int) -> Sequence[Record]:
    """A structured array in which every field is 0."""
    dtype = _dtype(record)
    table: Any = np.ndarray(count, dtype, np.zeros(count * dtype.itemsize, np.uint8))
    return table


def records(record: type[Record], rows: Iterable[Mapping[str, Any]]) -> Sequence[Record]:
    """A structured array with these rows. A field that a row leaves out is 0."""
    rows = list(rows)
    table = blank(record, len(rows))
    _fill(table, rows)
    return table


def _fill(table: Any, rows: list[Mapping[str, Any]]) -> None:
    for field in {field for row in rows for field in row}:
        if table[field].dtype.names:
            _fill(table[field], [row.get(field, {}) for row in rows])
        else:
            table[field] = [row.get(field, 0) for row in rows]


def as_records(record: type, objects: Sequence[Any]) -> Any:
    """A structured array with the plain fields that agents or other objects now have."""
    fields = [name for name, kind in _dtype(record).fields.items() if not kind[0].names]
    return records(record, ({name: getattr(each, name) for name in fields} for each in objects))


def floats(values: Iterable[float]) -> Any:
    """A flat array of real numbers."""
    return np.array(list(values), np.float64)


def integers(values: Iterable[int]) -> Any:
    """A flat array of whole numbers."""
    return np.array(list(values), np.int64)


def fields_of(table: Any) -> list[dict[str, Any]]:
    """The rows of a structured array, as dictionaries of Python numbers."""
    names = table.dtype.names
    rows = zip(*(as_list(table[name]) for name in names), strict=True)
    return [dict(zip(names, row, strict=True)) for row in rows]


def as_list(array: Any) -> list[Any]:
    """An array as a list of numbers, or of plain objects."""
    if array.dtype.names is None:
        return array.tolist()
    return [SimpleNamespace(**row) for row in fields_of(array)]


def as_objects(state: State, **ready: Any) -> State:
    """A named tuple of arrays as the Mesa engine holds it: in lists of numbers and plain objects.

    Fields in `ready`, such as lists of agents, are taken as given. A `pool` stays an array, since
    compiled code draws from it.
    """

    def convert(field: str, value: Any) -> Any:
        if isinstance(value, tuple):
            return as_objects(value)
        if field == "pool" or not isinstance(value, np.ndarray):
            return value
        return as_list(value)

    return rebuilt(state, lambda field, value: ready.get(field) or convert(field, value))


def copied(state: State) -> State:
    """A named tuple of arrays with arrays of its own, for a kernel to change."""

    def copy(_: str, value: Any) -> Any:
        if isinstance(value, tuple):
            return copied(value)
        if not isinstance(value, np.ndarray) or not value.size:
            return value
        return np.ndarray(value.shape, value.dtype, value.view(np.uint8).copy())

    return rebuilt(state, copy)


def tables_in(state: type, prefix: str = "") -> Iterator[tuple[str, type]]:
    """The path to each table of records or whole numbers in a named tuple, and its kind of row."""
    for name, kind in get_type_hints(state).items():
        if hasattr(kind, "_fields"):
            yield from tables_in(kind, f"{prefix}{name}.")
        elif get_origin(kind) is Sequence and get_args(kind)[0] is not float:
            yield prefix + name, get_args(kind)[0]


def word_of(record: type, path: str) -> int:
    """Where a field such as "book.first" lies among the words of a row. "" is the whole row."""
    if not path:
        return 0
    dtype, offset = _dtype(record), 0
    for name in path.split("."):
        dtype, at = dtype.fields[name]
        offset += at
    return offset // 8


def words_of(state: Any, number: int) -> Any:
    """One of the `tables_in` a state, as rows of 8-byte words, for a rule that serves any table.

    A kernel gets the table's own memory. A state that is held in other objects has such a method.
    """
    return state.words_of(number)


def restore(state: Any, opening: Any) -> None:
    """Copy one table over another, as far as both go; or all the tables of records in a tuple.

    A kernel does it as bytes. A state that is held in other objects has a method `become`.
    """
    if hasattr(state, "become"):
        state.become(opening)
    elif isinstance(state, tuple):
        for table, source in zip(state, opening, strict=True):
            if isinstance(table, tuple) or np.asarray(table).dtype.names:
                restore(table, source)
    else:
        state[: len(opening)] = opening[: len(state)]


def rebuilt(state: Any, change: Callable[[str, Any], Any]) -> Any:
    """A named tuple with what a function makes of each field's name and value."""
    return state._make(map(change, state._fields, state))
