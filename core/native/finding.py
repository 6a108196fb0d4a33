"""How a running kernel gets machine code that is not yet there: it asks Python for the address."""

import ctypes
import pickle
import threading
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock

from .layout import WORD

failure = threading.local()


class CompileError(Exception):
    """Carries a `failure.error` out through the kernel that was waiting."""


class Finder:
    """A function of a request and some whole numbers, which kernels can call for an address."""

    def __init__(self, find: Callable[..., int], numbers: int = 0) -> None:
        def answer(request: int, length: int, *more: int) -> int | None:
            try:
                with global_compiler_lock:
                    return find(*pickle.loads(ctypes.string_at(request, length)), *more)
            except BaseException as error:  # Ctrl-C too: nothing can be raised through a kernel.
                failure.error = error
                return None

        arguments = (ctypes.c_void_p, ctypes.c_ssize_t, *[ctypes.c_int64] * numbers)
        self._callback = ctypes.CFUNCTYPE(ctypes.c_void_p, *arguments)(answer)
        self._symbol = f"supplyshock{find.__name__}"
        binding.add_symbol(self._symbol, ctypes.cast(self._callback, ctypes.c_void_p).value)

    def ask(self, request: tuple[Any, ...], numbers: list[Any], context: Any, builder: Any) -> Any:
        """Write the code that calls it."""
        module, pointer, data = builder.module, cgutils.voidptr_t, pickle.dumps(request)
        text = cgutils.global_constant(module, "request", cgutils.make_bytearray(data))
        kind = ir.FunctionType(pointer, [pointer, cgutils.intp_t, *(WORD for _ in numbers)])
        arguments = [builder.bitcast(text, pointer), cgutils.intp_t(len(data)), *numbers]
        found = builder.call(cgutils.get_or_insert_function(module, kind, self._symbol), arguments)
        with builder.if_then(cgutils.is_null(builder, found)):
            context.call_conv.return_user_exc(builder, CompileError, ())
        return found


def new_slot(builder: Any) -> Any:
    """A place in which a kernel keeps an address that it has found."""
    slot: Any = cgutils.add_global_variable(builder.module, cgutils.voidptr_t, "slot")
    slot.linkage, slot.initializer = "internal", cgutils.voidptr_t(None)
    return slot


def call_at(address: Any, context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Write the code that calls the function at an address.

    numba's own `call_function` has every period clear the places for the result and the error of
    every call, even of those that a scenario never makes.
    """
    convention, result, arguments = context.call_conv, signature.return_type, signature.args
    kind = convention.get_function_type(result, arguments)
    with builder.goto_entry_block():
        value, error = (builder.alloca(place.pointee) for place in kind.args[:2])
    packed = context.get_arg_packer(arguments).as_arguments(builder, values)
    code = builder.call(builder.bitcast(address, kind.as_pointer()), [value, error, *packed])
    status = convention._get_return_status(builder, code, builder.load(error))
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return context.get_returned_value(builder, result, builder.load(value))
