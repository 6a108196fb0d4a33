"""Errors and warnings that say where, what and how to mend it."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

_MOST_LISTED = 8
_MOST_SEARCHES = 30
HEADERS_READ = "took column"


class Problem(NamedTuple):
    """One thing that is wrong. `place` is a file with a key or a cell, or an option."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """Bad input, with every problem that was found in it.

    Attributes
    ----------
    problems
        Each has a `place`, which is a file with a key or a cell, or else an option; and a
        `message`, which says what is wrong and how to mend it.
    """

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    @classmethod
    def at(cls, place: object, message: str) -> "InputError":
        """An error with a single problem."""
        return cls(Problem(str(place), message))


class InputWarning(UserWarning):
    """Input that can be run, but may not mean what its author thinks."""


def is_note(warning: object) -> bool:
    """Whether a warning only says how a table's headers were read, and doubts nothing."""
    return f": {HEADERS_READ} " in str(warning)


class _Listener(NamedTuple):
    heard: list[Problem]
    quiet: bool


# Python's own filters cannot do this: they are shared by all threads, and drop what repeats.
_LISTENERS: ContextVar[tuple[_Listener, ...]] = ContextVar("listeners", default=())


def warn(place: object, message: str) -> None:
    """Say that something was read or run in a way that its author should check.

    The warning is kept with the scenario that is being loaded, or the result that is being made.
    """
    problem = Problem(str(place), message)
    for heard, quiet in reversed(_LISTENERS.get()):
        heard.append(problem)
        if quiet:
            return
    warnings.warn(str(problem), InputWarning, stacklevel=2)


@contextmanager
def collected_warnings(*, quiet: bool = False) -> Iterator[list[Problem]]:
    """A list that takes in each `warn` of this thread. If `quiet`, they go no further."""
    heard: list[Problem] = []
    token = _LISTENERS.set((*_LISTENERS.get(), _Listener(heard, quiet)))
    try:
        yield heard
    finally:
        _LISTENERS.reset(token)


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` was most likely meant to be."""
    by_folded = {name.casefold(): name for name in known}
    matches = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them."""
    known = list(known)
    if match := nearest(word, known):
        return f'Did you mean "{match}"?'
    if not known:
        return "There is none to choose from."
    more = f" and {len(known) - _MOST_LISTED} more" if len(known) > _MOST_LISTED else ""
    return f"Choose from {', '.join(known[:_MOST_LISTED])}{more}."


def checked_choice(place: str, given: Any, choices: Iterable[str]) -> Any:
    """An argument that must be one of some words."""
    if given not in (choices := list(choices)):
        raise InputError.at(place, f"is {shown(given)}. {suggestion(str(given), choices)}")
    return given


class Suggestions:
    """`suggestion` for a list of problems that may be long. Only the first get the slow search."""

    def __init__(self) -> None:
        self._made: dict[str, str] = {}

    def __call__(self, word: str, known: Iterable[str]) -> str:
        if word not in self._made and len(self._made) < _MOST_SEARCHES:
            self._made[word] = suggestion(word, known)
        return self._made.get(word, "Check its spelling.")


def shown(value: Any) -> str:
    """A user's value as a message quotes it."""
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, bool):
        return str(value).lower()
    text = f'"{value}"' if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
