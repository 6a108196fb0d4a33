"""The `supplyshock` program.

Commands import the simulator inside their bodies, so that `--help` does not wait for it.
"""

import typer

from . import converting, running, scenarios, schema

app = typer.Typer(
    name="supplyshock",
    help="Simulate supply chain disruption. Start with: supplyshock run japan-2011",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for command in (
    scenarios.examples,
    scenarios.check,
    running.run,
    running.solve,
    converting.convert,
    schema.schema,
):
    app.command()(command)


def main() -> None:
    """Run the command line."""
    app(prog_name="supplyshock")
