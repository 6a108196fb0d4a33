"""Commands that find and check scenarios."""

from typing import Annotated

from typer import Argument

from .options import ScenarioName, Settings
from .terminal import reporting, say, show


def examples(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The example to print.")] = None,
) -> None:
    """List the bundled examples, or print one to start from."""
    with reporting():
        import pandas as pd

        from .. import worlds
        from ..runs.outcome import Exhibit
        from ..worlds.inputs.documents import read_document
        from ..worlds.inputs.errors import suggestion

        files = worlds.examples()
        if name is None:
            documents = {name: read_document(file) for name, file in files.items()}
            rows = [(name, each["world"], each["title"]) for name, each in documents.items()]
            note = "Run one with `supplyshock run NAME`, or print it with `examples NAME`."
            show(Exhibit("Examples", pd.DataFrame(rows, columns=["Name", "World", "Title"]), note))
        elif name in files:
            print(files[name].read_text(encoding="utf-8"), end="")
        else:
            raise worlds.InputError.at(name, f"there is no such example. {suggestion(name, files)}")


def check(scenario: ScenarioName, settings: Settings = None) -> None:
    """Validate a scenario, and report every problem at once."""
    with reporting():
        from ..runs.wording import listed
        from ..worlds.inputs.paths import AGENT_GROUPS
        from .parsing import scenario_from

        loaded = scenario_from(scenario, settings)
        counts = {group: len(loaded.agents(group)) for group in AGENT_GROUPS}
        cast = [f"{n:,} {group if n > 1 else group[:-1]}" for group, n in counts.items() if n]
        say(f"{scenario} is valid: the {loaded.world} world, with {listed(cast)}.")
