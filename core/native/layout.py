"""How compiled code sees a world's state: one pointer, and tables that are a pointer and a length.

numba would pass a named tuple by value, as seven words for each array in it, into every rule.
That made compiling slow. Here a `Reference` holds the tuple's addresses and numbers in a row of
words, and a rule loads from that row only what it reads.
"""

import hashlib
import operator
from collections.abc import Iterator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

WORD: Any = ir.IntType(64)
_SLICE = types.slice2_type
_typing: Any = infer_global


class RowsType(types.IterableType):
    """A table of records or of whole numbers. Only a literal index counts from the end."""

    def __init__(self, row: Any) -> None:
        self.row = row
        super().__init__(f"rows_{_digest(row)}")

    @property
    def iterator_type(self) -> Any:
        return _CursorType(self)


class _CursorType(types.SimpleIteratorType):
    def __init__(self, rows: RowsType) -> None:
        self.rows = rows
        super().__init__(f"cursor({rows})", rows.row)


class StateType(types.Type):
    """A named tuple, as the address of its words. Each field has a type and a first word."""

    def __init__(self, fields: tuple[tuple[str, Any, int], ...]) -> None:
        self.fields = {name: (kind, at) for name, kind, at in fields}
        super().__init__(f"state_{_digest(fields)}")

    def tables(self, first: int = 0) -> Iterator[tuple[str, int, Any]]:
        """The name, first word and kind of row of each table, in the order of `tables_in`."""
        for name, (kind, at) in self.fields.items():
            if isinstance(kind, StateType):
                yield from kind.tables(first + at)
            elif isinstance(kind, RowsType):
                yield name, first + at, kind.row


def _digest(value: object) -> str:
    """A type is known by its name, which numba hashes and prints far too often to spell it out."""
    return hashlib.blake2b(repr(value).encode(), digest_size=8).hexdigest()


@register_model(StateType)
class _StateModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, WORD.as_pointer())


@register_model(RowsType)
class _RowsModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("first", types.voidptr), ("count", types.int64)])


@register_model(_CursorType)
class _CursorModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        members = [("rows", kind.rows), ("index", types.EphemeralPointer(types.int64))]
        super().__init__(manager, kind, members)


@unbox(StateType)
def _unbox_state(kind: Any, reference: Any, call: Any) -> Any:
    number = call.pyapi.object_getattr_string(reference, "address")
    address = call.pyapi.long_as_voidptr(number)
    call.pyapi.decref(number)
    return NativeValue(call.builder.bitcast(address, WORD.as_pointer()))


@infer_getattr
class _StateFields(AttributeTemplate):
    key = StateType

    def generic_resolve(self, state: StateType, name: str) -> Any:
        return state.fields[name][0] if name in state.fields else None


@lower_getattr_generic(StateType)
def field_of(context: Any, builder: Any, state: StateType, words: Any, name: str) -> Any:
    """Write the code that reads a field of a state."""
    kind, at = state.fields[name]

    def word(offset: int) -> Any:
        value = builder.load(builder.gep(words, [WORD(at + offset)]))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, StateType):
        return builder.gep(words, [WORD(at)])
    if isinstance(kind, RowsType):
        return _rows(context, builder, kind, builder.inttoptr(word(0), cgutils.voidptr_t), word(1))
    if isinstance(kind, types.Array):
        shape = [word(1 + axis) for axis in range(kind.ndim)]
        return array_at(word(0), shape, kind, context, builder)
    if kind == types.float64:
        return builder.bitcast(word(0), ir.DoubleType())
    return context.cast(builder, word(0), types.int64, kind)


def own_word(builder: Any, kind: Any, agent: Any, field: str) -> Any:
    """Write the code that reads a field of the `CustomClass` in an agent's record of some kind."""
    offset = kind.offset("own") + kind.typeof("own").offset(field)
    return builder.load(cgutils.get_record_member(builder, agent, offset, WORD))


def array_at(address: Any, shape: list[Any], kind: Any, context: Any, builder: Any) -> Any:
    """Write the code that makes an array of what lies at an address."""
    array = context.make_array(kind)(context, builder)
    strides = [WORD(size_of(context, kind.dtype))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    data = builder.inttoptr(address, array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()


def size_of(context: Any, kind: Any) -> int:
    """In bytes."""
    return context.get_abi_sizeof(context.get_data_type(kind))


def _rows(context: Any, builder: Any, kind: Any, first: Any, count: Any) -> Any:
    rows = context.get_constant_undef(kind)
    return builder.insert_value(builder.insert_value(rows, first, 0), count, 1)


def _address(context: Any, builder: Any, kind: RowsType, rows: Any, index: Any) -> Any:
    offset = builder.mul(index, WORD(size_of(context, kind.row)))
    return builder.gep(builder.extract_value(rows, 0), [offset], inbounds=True)


def _row(context: Any, builder: Any, kind: RowsType, rows: Any, index: Any) -> Any:
    address = _address(context, builder, kind, rows, index)
    pointer = builder.bitcast(address, context.get_data_type(kind.row).as_pointer())
    return context.unpack_value(builder, kind.row, pointer)


@_typing(operator.getitem)
class _Indexing(AbstractTemplate):
    prefer_literal = True

    def generic(self, arguments: Any, _: Any) -> Any:
        rows, index = arguments
        if isinstance(rows, RowsType) and isinstance(index, types.Integer):
            return rows.row(rows, index if isinstance(index, types.Literal) else types.int64)
        return (
            rows(rows, _SLICE)
            if isinstance(rows, RowsType) and types.unliteral(index) == _SLICE
            else None
        )


@_typing(len)
class _Length(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        return types.int64(*arguments) if isinstance(arguments[0], RowsType) else None


@lower_builtin(operator.getitem, RowsType, types.Integer)
def _one(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    rows, index = values
    if getattr(signature.args[1], "literal_value", 0) < 0:
        index = builder.add(builder.extract_value(rows, 1), index)
    return _row(context, builder, signature.args[0], rows, index)


@lower_builtin(operator.getitem, RowsType, types.SliceType)
def _some(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind, span = signature.args[0], context.make_helper(builder, _SLICE, values[1])
    first = _address(context, builder, kind, values[0], span.start)
    return _rows(context, builder, kind, first, builder.sub(span.stop, span.start))


@_typing(operator.setitem)
class _Setting(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        rows = arguments[0]
        return types.none(rows, types.int64, rows.row) if isinstance(rows, RowsType) else None


@lower_builtin(operator.setitem, RowsType, types.Integer, types.Integer)
def _set(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address = _address(context, builder, signature.args[0], values[0], values[1])
    builder.store(values[2], builder.bitcast(address, values[2].type.as_pointer()))
    return context.get_dummy_value()


@lower_builtin(len, RowsType)
def _length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_value(values[0], 1)


@lower_builtin("getiter", RowsType)
def _start(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    cursor = context.make_helper(builder, signature.return_type)
    cursor.rows, cursor.index = values[0], cgutils.alloca_once_value(builder, WORD(0))
    return cursor._getvalue()


@lower_builtin("iternext", _CursorType)
@iternext_impl(RefType.UNTRACKED)
def _next(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    (kind,) = signature.args
    cursor = context.make_helper(builder, kind, values[0])
    index = builder.load(cursor.index)
    is_valid = builder.icmp_signed("<", index, builder.extract_value(cursor.rows, 1))
    result.set_valid(is_valid)
    with builder.if_then(is_valid):
        result.yield_(_row(context, builder, kind.rows, cursor.rows, index))
        builder.store(builder.add(index, WORD(1)), cursor.index)
