"""What `self` and a name are in a compiled method."""

import operator
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core.imputils import lower_constant
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    typeof_impl,
)

from ...decisions import BLUEPRINTS
from ..layout import WORD, array_at, own_word

_REAL: Any = ir.DoubleType()
_NUMBERS = {float: types.float64, int: types.int64, bool: types.boolean}
_LIST = types.Array(types.float64, 1, "C")


class Name(NamedTuple):
    """A text in compiled code, which can only be the same as another or not."""

    key: int


class _NameType(types.Type):
    pass


NAME = _NameType("name")
typeof_impl.register(Name)(lambda *_: NAME)
lower_constant(_NameType)(lambda context, builder, kind, name: WORD(name.key))


@register_model(_NameType)
class _NameModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, WORD)


class _Comparing(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        return types.boolean(*arguments) if arguments == (NAME, NAME) else None


for _operation, _sign in ((operator.eq, "=="), (operator.ne, "!=")):
    infer_global(_operation)(_Comparing)  # pyright: ignore[reportOptionalCall]
    lower_builtin(_operation, _NameType, _NameType)(
        lambda context, builder, _, values, sign=_sign: builder.icmp_signed(sign, *values)
    )


@intrinsic
def as_name(_: Any, key: Any) -> Any:
    """A record's key as a name."""
    return NAME(key), lambda context, builder, signature, values: values[0]


class SelfType(types.Type):
    """An agent of one class: its record, its first field and the period."""

    def __init__(self, code: int, record: Any) -> None:
        self.code, self.record = code, record
        super().__init__(f"{BLUEPRINTS[code].kind.__name__}_{code:x}_{hash(record):x}")

    def readable(self) -> dict[str, Any]:
        """The types of its attributes."""
        blueprint = BLUEPRINTS[self.code]
        books = {
            name: kind for name, kind in self.record.members if not isinstance(kind, types.Record)
        }
        own = {name: _NUMBERS.get(type(value), _LIST) for name, value in blueprint.fields.items()}
        facts = {"period": types.int64, "name": NAME, "item": NAME, "_books": self.record}
        return books | facts | own


@register_model(SelfType)
class _SelfModel(models.StructModel):
    def __init__(self, manager: Any, kind: SelfType) -> None:
        fields = types.CPointer(types.float64)
        members = [("books", kind.record), ("fields", fields), ("period", types.int64)]
        super().__init__(manager, kind, members)


def binder(kind: SelfType) -> Any:
    """A function that makes `self` of an agent's record, the rows of its fields and the period."""

    def make(context: Any, builder: Any, _: Any, values: Any) -> Any:
        agent = context.make_helper(builder, kind)
        first = builder.bitcast(builder.extract_value(values[1], 0), _REAL.as_pointer())
        agent.books, agent.fields, agent.period = values[0], first, values[2]
        return agent._getvalue()

    return intrinsic(lambda _, books, rows, period: (kind(books, rows, types.int64), make))


@infer_getattr
class _Attributes(AttributeTemplate):
    key = SelfType

    def generic_resolve(self, kind: SelfType, name: str) -> Any:
        return kind.readable().get(name)


def _field(builder: Any, kind: SelfType, agent: Any, name: str) -> Any:
    """The address of a field. Whole numbers and flags are stored as reals too."""
    fields = BLUEPRINTS[kind.code].fields
    before = list(fields.values())[: list(fields).index(name)]
    at = sum(len(value) if isinstance(value, tuple) else 1 for value in before)
    return builder.gep(agent.fields, [WORD(at)])


@lower_getattr_generic(SelfType)
def _get(context: Any, builder: Any, kind: SelfType, value: Any, name: str) -> Any:
    agent, record = context.make_helper(builder, kind, value), kind.record
    fields, result = BLUEPRINTS[kind.code].fields, kind.readable()[name]
    if result == _LIST:
        address = builder.ptrtoint(_field(builder, kind, agent, name), WORD)
        return array_at(address, [WORD(len(fields[name]))], _LIST, context, builder)
    if name in fields:
        stored = builder.load(_field(builder, kind, agent, name))
        return context.cast(builder, stored, types.float64, result)
    if name in ("period", "_books"):
        return getattr(agent, name.lstrip("_"))
    if result == NAME:
        return own_word(builder, record, agent.books, name)
    return context.get_getattr(record, name)(context, builder, record, agent.books, name)


@lower_setattr_generic(SelfType)
def _set(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    kind, given = signature.args
    address = _field(builder, kind, context.make_helper(builder, kind, values[0]), name)
    builder.store(context.cast(builder, values[1], given, types.float64), address)
