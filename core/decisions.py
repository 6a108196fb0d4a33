"""The questions that a world puts to its agents: the one point where the two engines part.

The Mesa engine calls the agent's method. A kernel calls the rule behind that method, unless the
agent has a compiled class that overrides it.
"""

import hashlib
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from .compiling import CALLABLE, QUESTIONS, rule
from .records import Report

METHODS = (
    *("step", "choose_order", "choose_sources", "allocate"),
    *("plan_move", "choose_purchase", "choose_effort", "choose_target"),
)
STEPS, _, CHOOSES_SOURCES, ALLOCATES = (1 << at for at in range(4))


class CustomClass:
    """What an agent's record knows of the user's class. It is all 0 without one."""

    methods: Report[int]  # a bit for each of `METHODS` that the class overrides
    code: Report[int]  # the key of a compiled class in `BLUEPRINTS`
    first_field: Report[int]
    # Compiled code holds a name as its `name_key`, and the Mesa engine as text.
    name: Report[int]
    item: Report[int]  # the input that it is ordering


class Decider:
    """The record of any agent."""

    own: CustomClass


class Field:
    """One number of a compiled class's state. A world's `fields` hold them, agent by agent."""

    value: Report[float]


class Question(NamedTuple):
    """How a method is asked."""

    method: str
    bit: int
    # "each" is a number for each row of the last argument, which goes into the row's `answer`.
    gives: Literal["number", "each", "nothing"]
    # The named tuple as which the method sees each row of a table.
    view: Any


class Blueprint(NamedTuple):
    """What the compiler needs to know of a class."""

    kind: type
    members: Mapping[str, Any]  # its methods and constants
    fields: Mapping[str, Any]  # with their defaults, in the order in which they are stored


# By a digest of all that their code can reach, so that an edited class is a new one.
BLUEPRINTS: dict[int, Blueprint] = {}


def decision(
    method: str,
    default: Callable[..., Any] | None = None,
    *,
    gives: Literal["number", "each", "nothing"] = "number",
    view: Any = None,
) -> Callable[..., float]:
    """A rule of a world's state, a period, an agent and some facts, which asks the agent.

    `default` is the rule of the agent and the facts that is behind `method`. Without one, ask only
    an agent whose class overrides the method.
    """
    question = Question(method, 1 << METHODS.index(method), gives, view)

    def ask(_: Any, period: int, books: Any, *facts: Any) -> float:
        if (agent := getattr(books, "_agent", None)) is None:
            return default(books, *facts) if default else 0.0
        books.model.period = period  # A stress test plays periods without stepping the model.
        seen = [_viewed(view, f) if isinstance(f, list) else f for f in facts] if view else facts
        answer = getattr(agent, method)(*seen)
        if gives == "nothing":
            return 0.0
        numbers = _each(answer, facts[-1]) if gives == "each" else [_number(answer)]
        if any(map(math.isnan, numbers)):
            each = f" for each of {[row.name for row in facts[-1]]}" if gives == "each" else ""
            raise TypeError(
                f"{type(agent).__name__}.{method} gave {answer!r} for {books.name!r} in period "
                f"{period}. It must return a number{each}."
            )
        for row, number in zip(facts[-1] if gives == "each" else (), numbers, strict=False):
            row.answer = number
        return numbers[0]

    CALLABLE[ask], QUESTIONS[ask] = default or _nothing, question
    return ask


def _nothing() -> None:
    pass


def _viewed(view: Any, rows: Sequence[Any]) -> list[Any]:
    return [view(*(getattr(row, field) for field in view._fields)) for row in rows]


def _number(answer: Any) -> float:
    try:
        return float(answer)
    except OverflowError:
        return math.inf if answer > 0 else -math.inf
    except (TypeError, ValueError):
        return math.nan


def _each(answer: Any, rows: Sequence[Any]) -> list[float]:
    """The numbers of an answer, which is a list, or a mapping from the rows' names."""
    if isinstance(answer, Mapping):
        names = [row.name for row in rows]
        answer = [answer.get(name, 0) for name in names] if answer.keys() <= set(names) else ()
    try:
        numbers = [_number(each) for each in answer]
    except TypeError:
        numbers = []
    return numbers if len(numbers) == len(rows) else [math.nan]


_step = decision("step", gives="nothing")


@rule
def step(state: Any, period: int, agent: Decider) -> None:
    """Give an agent its turn, if its class has a `step`."""
    if agent.own.methods & STEPS:
        _step(state, period, agent)


def name_key(name: str) -> int:
    """A name as compiled code holds it. The empty name is 0."""
    digest = hashlib.blake2b(name.encode(errors="surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True) if name else 0
