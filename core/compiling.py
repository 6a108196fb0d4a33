"""How one function serves both engines.

A rule reads its arguments by attribute and by index. The Mesa engine hands it agents and lists;
the fast engine hands it rows of structured arrays, and arrays. For the two to agree to the last
bit, a rule adds up in explicit loops (`sum` rounds otherwise), raises to powers with `math.pow`
and guards every division. It allocates nothing and raises nothing.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import overload, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, handing arrays from rule to rule costs no reference counting.
JIT_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_INLINED: Any = {**JIT_OPTIONS, "forceinline": True}


def rule(function: Function) -> Function:
    """Leave a function as plain Python, and let compiled code call it too."""
    return cast(Any, register_jitable)(**_INLINED)(function)


def decision(method: str, default: Function) -> Function:
    """A function that puts a question to the agent in its first argument, for a number.

    The Mesa engine calls the agent's `method`, which a user may override. The fast engine calls
    `default`, the rule behind that method.
    """

    def ask(agent: Any, *facts: Any) -> float:
        answer = getattr(agent, method)(*facts)
        try:
            number = float(answer)
        except (TypeError, ValueError):
            number = math.nan
        if math.isnan(number):
            raise TypeError(
                f"{type(agent).__name__}.{method} gave {answer!r} for {agent.name!r} in period "
                f"{agent.period}. It must return a number."
            )
        return number

    vars(ask)["compiled_as"] = default
    overload(ask, jit_options=_INLINED, strict=False)(lambda *_: default)
    return cast(Function, ask)
