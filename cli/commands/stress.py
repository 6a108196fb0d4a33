"""The command that closes parts of a network on trial."""

from typing import Annotated

from typer import Option

from ... import runs
from ..arguments import scenario_from, workers_from
from ..closure_options import Duration, RandomRuns
from ..options import Cluster, Json, Out, ScenarioName, Seed, Settings, Workers
from ..output import Output


def stress(
    scenario: ScenarioName,
    duration: Duration,
    events: Annotated[bool, Option("--events", help="Close each named event's stages.")] = False,
    settings: Settings = None,
    replications: RandomRuns = None,
    seed: Seed = None,
    cores: Workers = None,
    cluster: Cluster = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Close each stage in turn, and rank by loss."""
    loaded = scenario_from(scenario, settings)
    output = Output.of("stress", scenario, out, as_json)
    test = runs.stress(
        loaded,
        int(loaded.periods_of(duration or 0, "duration")),
        events=events,
        replications=replications,
        seed=seed,
        workers=workers_from(cores, cluster),
    )
    output.deliver(test)
