"""An agent of a user's class. Its attributes are its own, apart from the simulator's books."""

import copyreg
import dis
import inspect
from abc import ABCMeta
from functools import cache
from typing import Any

import numpy as np

from ..core.decisions import METHODS
from ..core.errors import warn
from .base import Agent
from .classes import base_of, members

# The simulator's numbers that an agent may set once it runs. No stock or total is among them.
_SETTINGS = frozenset(
    """level reorder_point capacity price unit_cost holding_cost stockout_cost order_cost theta
    service_weight switch_prob move_cost moved_unit_cost effort value effort_cost""".split()  # noqa: SIM905
)


class _Custom:
    """Reads from the books whatever the agent itself lacks."""

    _books: Any
    _is_running = False

    def __getattr__(self, name: str) -> Any:
        books = vars(self).get("_books")
        if name == "item" and books:
            return books.own.item or ""
        if not self._is_in_books(name):
            message = f"{type(self).__name__!r} object has no attribute {name!r}"
            hint = ". dir(self) lists what it has in this world." * self._is_running
            raise AttributeError(message + hint, name=name, obj=self)
        return getattr(books, name)

    def __dir__(self) -> list[str]:
        books = filter(self._is_in_books, dir(vars(self).get("_books")))
        return sorted({*super().__dir__(), *books})

    def __setattr__(self, name: str, value: Any) -> None:
        is_new = self._is_running and name not in vars(self) and not hasattr(type(self), name)
        if is_new and self._is_in_books(name):
            effect = "changes it" if name in _SETTINGS else "hides it, and changes nothing"
            mend = "If it is meant to be your own, give it a first value in __init__."
            message = f"is one of the simulator's numbers, so setting it {effect}. {mend}"
            warn(f"{type(self).__name__}.{name}", message)
            if name in _SETTINGS:
                return setattr(self._books, name, value)
        return super().__setattr__(name, value)

    def _is_in_books(self, name: str) -> bool:
        books = vars(self).get("_books")
        if books is None or name.startswith("_") or name == "own" or not hasattr(books, name):
            return False
        return not (name in books.newer and name in _assigned(type(self)))


@cache
def _assigned(kind: type) -> frozenset[str]:
    """The attributes that a class's methods set."""
    methods = filter(inspect.isfunction, members(kind).values())
    steps = (step for method in methods for step in dis.get_instructions(method))
    return frozenset(step.argval for step in steps if step.opname == "STORE_ATTR")


@cache
def combined_class(custom: type[Agent], built_in: type[Agent]) -> type[Agent]:
    """A user's class, on top of the usual decisions of the world's own class for that agent."""
    usual = {name: method for name, method in vars(built_in).items() if name in METHODS}
    base = type(base_of(custom).__name__, (_Custom, base_of(custom)), usual)
    maker = _Combined if issubclass(_Combined, type(custom)) else type(custom)
    namespace = {"__module__": custom.__module__, "_made_of": (custom, built_in)}
    return maker(custom.__name__, (custom, base), namespace)  # pyright: ignore


class _Combined(ABCMeta):
    """The type of such a class, which is pickled as the two that it is made of."""

    _made_of: tuple[type, type]


copyreg.pickle(_Combined, lambda kind: (combined_class, kind._made_of))  # pyright: ignore


def custom_agent(custom: type[Agent], books: Any, fields: dict[str, Any]) -> Agent:
    """An agent of a user's class, which can read its books and its fields in `__init__`."""
    agent: Any = object.__new__(combined_class(custom, type(books)))
    opening = {name: np.array(n) if isinstance(n, tuple) else n for name, n in fields.items()}
    vars(agent).update(opening, _books=books)
    agent.__init__(books.model, books.name)
    agent._is_running = True
    return agent
