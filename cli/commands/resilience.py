"""Commands that close stages on trial."""

from typing import Annotated

from typer import Option

from ... import runs
from ..arguments import scenario_from, workers_from
from ..options import Cluster, Json, Out, ScenarioName, Seed, Settings, Workers
from ..output import Output

Duration = Annotated[
    int, Option("--duration", min=1, metavar="N", help="How many periods a closure lasts.")
]
RandomRuns = Annotated[
    int | None,
    Option("--replications", min=1, metavar="N", help="Average N random runs, not one calm run."),
]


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
        duration,
        events=events,
        replications=replications,
        seed=seed,
        workers=workers_from(cores, cluster),
    )
    output.deliver(test)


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
        duration,
        budget,
        replications=replications,
        seed=seed,
        workers=workers_from(cores, cluster),
    )
    output.deliver(plan)
