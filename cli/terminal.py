"""Prints to the terminal. Users' text is never read as markup or as a control sequence."""

import logging
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import typer

from ..core.errors import InputError, InputWarning
from ..core.formatting import are_numbers

if TYPE_CHECKING:
    from ..runs.outcome import DisplayTable

BAD_INPUT = 2
INTERRUPTED = 130

_MOST_WARNINGS = 10
_RESUME = "Run the same command again to resume."
_RESTART = "Run the same command again: it will resume from any work in its results folder."
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def harmless(text: object) -> str:
    """Text with its control characters spelt out."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(text))


def console(*, stderr: bool = False) -> Any:
    """A rich console that prints text as it is."""
    from rich.console import Console

    terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = None if terminal else 160
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def say(text: object = "", style: str | None = None) -> None:
    """Print a line of results."""
    out = console()
    out.print(harmless(text), style=style, soft_wrap=not out.is_terminal)


def tell(text: object, style: str | None = None) -> None:
    """Print progress, a warning or an error, apart from the results."""
    console(stderr=True).print(harmless(text), style=style, soft_wrap=True)


def show(display: "DisplayTable") -> None:
    """Print a table."""
    from rich import box
    from rich.table import Table

    cells = display.table.map(harmless)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading, column in cells.items():
        side = "right" if are_numbers(column) else "left"
        table.add_column(harmless(heading), justify=side, overflow="fold")
    for row in cells.itertuples(index=False):
        table.add_row(*row)
    say()
    say(display.title, "bold")
    console().print(table)
    if display.note:
        say(display.note, "dim")


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage(), "dim")


@contextmanager
def reporting() -> Iterator[None]:
    """Around a command's body: shows notices and warnings, and turns bad input into status 2."""
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    warned: set[str] = set()

    def warn(message: object, *_: Any, **__: Any) -> None:
        if str(message) not in warned and len(warned) < _MOST_WARNINGS:
            tell(f"Warning: {message}", "yellow")
        warned.add(str(message))

    logger, notices = logging.getLogger("supplyshock"), _Notices()
    logger.setLevel(logging.INFO)
    logger.addHandler(notices)
    try:
        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = warn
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
    finally:
        logger.removeHandler(notices)
        if len(warned) > _MOST_WARNINGS:
            tell(f"There are {len(warned) - _MOST_WARNINGS:,} more warnings.", "yellow")
