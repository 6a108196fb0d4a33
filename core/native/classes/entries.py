"""The machine code that a kernel calls to put a question to an agent of a compiled class."""

import re
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba import types
from numba.core import compiler, typed_passes, untyped_passes
from numba.core.compiler_machinery import FunctionPass, register_pass

from ...decisions import BLUEPRINTS, Question
from ...errors import InputError
from ..layout import RowsType
from .rewriting import Rewriter, check_writes, refusal, without_super
from .values import SelfType, as_name, binder

_OPTIONS: Any = {"boundscheck": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

_ENDINGS = {
    "nothing": "return 0.0",
    "number": """
    number = float(answer)
    if number != number:
        raise TypeError(WILD)
    return number""",
    "each": """
    if len(answer) != len(rows):
        raise TypeError(WILD)
    for at in range(len(rows)):
        rows[at].answer = answer[at]
        if answer[at] != answer[at]:
            raise TypeError(WILD)
    return 0.0""",
}


def method_address(code: int, question: Question, arguments: tuple[Any, ...]) -> int:
    """Compile a class's method for the types of a state, a period, a record and the facts."""
    build = _entry(code, question, arguments)
    return build.library.get_pointer_to_function(build.fndesc.llvm_func_name)


@cache
def _entry(code: int, question: Question, arguments: tuple[Any, ...]) -> Any:
    blueprint, functions = BLUEPRINTS[code], _functions(SelfType(code, arguments[2]))
    method = blueprint.members[question.method]
    wanted = "a list with a number for each" if question.gives == "each" else "a number"
    namespace = {
        "method": functions.compiled(method),
        "bind": binder(functions.kind),
        "View": question.view,
        "as_name": as_name,
        "WILD": f"{blueprint.kind.__name__}.{question.method} must return {wanted}, and did not. "
        'Run it with engine="mesa" to see when.',
    }
    exec(_entry_source(question, arguments[3:]), namespace)
    entry: Any = numba.njit(**_OPTIONS)(namespace["entry"])
    try:
        entry.compile(types.float64(*arguments))
    except Exception:
        _functions.cache_clear()  # numba would remember the failure, but not its place.
        reason = f"{question.method} must take {len(arguments) - 3} arguments and return {wanted}."
        place = method.__code__.co_filename, method.__code__.co_firstlineno
        raise functions.failure or refusal(functions.kind, *place, reason) from None
    return entry.overloads[arguments]


def _entry_source(question: Question, facts: tuple[Any, ...]) -> str:
    """A function that hands the method lists in place of tables, and checks its answer."""
    names, given = [], []
    for at, fact in enumerate(facts):
        names.append("rows" if isinstance(fact, RowsType) else f"fact_{at}")
        if isinstance(fact, RowsType):
            cells = ["as_name(row.name)", *(f"row.{each}" for each in question.view._fields[1:])]
            given.append(f"[View({', '.join(cells)}) for row in rows]")
        else:
            given.append(f"list({names[-1]})" if isinstance(fact, types.Array) else names[-1])
    return f"""
def entry(state, period, books, {", ".join(names)}):
    agent = bind(books, state.fields[books.own.first_field :], period)
    answer = method(agent, {", ".join(given)})
    {_ENDINGS[question.gives].lstrip()}"""


class _Functions:
    """The methods of one class and the helpers that they call, each compiled once."""

    def __init__(self, kind: SelfType) -> None:
        self.kind, self._made = kind, {}
        # The first is the innermost, which numba would bury under those of its callers.
        self.failure: InputError | None = None

    def compiled(self, function: Any) -> Any:
        """What compiled code calls for a function."""
        if function not in self._made:
            plain = without_super(function, BLUEPRINTS[self.kind.code].kind)
            pipeline = type("Pipeline", (_Pipeline,), {"functions": self})
            self._made[function] = numba.njit(pipeline_class=pipeline, **_OPTIONS)(plain)
        return self._made[function]


_functions = cache(_Functions)


class _Pipeline(compiler.CompilerBase):
    functions: _Functions

    def define_pipelines(self) -> list[Any]:
        self.state.functions = self.functions
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_Rewriting, untyped_passes.GenericRewrites)
        passes.add_pass_after(_Checking, typed_passes.NopythonTypeInference)
        passes.finalize()
        return [passes]

    def compile_extra(self, func: Any) -> Any:
        try:
            return super().compile_extra(func)
        except Exception as error:
            self.functions.failure = self.functions.failure or self._explained(error, func)
            raise

    def _explained(self, error: Exception, function: Any) -> InputError:
        if isinstance(error, InputError):
            return error
        code, text = function.__code__, re.sub(r"\x1b\[[\d;]*m", "", str(error))
        # numba names places in its own files too.
        place, file = getattr(error, "loc", None), re.escape(Path(code.co_filename).name)
        lines = [place.line] if place and place.filename == code.co_filename else []
        lines += [*re.findall(rf'{file}(?:", line | \()(\d+)', text), code.co_firstlineno]
        if "generator" in _why(text):  # Not every Python lets numba see its line.
            inner = (each for each in code.co_consts if getattr(each, "co_name", "") == "<genexpr>")
            lines = [*(each.co_firstlineno for each in inner), *lines]
        return refusal(self.functions.kind, code.co_filename, lines[0], _why(text))


def _why(text: str) -> str:
    """The gist of numba's message."""
    if "yield" in text or "generator" in text.lower():
        return "a generator needs square brackets, to make it a list."
    if "key=" in text:
        return "min and max take no key here, so write a loop."
    lines = [each.strip() for each in text.splitlines() if each.strip()]
    lines = [each for each in lines if not each.startswith("Failed in")] or ["it is not supported"]
    if call := next((each for each in lines if each.startswith(">>>")), None):
        return f"there is no compiled {call[4:120]}."
    return lines[0].partition(": Cannot determine")[0][:120].rstrip(".:") + "."


@register_pass(mutates_CFG=False, analysis_only=False)
class _Rewriting(FunctionPass):
    _name = "supplyshock_rewriting"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:  # pyright: ignore[reportIncompatibleMethodOverride]
        Rewriter(state, state.functions.kind, state.functions.compiled).rewrite()
        return True


@register_pass(mutates_CFG=False, analysis_only=True)
class _Checking(FunctionPass):
    _name = "supplyshock_checking"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:  # pyright: ignore[reportIncompatibleMethodOverride]
        check_writes(state, state.functions.kind)
        return False
