"""The command that sets the papers' results beside ours."""

from typing import Annotated

from typer import Argument, Option

from .options import Json, Out, Seed, Workers
from .terminal import reporting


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
    with reporting():
        from .. import runs
        from .delivery import Delivery

        delivery = Delivery.of("reproduce", paper or "papers", out, as_json)
        size = "full" if full else "default"
        delivery.deliver(runs.reproduce(paper, size=size, seed=seed, workers=cores))
