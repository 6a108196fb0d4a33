"""Commands that take one scenario as it is."""

from typing import Annotated

from typer import Option

from ... import runs
from .. import options
from ..arguments import scenario_from, workers_from
from ..output import Output


def run(
    scenario: options.ScenarioName,
    settings: options.Settings = None,
    agents: options.Agents = None,
    replications: options.Count = None,
    seed: options.Seed = None,
    engine: options.Engine = "auto",
    precision: options.Precision = None,
    summary_only: Annotated[
        bool, Option("--summary-only", help="Do not keep each replication's metrics.")
    ] = False,
    cores: options.Workers = None,
    cluster: options.Cluster = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Run replications and one sample path, and write the report."""
    loaded = scenario_from(scenario, settings, agents)
    output = Output.of("run", scenario, out, as_json)
    result = runs.replicate(
        loaded,
        replications,
        seed=seed,
        engine=engine,
        precision=precision,
        keep=bool(output.folder) and not summary_only,
        workers=workers_from(cores, cluster),
        checkpoint=output.checkpoint(loaded),
    )
    output.deliver(runs.run(loaded, result) if output.folder else result)


def solve(
    scenario: options.ScenarioName,
    settings: options.Settings = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Find the optimal policy or the equilibrium, where theory gives one."""
    loaded = scenario_from(scenario, settings)
    Output.of("solve", scenario, out, as_json).deliver(runs.solve(loaded))
