"""Commands that run many variants of a scenario."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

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

Values = Annotated[
    list[str] | None,
    Option("--vary", metavar="PATH=VALUES", help="Values to try: 1,2,5 or LOW:HIGH:STEP."),
]
CasesFile = Annotated[
    Path | None,
    Option("--cases", metavar="FILE", help="A table with a row per case and a column per path."),
]


def sweep(
    scenario: ScenarioName,
    vary: Values = None,
    cases: CasesFile = None,
    solve: Annotated[
        bool, Option("--solve", help="Solve each point instead of simulating it.")
    ] = False,
    metrics: Annotated[
        list[str] | None,
        Option("--metric", metavar="AGENT.METRIC", help="Keep and draw only these. * is any."),
    ] = None,
    settings: Settings = None,
    replications: Count = None,
    seed: Seed = None,
    engine: Engine = "auto",
    precision: Precision = None,
    cores: Workers = None,
    cluster: Cluster = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Run a grid or a table of cases. The same command resumes."""
    with reporting():
        from .. import runs
        from ..worlds import InputError
        from .delivery import Delivery
        from .parsing import factors_from, scenario_from, workers_from

        if solve and (metrics or precision):
            raise InputError.at("--solve", "runs no replications. Drop --metric and --precision.")
        loaded, grid = scenario_from(scenario, settings), factors_from(vary)
        delivery = Delivery.of("sweep", scenario, out, as_json)
        workers = workers_from(cores, cluster)
        if solve:
            result = runs.sweep_solutions(
                loaded, grid, cases=cases, workers=workers, checkpoint=delivery.folder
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
                checkpoint=delivery.folder,
            )
        delivery.deliver(result)


def compare(
    scenarios: Annotated[
        list[str], Argument(metavar="SCENARIO...", help="The first is the one to beat.")
    ],
    vary: Values = None,
    cases: CasesFile = None,
    settings: Settings = None,
    replications: Count = None,
    seed: Seed = None,
    engine: Engine = "auto",
    precision: Precision = None,
    cores: Workers = None,
    cluster: Cluster = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Estimate paired differences on common random numbers.

    --set changes every scenario. --vary and --cases add variants of the first.
    """
    with reporting():
        from .. import runs
        from .delivery import Delivery
        from .parsing import factors_from, scenario_from, workers_from

        loaded = [scenario_from(name, settings) for name in scenarios]
        delivery = Delivery.of("compare", scenarios[0], out, as_json)
        result = runs.compare(
            loaded,
            replications,
            vary=factors_from(vary),
            cases=cases,
            seed=seed,
            engine=engine,
            precision=precision,
            workers=workers_from(cores, cluster),
            checkpoint=delivery.folder,
        )
        delivery.deliver(result)


def sensitivity(
    scenario: ScenarioName,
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
    settings: Settings = None,
    replications: Count = None,
    seed: Seed = None,
    engine: Engine = "auto",
    cores: Workers = None,
    cluster: Cluster = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Rank values by their effect on a metric: a tornado, or Sobol indices."""
    with reporting():
        from .. import runs
        from .delivery import Delivery
        from .parsing import factors_from, scenario_from, workers_from

        loaded = scenario_from(scenario, settings)
        delivery = Delivery.of("sensitivity", scenario, out, as_json)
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
            checkpoint=delivery.folder,
        )
        delivery.deliver(result)


def optimize(
    scenario: ScenarioName,
    vary: Annotated[
        list[str],
        Option("--vary", metavar="PATH=VALUES", help="LOW:HIGH, LOW:HIGH:STEP or 1,2,5."),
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
    settings: Settings = None,
    replications: Count = None,
    seed: Seed = None,
    engine: Engine = "auto",
    cores: Workers = None,
    cluster: Cluster = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Search for the best values by simulation, and check them on fresh random numbers."""
    with reporting():
        from .. import runs
        from .delivery import Delivery
        from .parsing import factors_from, scenario_from, workers_from

        loaded = scenario_from(scenario, settings)
        delivery = Delivery.of("optimize", scenario, out, as_json)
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
            checkpoint=delivery.folder,
        )
        delivery.deliver(result)
