"""Commands that run many variants of a scenario."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ... import runs
from ...core.errors import InputError
from .. import options
from ..arguments import factors_from, scenario_from, workers_from
from ..output import Output

Values = Annotated[
    list[str] | None,
    Option("--vary", metavar="PATH=VALUES", help="Values to try: 1,2,5 or LOW:HIGH:STEP."),
]
CasesFile = Annotated[
    Path | None,
    Option("--cases", metavar="FILE", help="A table with a row per case and a column per path."),
]


def sweep(
    scenario: options.ScenarioName,
    vary: Values = None,
    cases: CasesFile = None,
    solve: Annotated[
        bool, Option("--solve", help="Solve each point instead of simulating it.")
    ] = False,
    metrics: Annotated[
        list[str] | None,
        Option("--metric", metavar="AGENT.METRIC", help="Keep and draw only these. * is any."),
    ] = None,
    settings: options.Settings = None,
    agents: options.Agents = None,
    replications: options.Count = None,
    seed: options.Seed = None,
    engine: options.Engine = "auto",
    precision: options.Precision = None,
    cores: options.Workers = None,
    cluster: options.Cluster = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Run a grid or a table of cases. The same command resumes."""
    if solve and (metrics or precision):
        raise InputError.at("--solve", "runs no replications. Drop --metric and --precision.")
    if solve and agents:
        raise InputError.at("--solve", "solves for the usual rules. Drop --agent.")
    loaded, grid = scenario_from(scenario, settings, agents), factors_from(vary)
    output = Output.of("sweep", scenario, out, as_json)
    workers = workers_from(cores, cluster)
    if solve:
        result = runs.sweep_solutions(
            loaded, grid, cases=cases, workers=workers, checkpoint=output.folder
        )
    else:
        result = runs.sweep(
            loaded,
            grid,
            replications,
            cases=cases,
            metrics=metrics or (),
            seed=seed,
            engine=engine,
            precision=precision,
            workers=workers,
            checkpoint=output.checkpoint(loaded),
        )
    output.deliver(result)


def compare(
    scenarios: Annotated[
        list[str], Argument(metavar="SCENARIO...", help="The first is the one to beat.")
    ],
    vary: Values = None,
    cases: CasesFile = None,
    settings: options.Settings = None,
    agents: options.Agents = None,
    replications: options.Count = None,
    seed: options.Seed = None,
    engine: options.Engine = "auto",
    precision: options.Precision = None,
    cores: options.Workers = None,
    cluster: options.Cluster = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Estimate paired differences on common random numbers.

    --set and --agent change every scenario. --vary and --cases add variants of the first. One
    scenario with --agent and nothing to vary is set against the usual rules.
    """
    loaded = [scenario_from(name, settings, agents) for name in scenarios]
    output = Output.of("compare", scenarios[0], out, as_json)
    result = runs.compare(
        loaded,
        replications,
        vary=factors_from(vary),
        cases=cases,
        seed=seed,
        engine=engine,
        precision=precision,
        workers=workers_from(cores, cluster),
        checkpoint=output.checkpoint(loaded[0]),
    )
    output.deliver(result)


def sensitivity(
    scenario: options.ScenarioName,
    vary: Annotated[
        list[str], Option("--vary", metavar="PATH=LOW:HIGH", help="A path, and its range.")
    ],
    metric: Annotated[
        str, Option("--metric", metavar="AGENT.METRIC", help="The metric to explain.")
    ],
    method: Annotated[
        str, Option("--method", metavar="tornado|sobol", help="One path at a time, or all at once.")
    ] = "tornado",
    samples: Annotated[
        int | None,
        Option("--samples", min=1, metavar="N", help="Sobol's base sample. [default: 512]"),
    ] = None,
    settings: options.Settings = None,
    agents: options.Agents = None,
    replications: options.Count = None,
    seed: options.Seed = None,
    engine: options.Engine = "auto",
    cores: options.Workers = None,
    cluster: options.Cluster = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Rank values by their effect on a metric: a tornado, or Sobol indices."""
    loaded = scenario_from(scenario, settings, agents)
    output = Output.of("sensitivity", scenario, out, as_json)
    result = runs.sensitivity(
        loaded,
        factors_from(vary),
        metric,
        replications,
        method=method,
        samples=samples,
        seed=seed,
        engine=engine,
        workers=workers_from(cores, cluster),
        checkpoint=output.checkpoint(loaded),
    )
    output.deliver(result)


def optimize(
    scenario: options.ScenarioName,
    vary: Annotated[
        list[str], Option("--vary", metavar="PATH=VALUES", help="LOW:HIGH, LOW:HIGH:STEP or 1,2,5.")
    ],
    minimize: Annotated[
        str | None, Option("--minimize", metavar="AGENT.METRIC", help="The metric to make least.")
    ] = None,
    maximize: Annotated[
        str | None, Option("--maximize", metavar="AGENT.METRIC", help="The metric to make most.")
    ] = None,
    require: Annotated[
        list[str] | None,
        Option("--require", metavar="'AGENT.METRIC>=X'", help="A bound to meet, with >= or <=."),
    ] = None,
    evaluations: Annotated[
        int | None,
        Option(
            "--evaluations",
            min=1,
            metavar="N",
            help="The most points to try. [default: 250 a path]",
        ),
    ] = None,
    settings: options.Settings = None,
    agents: options.Agents = None,
    replications: options.Count = None,
    seed: options.Seed = None,
    engine: options.Engine = "auto",
    cores: options.Workers = None,
    cluster: options.Cluster = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Search for the best values by simulation, and check them on fresh random numbers."""
    loaded = scenario_from(scenario, settings, agents)
    output = Output.of("optimize", scenario, out, as_json)
    result = runs.optimize(
        loaded,
        factors_from(vary),
        replications,
        minimize=minimize,
        maximize=maximize,
        require=require or (),
        evaluations=evaluations,
        seed=seed,
        engine=engine,
        workers=workers_from(cores, cluster),
        checkpoint=output.checkpoint(loaded),
    )
    output.deliver(result)
