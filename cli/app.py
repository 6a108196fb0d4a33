"""The `supplyshock` program."""

import gc
import os
import sys
import threading

import typer

from .commands import experiments, explore, harden, reproduce, run, scenarios, stress
from .reporting import INTERRUPTED, reporting

# Most of what a command builds is kept to its end, so looking for cycles often is wasted time.
_OBJECTS_BETWEEN_COLLECTIONS = 500_000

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
    explore.explore,
    run.run,
    run.solve,
    experiments.sweep,
    experiments.compare,
    experiments.sensitivity,
    experiments.optimize,
    stress.stress,
    harden.harden,
    reproduce.reproduce,
    scenarios.convert,
    scenarios.schema,
):
    app.command(short_help=(command.__doc__ or "").partition("\n")[0])(reporting()(command))


def main() -> None:
    """Run the command line."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        app(prog_name="supplyshock")
    except SystemExit as ending:
        if ending.code == INTERRUPTED:
            _abandon_kernels()
        raise
    finally:
        gc.freeze()  # Or Python would look through every object once more as it leaves.


def _abandon_kernels() -> None:
    """Leave at once if a kernel is running: it cannot be stopped, and Python would wait for it."""
    if any(thread.name.startswith("supplyshock") for thread in threading.enumerate()):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(INTERRUPTED)
