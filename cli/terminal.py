"""Prints to the terminal. Users' text is never read as markup or as a control sequence."""

import re
import sys
from typing import TYPE_CHECKING, Any

from ..core.formatting import are_numbers

if TYPE_CHECKING:
    from ..runs.outcome import DisplayTable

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
