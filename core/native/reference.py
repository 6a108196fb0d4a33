"""A world's state as Python hands it to a kernel: a row of addresses and numbers."""

import ctypes
from array import array
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numba import from_dtype, typeof, types
from numba.np.numpy_support import as_dtype

from ..records import rebuilt
from .layout import RowsType, StateType


class Reference:
    """A named tuple of arrays, numbers, references and such tuples, as a kernel takes it.

    A call of a kernel makes one for each named tuple, which takes longer than a small kernel runs.
    So code that makes thousands of calls keeps its references, and hands those in.
    """

    def __init__(self, state: Any) -> None:
        self._state, self._words, self._rooms = state, array("q"), ()
        self._numba_type_ = _type_of(_write(state, self._words))

    def __reduce__(self) -> tuple[Any, ...]:
        return Reference, (self.state(),)

    @property
    def address(self) -> int:
        """Where a kernel finds the words."""
        return self._words.buffer_info()[0]

    def spare(self, lengths: Mapping[str, int]) -> "Reference":
        """A state like it, with new tables that a kernel has yet to fill, as `restore` does.

        Those are all its tables of records, and any other that is given a length.
        """
        words, places, used = self._words[:], [], 0
        for name, (at, dtype) in _tables(self._numba_type_).items():
            if name in lengths or dtype.names:
                places.append((at, used))
                words[at + 1] = lengths.get(name, words[at + 1])
                used += words[at + 1] * dtype.itemsize
        room = np.empty(used, np.uint8)
        address, other = room.ctypes.data, object.__new__(Reference)
        for at, offset in places:
            words[at] = address + offset
        vars(other).update(vars(self), _words=words, _rooms=(*self._rooms, room))
        return other

    def length(self, name: str) -> int:
        """Of a table."""
        return self._words[_tables(self._numba_type_)[name][0] + 1]

    def table(self, name: str) -> Any:
        """A copy of a table, as it is now."""
        at, dtype = _tables(self._numba_type_)[name]
        address, count = self._words[at : at + 2]
        return np.ndarray(
            count, dtype, bytearray(ctypes.string_at(address, count * dtype.itemsize))
        )

    def state(self) -> Any:
        """The named tuple, with copies of its tables."""

        def present(name: str, value: Any) -> Any:
            if isinstance(value, tuple):
                return rebuilt(value, present)
            return self.table(name) if name in _tables(self._numba_type_) else value

        return rebuilt(self._state, present)


def _write(state: Any, words: array) -> tuple[Any, ...]:
    """Add a tuple's words, and give its class, then each field's form and first word."""
    forms: list[Any] = [type(state)]
    first = len(words)
    for value in state:
        at = len(words) - first
        if isinstance(value, np.ndarray):
            assert value.flags.c_contiguous
            form = value.dtype, value.ndim
            words.extend((value.ctypes.data if value.size else 0, *value.shape))
        elif isinstance(value, Reference):
            form = value._numba_type_
            words.extend(value._words)
        elif isinstance(value, tuple):
            form = _write(value, words)
        else:
            form = type(value)
            is_real = isinstance(value, float)
            words.append(int(np.float64(value).view(np.int64) if is_real else value))
        forms.append((form, at))
    return tuple(forms)


@cache
def _type_of(form: Any) -> Any:
    if isinstance(form, StateType):
        return form
    if isinstance(form, type):
        return typeof(form())
    if isinstance(form[0], np.dtype):
        dtype, dimensions = form
        if dimensions == 1 and dtype != np.float64:
            return RowsType(from_dtype(dtype))
        return types.Array(from_dtype(dtype), dimensions, "C")
    fields = zip(form[0]._fields, form[1:], strict=True)
    return StateType(tuple((name, _type_of(each), at) for name, (each, at) in fields))


@cache
def _tables(state: StateType) -> dict[str, tuple[int, Any]]:
    """By the name of each table: the word that holds its address, and its kind of row."""
    return {name: (at, as_dtype(row)) for name, at, row in state.tables()}
