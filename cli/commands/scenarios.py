"""Commands on scenario files."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from ... import worlds
from ...core.errors import InputError, is_note, warn
from ...core.formatting import counted
from ..arguments import loaded_aloud
from ..options import ScenarioName, Settings
from ..reporting import COMMAND
from ..terminal import say, show, tell


def examples(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The example to print.")] = None,
    out: Annotated[
        Path | None,
        Option(
            "--out",
            metavar="DIR",
            help="Copy it to a folder instead, with any tables, or to a workbook: NAME.xlsx.",
        ),
    ] = None,
) -> None:
    """List the bundled examples, or print one to start from."""
    from ...worlds.loading.templates import copy_example, example_text

    if name and out:
        say(f"Wrote {copy_example(name, out)}. Edit it, and then: supplyshock run {out}")
    elif name:
        # A TOML file is UTF-8, whatever the console is.
        echo(example_text(name).encode(), nl=False)
    elif out:
        raise InputError.at("--out", "needs an example. Name one, as in `examples e-bikes`.")
    else:
        _list_examples()


def _list_examples() -> None:
    import pandas as pd

    from ...runs.outcome import DisplayTable
    from ...worlds.inputs.documents import read_document

    documents = {name: read_document(file) for name, file in worlds.examples().items()}
    rows = [(name, each["world"], each["title"]) for name, each in documents.items()]
    note = "Run one with `supplyshock run NAME`, or copy it with `examples NAME --out DIR`."
    show(DisplayTable("Examples", pd.DataFrame(rows, columns=["Name", "World", "Title"]), note))


def check(
    scenario: ScenarioName,
    settings: Settings = None,
    levels: Annotated[
        bool, Option("--levels", help="Show the stock levels that are derived.")
    ] = False,
) -> None:
    """Validate a scenario, report every problem at once, and describe what it holds."""
    loaded = loaded_aloud(scenario, settings)
    for problem in loaded.rules.review(loaded):
        warn(*problem)
    say(f"{scenario} is valid: the {loaded.world} world, with {loaded.agents_in_words()}.")
    for sentence in loaded.rules.describe(loaded):
        say(sentence)
    if levels:
        _show_levels(loaded.rules.levels(loaded))
    if doubts := {each for each in COMMAND.get().heard if not is_note(each)}:
        tell(f"It has {counted(len(doubts), 'warnings')}: see above before you go on.", "yellow")


def _show_levels(rows: list[dict[str, str]]) -> None:
    import pandas as pd

    from ...runs.outcome import DisplayTable

    if rows:
        note = "A level counts what is on hand and all that is on its way, less backorders."
        show(DisplayTable("Derived levels", pd.DataFrame(rows), note))
    else:
        say("No level is derived from safety_stock, cover, on_hand or service_level.")


def convert(
    file: Annotated[Path, Argument(metavar="FILE", help="An XML chain of Willems (2008).")],
    out: Annotated[Path, Option("--out", metavar="DIR", help="The folder for the three files.")],
) -> None:
    """Make a scenario, with its two tables, of a Willems XML chain."""
    scenario = worlds.convert(file, out)
    say(f"Wrote {scenario}, with nodes.csv and links.csv beside it.")
    say("Its stock levels and costs are assumed: the comments at its top say how.")
    say(f"Next: supplyshock run {out}")


def schema() -> None:
    """Print the JSON Schema of scenario files, for an editor."""
    print(json.dumps(worlds.json_schema(), indent=2))
