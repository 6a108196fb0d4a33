"""Arguments and options that mean the same in every command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

ScenarioName = Annotated[
    str, Argument(metavar="SCENARIO", help="A scenario file, a workbook, a folder or an example.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="PATH=VALUE", help="Change a value, as in firms.*.demand=20."),
]
Agents = Annotated[
    list[str] | None,
    Option("--agent", metavar="NAME=FILE:CLASS", help="Give an agent, or a pattern, your class."),
]
Count = Annotated[
    int | None, Option("--replications", min=1, metavar="N", help="How many replications to run.")
]
Seed = Annotated[
    int | None, Option("--seed", min=0, metavar="N", help="The seed of every random draw.")
]
Engine = Annotated[
    str, Option("--engine", metavar="auto|mesa|fast", help="Both engines give the same numbers.")
]
Out = Annotated[
    Path | None,
    Option("--out", metavar="DIR", help="The results folder. [default: results/NAME/COMMAND]"),
]
Json = Annotated[
    bool, Option("--json", help="Print one JSON document, and write files only with --out.")
]
Workers = Annotated[
    int | None,
    Option("--workers", min=1, metavar="N", help="How many cores to use. [default: all]"),
]
Cluster = Annotated[
    str | None,
    Option("--cluster", metavar="ADDRESS", help="Run on the workers of a Dask scheduler."),
]
Precision = Annotated[
    str | None,
    Option(
        "--precision",
        metavar="AGENT.METRIC=MARGIN",
        help="Replicate until the 95% interval is within a margin of the mean, such as 0.5 or 1%. "
        "--replications is then the most to run.",
    ),
]
