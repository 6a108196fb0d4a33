"""Calls into compiled code, and within it.

numba's own way to call one function from another optimises the callee, with all that it calls,
and makes machine code of it, at every level of nesting. Here a rule stays as unoptimised LLVM
code until a kernel takes it in, so the slow work is done once.
"""

import ctypes
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any, cast

import numba
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils, compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from ..compiling import CALLABLE, ON_DEMAND, QUESTIONS
from .cache import KernelCache
from .layout import Reference

_RESULTS = {float: types.float64, int: types.int64, bool: types.boolean, None: types.none}
_FINDER = "supplyshock_find_rule"
_METHOD_FINDER = "supplyshock_find_method"
_WORD: Any = ir.IntType(64)
_entries: list[Any] = []
_introduced: set[Any] = set()
_failure = threading.local()


class _CompileError(Exception):
    """Carries a failure to compile on demand out through the kernel that was waiting."""


def entry(function: Any) -> Callable[..., Any]:
    """The way from Python into a kernel."""
    dispatcher = _dispatcher(function, "kernel")

    def call(*arguments: Any) -> Any:
        try:
            return dispatcher(*[Reference(a) if hasattr(a, "_fields") else a for a in arguments])
        except _CompileError:
            raise _failure.error from None

    return call


@cache
def _dispatcher(function: Any, purpose: str) -> Any:
    with global_compiler_lock:
        for name in CALLABLE.keys() - _introduced:
            (_introduce_question if name in QUESTIONS else _introduce)(name, CALLABLE[name])
    # Without numba's runtime, handing arrays from rule to rule costs no reference counting.
    options: Any = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    options["no_cpython_wrapper"] = purpose != "kernel"
    dispatcher: Any = numba.njit(nogil=True, forceinline=False, **options)(function)
    with suppress(RuntimeError):  # No folder is writable: compile in each process.
        dispatcher._cache = KernelCache(function, purpose)
    return dispatcher


def _introduce(name: Any, body: Any) -> None:
    """Tell numba how to type a call to a rule, and how to make it."""

    class Template(AbstractTemplate):
        key = staticmethod(name)

        def generic(self, arguments: Any, _: Any) -> Any:
            arguments = tuple(map(types.unliteral, arguments))
            if body in ON_DEMAND:
                return _RESULTS[body.__annotations__["return"]](*arguments)
            return _unfinished(body, arguments).signature

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        # Most loops here go round once or twice, and unrolling them only costs time.
        builder.function.attributes.add("optsize")
        if body in ON_DEMAND:
            return _call_on_demand(body, context, builder, signature, values)
        build = _unfinished(body, signature.args)
        context.add_linking_libs([build.library])
        return context.call_internal(builder, build.fndesc, signature, values)

    infer_global(name, types.Function(Template))
    lower_builtin(name, types.VarArg(types.Any))(call)
    _introduced.add(name)


def _introduce_question(ask: Any, default: Any) -> None:
    """Tell numba how to ask an agent: by its class's method if it has one, or else by the rule."""
    question = QUESTIONS[ask]

    class Template(AbstractTemplate):
        key = staticmethod(ask)

        def generic(self, arguments: Any, _: Any) -> Any:
            arguments = tuple(map(types.unliteral, arguments))
            if question.gives == "number":
                _unfinished(default, arguments[2:])
            return types.float64(*arguments)

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def own(field: str) -> Any:
            record = signature.args[2]
            offset = record.offset("own") + record.typeof("own").offset(field)
            return builder.load(cgutils.get_record_member(builder, values[2], offset, _WORD))

        answer = cgutils.alloca_once_value(builder, ir.DoubleType()(0))
        is_own = cgutils.is_not_null(builder, builder.and_(own("methods"), _WORD(question.bit)))
        with builder.if_else(is_own, likely=False) as (by_class, by_rule):
            with by_class:
                address = _method_address(question, own("code"), context, builder, signature)
                builder.store(_call_at(address, context, builder, signature, values), answer)
            with by_rule:
                if question.gives == "number":
                    build = _unfinished(default, signature.args[2:])
                    context.add_linking_libs([build.library])
                    usual = build.signature
                    value = context.call_internal(builder, build.fndesc, usual, values[2:])
                    value = context.cast(builder, value, usual.return_type, types.float64)
                    builder.store(value, answer)
        return builder.load(answer)

    infer_global(ask, types.Function(Template))
    lower_builtin(ask, types.VarArg(types.Any))(call)
    _introduced.add(ask)


class _Unfinished(JITCodeLibrary):
    """LLVM code that is only ever linked into a kernel."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@cache
def _unfinished(function: Any, arguments: tuple[Any, ...]) -> Any:
    flags: Any = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model, flags.forceinline, flags.no_rewrites = False, "numpy", True, False
    typing, target = cpu_target.typing_context, cast(Any, cpu_target.target_context)
    library = _Unfinished(target.codegen(), function.__qualname__)
    return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library)


def _call_on_demand(function: Any, context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Call through a slot, which the first call asks Python to fill."""
    slot = _slot(builder)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(slot))):
        request = (function.__module__, function.__qualname__, signature.args)
        builder.store(_found(_FINDER, request, [], context, builder), slot)
    return _call_at(builder.load(slot), context, builder, signature, values)


def _method_address(question: Any, code: Any, context: Any, builder: Any, signature: Any) -> Any:
    """Look a class up in the list of those met at this call, which Python adds to.

    An entry is three words: the class, its method's address and the next entry. So no address is
    ever part of a world's state, which may be sent to another process.
    """
    slot = _slot(builder)
    entry = cgutils.alloca_once(builder, cgutils.voidptr_t)
    builder.store(builder.load(slot), entry)

    def word(at: int) -> Any:
        words = builder.bitcast(builder.load(entry), _WORD.as_pointer())
        return builder.load(builder.gep(words, [_WORD(at)]))

    look, onward, done = (builder.append_basic_block() for _ in range(3))
    builder.branch(look)
    builder.position_at_end(look)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(entry))):
        more = [code, builder.ptrtoint(builder.load(slot), _WORD)]
        first = _found(_METHOD_FINDER, (question, signature.args), more, context, builder)
        builder.store(first, slot)
        builder.store(first, entry)
    builder.cbranch(builder.icmp_signed("==", word(0), code), done, onward)
    builder.position_at_end(onward)
    builder.store(builder.inttoptr(word(2), cgutils.voidptr_t), entry)
    builder.branch(look)
    builder.position_at_end(done)
    return builder.inttoptr(word(1), cgutils.voidptr_t)


def _slot(builder: Any) -> Any:
    slot: Any = cgutils.add_global_variable(builder.module, cgutils.voidptr_t, "slot")
    slot.linkage, slot.initializer = "internal", cgutils.voidptr_t(None)
    return slot


def _found(finder: str, request: Any, words: list[Any], context: Any, builder: Any) -> Any:
    """What a finder in Python gives for a request. Nothing means that compiling has failed."""
    module, pointer, data = builder.module, cgutils.voidptr_t, pickle.dumps(request)
    text = cgutils.global_constant(module, "request", cgutils.make_bytearray(data))
    kind = ir.FunctionType(pointer, [pointer, cgutils.intp_t, *(_WORD for _ in words)])
    arguments = [builder.bitcast(text, pointer), cgutils.intp_t(len(data)), *words]
    found = builder.call(cgutils.get_or_insert_function(module, kind, finder), arguments)
    with builder.if_then(cgutils.is_null(builder, found)):
        context.call_conv.return_user_exc(builder, _CompileError, ())
    return found


def _call_at(address: Any, context: Any, builder: Any, signature: Any, values: Any) -> Any:
    convention, result, arguments = context.call_conv, signature.return_type, signature.args
    callee = builder.bitcast(address, convention.get_function_type(result, arguments).as_pointer())
    status, value = convention.call_function(builder, callee, result, arguments, values)
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return value


@ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_void_p, ctypes.c_ssize_t)
def _find_rule(request: int, length: int) -> int | None:
    """The address of a rule's machine code, for the kernel that has just reached it."""
    try:
        with global_compiler_lock:
            return _address(ctypes.string_at(request, length))
    except BaseException as error:  # Ctrl-C too: nothing can be raised through a kernel.
        _failure.error = error
        return None


def _address(request: bytes) -> int:
    module, name, arguments = pickle.loads(request)
    function = CALLABLE[getattr(import_module(module), name)]
    dispatcher = _dispatcher(function, "rule")
    dispatcher.compile(_RESULTS[function.__annotations__["return"]](*arguments))
    build = dispatcher.overloads[arguments]
    return build.library.get_pointer_to_function(build.fndesc.llvm_func_name)


@ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_void_p, ctypes.c_ssize_t, *[ctypes.c_int64] * 2)
def _find_method(request: int, length: int, code: int, later: int) -> int | None:
    """A new first entry for the list of `_method_address`."""
    try:
        from .classes.entries import method_address

        with global_compiler_lock:
            address = method_address(code, *pickle.loads(ctypes.string_at(request, length)))
    except BaseException as error:
        _failure.error = error
        return None
    _entries.append(entry := (ctypes.c_int64 * 3)(code, address, later))
    return ctypes.addressof(entry)


binding.add_symbol(_METHOD_FINDER, ctypes.cast(_find_method, ctypes.c_void_p).value)
binding.add_symbol(_FINDER, ctypes.cast(_find_rule, ctypes.c_void_p).value)
