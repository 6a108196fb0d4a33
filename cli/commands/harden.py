"""The command that plans against closures."""

from typing import Annotated

from typer import Exit, Option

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
from ..reporting import INTERRUPTED

Budget = Annotated[
    float | None,
    Option("--budget", metavar="B", help="The most to spend per period, on stock and options."),
]
Objective = Annotated[
    str,
    Option(
        "--objective",
        metavar="worst|expected",
        help="Minimise the worst closure's loss, or the mean cost under its own disruptions.",
    ),
]
Parts = Annotated[
    bool, Option("--parts", help="Also stock inputs with no holding_cost, at their supplier's.")
]
TimeLimit = Annotated[
    float | None,
    Option(
        "--time-limit", metavar="SECONDS", help="Then give the best plan so far, as Ctrl-C does."
    ),
]


def harden(
    scenario: ScenarioName,
    duration: Duration = None,
    budget: Budget = None,
    objective: Objective = "worst",
    parts: Parts = False,
    close: Close = None,
    events: Events = False,
    severity: Severity = 1.0,
    ships_stock: ShipsStock = False,
    start: Start = None,
    together: Together = None,
    rank: Rank = None,
    time_limit: TimeLimit = None,
    settings: Settings = None,
    agents: Agents = None,
    replications: RandomRuns = None,
    seed: Seed = None,
    cores: Workers = None,
    cluster: Cluster = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Find the stock and the options that protect best, and say whether they pay."""
    loaded = scenario_from(scenario, settings, agents)
    output = Output.of("harden", scenario, out, as_json)
    plan = runs.harden(
        loaded,
        duration,
        budget,
        objective=objective,
        parts=parts,
        close=close,
        events=events,
        severity=severity,
        ships_stock=ships_stock,
        start=start,
        together=together,
        rank=rank,
        replications=replications,
        time_limit=time_limit,
        seed=seed,
        workers=workers_from(cores, cluster),
    )
    output.deliver(plan)
    if plan.stopped == "interrupted":
        raise Exit(INTERRUPTED)
