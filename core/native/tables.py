"""What a kernel does to tables of any kind of record: `restore` and `words_of`."""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from ..records import restore, words_of
from .layout import WORD, RowsType, StateType, array_at, field_of, size_of

_WORDS = types.Array(types.int64, 2, "C")
_typing: Any = infer_global


@_typing(restore)
class _Restoring(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        return types.none(*arguments)


@lower_builtin(restore, types.Any, types.Any)
def _restore(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    def span(kind: Any, table: Any) -> tuple[Any, Any]:
        if isinstance(kind, RowsType):
            first, count = (builder.extract_value(table, member) for member in (0, 1))
            return first, builder.mul(count, WORD(size_of(context, kind.row)))
        array = context.make_array(kind)(context, builder, table)
        return array.data, builder.mul(array.nitems, array.itemsize)

    def copy(kinds: Any, tables: Any) -> None:
        if not isinstance(state := kinds[0], StateType):
            (target, room), (source, size) = map(span, kinds, tables)
            size = builder.select(builder.icmp_signed("<", room, size), room, size)
            cgutils.raw_memcpy(builder, target, source, size, 1)
            return
        for name, (kind, _) in state.fields.items():
            if isinstance(kind, StateType) or isinstance(getattr(kind, "row", None), types.Record):
                both = [field_of(context, builder, state, each, name) for each in tables]
                copy([kind, kind], both)

    copy(signature.args, values)
    return context.get_dummy_value()


@_typing(words_of)
class _Viewing(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        return _WORDS(arguments[0], types.int64)


@lower_builtin(words_of, StateType, types.Integer)
def _words_of(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    def load(words: Any, at: Any) -> Any:
        return builder.load(builder.gep(words, [at]))

    places = [(at, size_of(context, row) // 8) for _, at, row in signature.args[0].tables()]
    data = cgutils.make_bytearray(np.array(places, np.int64).tobytes())
    known: Any = cgutils.global_constant(builder.module, "tables", data)
    known.align = 8
    own = builder.gep(builder.bitcast(known, WORD.as_pointer()), [builder.shl(values[1], WORD(1))])
    table = builder.gep(values[0], [load(own, WORD(0))])
    shape = [load(table, WORD(1)), load(own, WORD(1))]
    return array_at(load(table, WORD(0)), shape, _WORDS, context, builder)
