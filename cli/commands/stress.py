"""The command that closes parts of a network on trial."""

from ... import runs
from ..arguments import scenario_from, workers_from
from ..closure_options import (
    Close,
    Duration,
    Events,
    RandomRuns,
    Rank,
    Severity,
    ShipsStock,
    Start,
    Together,
)
from ..options import Agents, Cluster, Json, Out, ScenarioName, Seed, Settings, Workers
from ..output import Output


def stress(
    scenario: ScenarioName,
    duration: Duration = None,
    close: Close = None,
    events: Events = False,
    severity: Severity = 1.0,
    ships_stock: ShipsStock = False,
    start: Start = None,
    together: Together = None,
    rank: Rank = None,
    settings: Settings = None,
    agents: Agents = None,
    replications: RandomRuns = None,
    seed: Seed = None,
    cores: Workers = None,
    cluster: Cluster = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Close each stage or site in turn, and say what is exposed."""
    loaded = scenario_from(scenario, settings, agents)
    output = Output.of("stress", scenario, out, as_json)
    test = runs.stress(
        loaded,
        duration,
        close=close,
        events=events,
        severity=severity,
        ships_stock=ships_stock,
        start=start,
        together=together,
        rank=rank,
        replications=replications,
        seed=seed,
        workers=workers_from(cores, cluster),
    )
    output.deliver(test)
