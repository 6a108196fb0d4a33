"""Commands that find and check scenarios."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from .options import ScenarioName, Settings
from .terminal import reporting, say, show


def examples(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The example to print.")] = None,
    out: Annotated[
        Path | None,
        Option("--out", metavar="DIR", help="Copy it to a folder instead, with any tables."),
    ] = None,
) -> None:
    """List the bundled examples, or print one to start from."""
    with reporting():
        from ..worlds import InputError
        from ..worlds.starting import copy_example, example_text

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

    from .. import worlds
    from ..runs.outcome import Exhibit
    from ..worlds.inputs.documents import read_document

    documents = {name: read_document(file) for name, file in worlds.examples().items()}
    rows = [(name, each["world"], each["title"]) for name, each in documents.items()]
    note = "Run one with `supplyshock run NAME`, or copy it with `examples NAME --out DIR`."
    show(Exhibit("Examples", pd.DataFrame(rows, columns=["Name", "World", "Title"]), note))


def check(scenario: ScenarioName, settings: Settings = None) -> None:
    """Validate a scenario, and report every problem at once."""
    with reporting():
        from ..runs.wording import counted, listed
        from ..worlds.inputs.paths import AGENT_GROUPS
        from .parsing import scenario_from

        loaded = scenario_from(scenario, settings)
        counts = {group: len(loaded.agents(group)) for group in AGENT_GROUPS}
        cast = [counted(n, group) for group, n in counts.items() if n]
        say(f"{scenario} is valid: the {loaded.world} world, with {listed(cast)}.")
