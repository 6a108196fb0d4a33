"""Commands that close stages on trial."""

from typing import Annotated

from typer import Option

from .options import Cluster, Json, Out, ScenarioName, Seed, Settings, Workers
from .terminal import reporting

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
    with reporting():
        from .. import runs
        from .delivery import Delivery
        from .parsing import scenario_from, workers_from

        loaded = scenario_from(scenario, settings)
        delivery = Delivery.of("stress", scenario, out, as_json)
        test = runs.stress(
            loaded,
            duration,
            events=events,
            replications=replications,
            seed=seed,
            workers=workers_from(cores, cluster),
        )
        delivery.deliver(test)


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
    with reporting():
        from .. import runs
        from .delivery import Delivery
        from .parsing import scenario_from, workers_from

        loaded = scenario_from(scenario, settings)
        delivery = Delivery.of("harden", scenario, out, as_json)
        plan = runs.harden(
            loaded,
            duration,
            budget,
            replications=replications,
            seed=seed,
            workers=workers_from(cores, cluster),
        )
        delivery.deliver(plan)
