"""The command that plans against closures."""

from typing import Annotated

from typer import Option

from ... import runs
from ..arguments import scenario_from, workers_from
from ..closure_options import Duration, RandomRuns
from ..options import Cluster, Json, Out, ScenarioName, Seed, Settings, Workers
from ..output import Output


def harden(
    scenario: ScenarioName,
    duration: Duration,
    budget: Annotated[
        float, Option("--budget", metavar="B", help="The most holding cost to add per period.")
    ],
    settings: Settings = None,
    replications: RandomRuns = None,
    seed: Seed = None,
    cores: Workers = None,
    cluster: Cluster = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Add stock where it most softens the loss of any one supplier."""
    loaded = scenario_from(scenario, settings)
    output = Output.of("harden", scenario, out, as_json)
    plan = runs.harden(
        loaded,
        int(loaded.periods_of(duration or 0, "duration")),
        budget,
        replications=replications,
        seed=seed,
        workers=workers_from(cores, cluster),
    )
    output.deliver(plan)
