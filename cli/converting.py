"""The command that makes a scenario of a published chain."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .terminal import reporting, say


def convert(
    file: Annotated[Path, Argument(metavar="FILE", help="An XML chain of Willems (2008).")],
    out: Annotated[Path, Option("--out", metavar="DIR", help="The folder for the three files.")],
) -> None:
    """Make a scenario, with its two tables, of a Willems XML chain."""
    with reporting():
        from .. import worlds

        scenario = worlds.convert(file, out)
        say(f"Wrote {scenario}, with nodes.csv and links.csv beside it.")
        say("Its stock levels and costs are assumed: the comments at its top say how.")
        say(f"Next: supplyshock run {out}")
