"""Arguments and options that mean the same in every command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

ScenarioName = Annotated[
    str, Argument(metavar="SCENARIO", help="A TOML or JSON file, or the name of an example.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="PATH=VALUE", help="Change a value, as in firms.*.demand=20."),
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
