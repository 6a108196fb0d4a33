"""Calls from Python into a kernel, and from a kernel to its rules."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any

import numba
from numba import types
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from ..compiling import CALLABLE, ON_DEMAND, QUESTIONS
from . import tables  # noqa: F401  It tells numba of two functions that rules call.
from .cache import KernelCache
from .finding import CompileError, Finder, call_at, failure, new_slot
from .inlining import call_inline, unfinished
from .questions import introduce_question
from .reference import Reference

_RESULTS = {float: types.float64, int: types.int64, bool: types.boolean, None: types.none}
_introduced: set[Any] = set()


def entry(function: Any) -> Callable[..., Any]:
    """The way from Python into a kernel."""
    dispatcher = _dispatcher(function, "kernel")

    def call(*arguments: Any) -> Any:
        try:
            return dispatcher(*[Reference(a) if hasattr(a, "_fields") else a for a in arguments])
        except CompileError:
            raise failure.error from None
        except (IndexError, ZeroDivisionError) as error:  # Only a user's code is checked for these.
            error.add_note('This is in a compiled class. Use engine="mesa" to see its line.')
            raise

    return call


@cache
def _dispatcher(function: Any, purpose: str) -> Any:
    with global_compiler_lock:
        for name in CALLABLE.keys() - _introduced:
            (introduce_question if name in QUESTIONS else _introduce)(name, CALLABLE[name])
            _introduced.add(name)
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
            return unfinished(body, arguments).signature

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        # Most loops here go round once or twice, and unrolling them only costs time.
        builder.function.attributes.add("optsize")
        if body in ON_DEMAND:
            return _call_on_demand(body, context, builder, signature, values)
        return call_inline(unfinished(body, signature.args), context, builder, values)

    infer_global(name, types.Function(Template))
    lower_builtin(name, types.VarArg(types.Any))(call)


def _call_on_demand(function: Any, context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Call through a slot, which the first call asks Python to fill."""
    slot = new_slot(builder)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(slot))):
        request = (function.__module__, function.__qualname__, signature.args)
        builder.store(_FINDER.ask(request, [], context, builder), slot)
    return call_at(builder.load(slot), context, builder, signature, values)


def _find_rule(module: str, name: str, arguments: tuple[Any, ...]) -> int:
    """The address of a rule's machine code, for the kernel that has just reached it."""
    function = CALLABLE[getattr(import_module(module), name)]
    dispatcher = _dispatcher(function, "rule")
    dispatcher.compile(_RESULTS[function.__annotations__["return"]](*arguments))
    build = dispatcher.overloads[arguments]
    return build.library.get_pointer_to_function(build.fndesc.llvm_func_name)


_FINDER = Finder(_find_rule)
