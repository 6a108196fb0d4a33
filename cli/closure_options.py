"""The options that say what `stress` and `harden` close, and how."""

from typing import Annotated

from typer import Option

Duration = Annotated[
    str | None,
    Option(
        "--duration",
        metavar="N",
        help="How long a closure lasts, such as 8 or 6w. [default: its own recovery_time]",
    ),
]
Close = Annotated[
    str | None,
    Option(
        "--close",
        metavar="KIND",
        help="What to close: stages, sites, regions, lanes or events. "
        "[default: sites if there are any, or else stages]",
    ),
]
Events = Annotated[bool, Option("--events", help="The same as --close events.")]
Severity = Annotated[
    float, Option("--severity", metavar="S", help="The share of capacity that a closure takes.")
]
ShipsStock = Annotated[
    bool, Option("--ships-stock", help="A closed stage makes nothing, but ships what it has.")
]
Start = Annotated[
    int | None,
    Option("--start", min=1, metavar="N", help="The period in which it starts. [default: worst]"),
]
Together = Annotated[
    int | None, Option("--together", min=1, metavar="K", help="Also close K at the same time.")
]
Rank = Annotated[
    str | None,
    Option(
        "--rank",
        metavar="loss|revenue|units",
        help="How harm is measured. [default: the first that the scenario has figures for]",
    ),
]
RandomRuns = Annotated[
    int | None,
    Option("--replications", min=1, metavar="N", help="Average N random runs, not one calm run."),
]
