"""The command that sets the papers' results beside ours."""

from typing import Annotated

from typer import Argument, Option

from ... import runs
from ..options import Json, Out, Seed, Workers
from ..output import Output


def reproduce(
    paper: Annotated[
        str | None,
        Argument(
            metavar="[PAPER]",
            help="mackenzie-2014, snyder-shen-2006, tomlin-snyder-2007, jin-2010 or xu-2015. "
            "By default, all five.",
        ),
    ] = None,
    full: Annotated[
        bool, Option("--full", help="Use larger samples and finer grids, which takes longer.")
    ] = False,
    seed: Seed = None,
    cores: Workers = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Compute the papers' tables and figures, and judge each result."""
    output = Output.of("reproduce", paper or "papers", out, as_json)
    size = "full" if full else "default"
    output.deliver(runs.reproduce(paper, size=size, seed=seed, workers=cores))
