"""How a kernel puts a question to an agent: see `core/decisions.py`."""

import ctypes
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from ..compiling import QUESTIONS
from .finding import Finder, call_at, new_slot
from .inlining import call_inline, unfinished
from .layout import WORD, own_word

_entries: list[Any] = []


def introduce_question(ask: Any, default: Any) -> None:
    """Tell numba how to ask an agent: by its class's method if it has one, or else by the rule."""
    question = QUESTIONS[ask]

    class Template(AbstractTemplate):
        key = staticmethod(ask)

        def generic(self, arguments: Any, _: Any) -> Any:
            arguments = tuple(map(types.unliteral, arguments))
            if question.gives == "number":
                unfinished(default, arguments[2:])
            return types.float64(*arguments)

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        own = partial(own_word, builder, signature.args[2], values[2])
        answer = cgutils.alloca_once_value(builder, ir.DoubleType()(0))
        is_own = cgutils.is_not_null(builder, builder.and_(own("methods"), WORD(question.bit)))
        with builder.if_else(is_own, likely=False) as (by_class, by_rule):
            with by_class:
                address = _method_address(question, own("code"), context, builder, signature)
                builder.store(call_at(address, context, builder, signature, values), answer)
            with by_rule:
                if question.gives == "number":
                    build = unfinished(default, signature.args[2:])
                    value = call_inline(build, context, builder, values[2:])
                    value = context.cast(builder, value, build.signature.return_type, types.float64)
                    builder.store(value, answer)
        return builder.load(answer)

    infer_global(ask, types.Function(Template))
    lower_builtin(ask, types.VarArg(types.Any))(call)


def _method_address(question: Any, code: Any, context: Any, builder: Any, signature: Any) -> Any:
    """Look a class up in the list of those met at this call, which Python adds to.

    An entry is three words: the class, its method's address and the next entry. So no address is
    ever part of a world's state, which may be sent to another process.
    """
    slot = new_slot(builder)
    entry = cgutils.alloca_once(builder, cgutils.voidptr_t)
    builder.store(builder.load(slot), entry)

    def word(at: int) -> Any:
        words = builder.bitcast(builder.load(entry), WORD.as_pointer())
        return builder.load(builder.gep(words, [WORD(at)]))

    look, onward, done = (builder.append_basic_block() for _ in range(3))
    builder.branch(look)
    builder.position_at_end(look)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(entry))):
        more = [code, builder.ptrtoint(builder.load(slot), WORD)]
        first = _FINDER.ask((question, signature.args), more, context, builder)
        builder.store(first, slot)
        builder.store(first, entry)
    builder.cbranch(builder.icmp_signed("==", word(0), code), done, onward)
    builder.position_at_end(onward)
    builder.store(builder.inttoptr(word(2), cgutils.voidptr_t), entry)
    builder.branch(look)
    builder.position_at_end(done)
    return builder.inttoptr(word(1), cgutils.voidptr_t)


def _find_method(question: Any, arguments: tuple[Any, ...], code: int, later: int) -> int:
    """A new first entry for the list of `_method_address`."""
    from .classes.entries import method_address

    entry = (ctypes.c_int64 * 3)(code, method_address(code, question, arguments), later)
    _entries.append(entry)
    return ctypes.addressof(entry)


_FINDER = Finder(_find_method, numbers=2)
