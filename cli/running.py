"""Commands that take one scenario as it is."""

from typing import Annotated

from typer import Option

from .options import (
    Cluster,
    Count,
    Engine,
    Json,
    Out,
    Precision,
    ScenarioName,
    Seed,
    Settings,
    Workers,
)
from .terminal import reporting


def run(
    scenario: ScenarioName,
    settings: Settings = None,
    replications: Count = None,
    seed: Seed = None,
    engine: Engine = "auto",
    precision: Precision = None,
    summary_only: Annotated[
        bool, Option("--summary-only", help="Do not keep each replication's metrics.")
    ] = False,
    cores: Workers = None,
    cluster: Cluster = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Run replications and one sample path, and write the report."""
    with reporting():
        from .. import runs
        from .delivery import Delivery
        from .parsing import scenario_from, workers_from

        loaded = scenario_from(scenario, settings)
        delivery = Delivery.of("run", scenario, out, as_json)
        result = runs.replicate(
            loaded,
            replications,
            seed=seed,
            engine=engine,
            precision=precision,
            keep=bool(delivery.folder) and not summary_only,
            workers=workers_from(cores, cluster),
            checkpoint=delivery.folder,
        )
        delivery.deliver(runs.run(loaded, result) if delivery.folder else result)


def solve(
    scenario: ScenarioName, settings: Settings = None, out: Out = None, as_json: Json = False
) -> None:
    """Find the optimal policy or the equilibrium, where theory gives one."""
    with reporting():
        from .. import runs
        from .delivery import Delivery
        from .parsing import scenario_from

        loaded = scenario_from(scenario, settings)
        Delivery.of("solve", scenario, out, as_json).deliver(runs.solve(loaded))
