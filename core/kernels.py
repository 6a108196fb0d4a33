"""Kernels: machine code that Python calls, and that releases the GIL."""

import sys
from functools import cache, wraps
from typing import Any, cast

from .compiling import CALLABLE, Function


def kernel(function: Function) -> Function:
    """Make a function a kernel. It is compiled, or read from the cache, on its first call.

    A named tuple among its arguments is passed by reference: see `native/reference.py`.
    """

    @cache
    def load() -> Any:
        from .native.calls import entry

        return entry(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        return load()(*arguments)

    CALLABLE[call] = function
    return cast(Function, call)


def reference(state: Any) -> Any:
    """A named tuple as a kernel takes it, for a caller that hands it in very many times."""
    from .native.reference import Reference

    return Reference(state)


def compiler_is_loaded() -> bool:
    """Whether this process has paid for starting the compiler, so that a kernel comes cheap."""
    return f"{__package__}.native.calls" in sys.modules
