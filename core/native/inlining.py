"""Rules as parts of a kernel.

numba's own way to call one function from another optimises the callee, with all that it calls,
and makes machine code of it, at every level of nesting. Here a rule stays as unoptimised LLVM
code until a kernel takes it in, so the slow work is done once.
"""

from functools import cache
from typing import Any, cast

from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target


class _Unfinished(JITCodeLibrary):
    """LLVM code that is only ever linked into a kernel."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@cache
def unfinished(function: Any, arguments: tuple[Any, ...]) -> Any:
    """The build of a rule for some types of argument."""
    flags: Any = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model, flags.forceinline, flags.no_rewrites = False, "numpy", True, False
    typing, target = cpu_target.typing_context, cast(Any, cpu_target.target_context)
    library = _Unfinished(target.codegen(), function.__qualname__)
    return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library)


def call_inline(build: Any, context: Any, builder: Any, values: Any) -> Any:
    """Write the code that calls such a build."""
    context.add_linking_libs([build.library])
    return context.call_internal(builder, build.fndesc, build.signature, values)
