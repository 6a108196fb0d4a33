"""What surrounds every command: its notices, its warnings and the status with which it ends."""

import logging
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

import typer

from ..core.errors import InputError, InputWarning, Problem, collected_warnings, is_note
from ..core.memory import is_out_of_memory
from .terminal import tell

BAD_INPUT = 2
INTERRUPTED = 130

_MOST_WARNINGS = 10
_RESUME = "Run the same command again to resume."
_RESTART = "Run the same command again: it will resume from any work in its results folder."
_OUT_OF_MEMORY = (
    "The run is out of memory. Use fewer --workers, periods or points, keep less with "
    "--summary-only or --metric, or use a larger machine."
)


class Command(NamedTuple):
    """The command that is running: the warnings so far, and what it holds until it ends."""

    heard: list[Problem]
    exits: ExitStack


COMMAND: ContextVar[Command] = ContextVar("command")


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        for line in self.format(record).splitlines():  # An error comes with its traceback.
            tell(line, "dim")


@contextmanager
def reporting() -> Iterator[None]:
    """Around a command's body: shows notices and warnings, and turns bad input into status 2."""
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    warned: set[str] = set()

    def warn(message: object, *_: Any, **__: Any) -> None:
        if is_note(message):
            tell(f"Note: {message}", "dim")
            return
        if str(message) not in warned and len(warned) < _MOST_WARNINGS:
            tell(f"Warning: {message}", "yellow")
        warned.add(str(message))

    logger, notices = logging.getLogger("supplyshock"), _Notices()
    logger.setLevel(logging.INFO)
    logger.addHandler(notices)
    try:
        with (
            warnings.catch_warnings(action="always", category=InputWarning),
            collected_warnings() as heard,
            ExitStack() as exits,
        ):
            warnings.showwarning = warn
            exits.callback(COMMAND.reset, COMMAND.set(Command(heard, exits)))
            yield
    except KeyboardInterrupt as stop:
        # A checkpoint leaves a note on the interrupt that passes through it.
        stored = getattr(stop, "__notes__", None)
        tell(f"Stopped. {stored[0]} {_RESUME}" if stored else f"Stopped. {_RESTART}", "yellow")
        raise typer.Exit(INTERRUPTED) from None
    except InputError as error:
        for problem in error.problems:
            tell(problem, "red")
        raise typer.Exit(BAD_INPUT) from None
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        traceback.clear_frames(error.__traceback__)  # Frees memory for the message.
        tell(" ".join([_OUT_OF_MEMORY, *getattr(error, "__notes__", ())[:1]]), "red")
        raise typer.Exit(BAD_INPUT) from None
    finally:
        logger.removeHandler(notices)
        if len(warned) > _MOST_WARNINGS:
            tell(f"There are {len(warned) - _MOST_WARNINGS:,} more warnings.", "yellow")
