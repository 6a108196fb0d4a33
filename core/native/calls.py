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
from typing import Any

import numba
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils, compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from ..compiling import CALLABLE, ON_DEMAND
from .cache import KernelCache
from .layout import Reference

_RESULTS = {float: types.float64, int: types.int64, bool: types.boolean, None: types.none}
_FINDER = "supplyshock_find_rule"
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
            _introduce(name, CALLABLE[name])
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
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _Unfinished(target.codegen(), function.__qualname__)
    return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library)


def _call_on_demand(function: Any, context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Call through a slot, which the first call asks Python to fill."""
    module, convention, pointer = builder.module, context.call_conv, cgutils.voidptr_t
    slot = cgutils.add_global_variable(module, pointer, "slot")
    slot.linkage, slot.initializer = "internal", pointer(None)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(slot))):
        request = pickle.dumps((function.__module__, function.__qualname__, signature.args))
        text = cgutils.global_constant(module, "request", cgutils.make_bytearray(request))
        finder_type = ir.FunctionType(pointer, [pointer, cgutils.intp_t])
        finder = cgutils.get_or_insert_function(module, finder_type, _FINDER)
        found = builder.call(finder, [builder.bitcast(text, pointer), cgutils.intp_t(len(request))])
        with builder.if_then(cgutils.is_null(builder, found)):
            convention.return_user_exc(builder, _CompileError, ())
        builder.store(found, slot)
    result, arguments = signature.return_type, signature.args
    callee = builder.bitcast(
        builder.load(slot), convention.get_function_type(result, arguments).as_pointer()
    )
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


binding.add_symbol(_FINDER, ctypes.cast(_find_rule, ctypes.c_void_p).value)
