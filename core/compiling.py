"""How one function serves both engines.

A rule reads its arguments by attribute and by index. The Mesa engine hands it agents and lists;
the fast engine hands it rows of structured arrays, and arrays. For the two to agree to the last
bit, a rule adds up in explicit loops (`sum` rounds otherwise), raises to powers with `math.pow`
and guards every division. It allocates nothing, raises nothing and takes no keyword argument. An
index into a table of records is negative only if it is written out, as in `[-1]`, and a slice of
one states an end that lies within it.

The marks here only take note of a function. numba is imported when a kernel first runs.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

# What compiled code may call, each with the function that it runs for it.
CALLABLE: dict[Callable[..., Any], Callable[..., Any]] = {}
ON_DEMAND: set[Callable[..., Any]] = set()
QUESTIONS: dict[Callable[..., Any], Any] = {}  # see decisions.py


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
