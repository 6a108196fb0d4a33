"""How one function serves both engines.

A rule reads its arguments by attribute and by index. The Mesa engine hands it agents and lists;
the fast engine hands it rows of structured arrays, and arrays. For the two to agree to the last
bit, a rule adds up in explicit loops (`sum` rounds otherwise), raises to powers with `math.pow`
and guards every division. It allocates nothing, raises nothing and takes no keyword argument, and
an index into a table of records is negative only if it is written out, as in `[-1]`.

The marks here only take note of a function. numba is imported when a kernel first runs.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

# What compiled code may call, each with the function that it runs for it.
CALLABLE: dict[Callable[..., Any], Callable[..., Any]] = {}
ON_DEMAND: set[Callable[..., Any]] = set()


def rule(function: Function) -> Function:
    """Leave a function as plain Python, and let compiled code call it too."""
    CALLABLE[function] = function
    return function


def on_demand(function: Function) -> Function:
    """A rule that is compiled by itself, when a kernel first reaches it.

    So a scenario waits only for the behaviour that it uses. The rule's result must be annotated
    as `float`, `int`, `bool` or `None`.
    """
    ON_DEMAND.add(function)
    return rule(function)


def decision(method: str, default: Function) -> Function:
    """A function that puts a question to the agent in its first argument, for a number.

    The Mesa engine calls the agent's `method`, which a user may override. A bare record has no
    methods, and gets `default`, the rule behind that method.
    """

    def ask(agent: Any, *facts: Any) -> float:
        if (own := getattr(agent, method, None)) is None:
            return default(agent, *facts)
        answer = own(*facts)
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

    CALLABLE[ask] = default
    return cast(Function, ask)
