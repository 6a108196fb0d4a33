"""The `compare` command: paired differences on common random numbers."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, compress, count

import pandas as pd

from ...core import limits
from ...worlds import InputError, Scenario
from ...worlds.base.custom_agents import AgentClasses
from ...worlds.base.interface import Column
from ..differences import with_clarity
from ..execution.checkpoints import Folder
from ..execution.pool import Workers
from ..execution.precision import StoppingRule
from ..execution.sample import Sample
from ..execution.simulation import simulate
from ..execution.variants import Contrast, Simulation, Variant, checked_with_agents
from ..metrics import metric_name
from ..outcome import keeps_warnings
from ..statistics import summary_table
from .comparison import Comparison
from .designs import Cases, Design, Grid
from .factors import Point
from .points import checked_points
from .times import in_scenario_periods
from .warmups import longest_warmup, with_warmup

Scenarios = Scenario | Iterable[Scenario] | Mapping[str, Scenario]


@keeps_warnings
def compare(
    scenarios: Scenarios,
    replications: int | None = None,
    *,
    vary: Grid | None = None,
    cases: Cases | None = None,
    seed: int | None = None,
    engine: str = "auto",
    agents: AgentClasses | None = None,
    precision: str | None = None,
    workers: Workers = None,
    checkpoint: Folder = None,
) -> Comparison:
    """Estimate how each later scenario differs from the first, under the same disasters.

    Parameters
    ----------
    scenarios
        A list of scenarios, or a dictionary of them by name. One scenario with classes of your
        own, given alone, is set against the usual rules.
    replications, seed
        They hold for all the scenarios. By default, the first one's.
    vary, cases
        Variants of the first scenario to add, as in `sweep`.
    precision
        As in `replicate`, but of the differences.
    engine, agents, workers, checkpoint
        As in `replicate`.

    Returns
    -------
    Comparison
        The summary of each scenario, and the paired `differences`.
    """
    named = _named(scenarios, agents, vary, cases, workers)
    names, first = list(named), next(iter(named.values()))
    goal, seed = StoppingRule.of(first, replications, precision), first.seeded(seed)
    subjects = [Simulation(scenario, engine) for scenario in named.values()]
    contrast = Contrast(
        [Variant(each, {}, seed, each.scenario.rules.metrics(each.scenario)) for each in subjects]
    )
    for name, shared in zip(names[1:], contrast.shared, strict=True):
        _check_shared(name, shared, goal)
    sample = Sample(contrast, goal)
    simulate([sample], "Comparing", workers, checkpoint)
    tables = list(map(summary_table, contrast.parts, contrast.split(sample.estimates())))
    differences = [with_clarity(table, tables[0]) for table in tables[len(names) :]]
    return Comparison(
        scenario=first,
        seed=seed,
        options={**goal.options(), "engine": _engine(subjects)},
        scenarios=named,
        count=sample.count,
        summary=_stacked(names, tables[: len(names)]),
        differences=_stacked(names[1:], differences),
    )


def _engine(subjects: Sequence[Simulation]) -> str:
    first, *others = {each.chosen_engine for each in subjects}
    return "auto" if others else first


def _named(
    scenarios: Scenarios,
    agents: AgentClasses | None,
    vary: Grid | None,
    cases: Cases | None,
    workers: Workers,
) -> dict[str, Scenario]:
    """The scenarios and the first one's variants by name. Names that repeat are numbered."""
    if isinstance(scenarios, Mapping):
        pairs = [(str(name), scenario) for name, scenario in scenarios.items()]
    else:
        given = [scenarios] if isinstance(scenarios, Scenario | str) else scenarios
        pairs = [("", scenario) for scenario in given]
    pairs = [(name, checked_with_agents(scenario, agents)) for name, scenario in pairs]
    if len(pairs) == 1 and pairs[0][1].agent_classes and not vary and cases is None:
        pairs.insert(0, ("", pairs[0][1].without_agents()))
    pairs = [
        (name or scenario.label + scenario.custom_agents.in_words(), scenario)
        for name, scenario in pairs
    ]
    points: list[Point] = [{}] * len(pairs)
    if pairs and (vary or cases is not None):
        design = Design.of(in_scenario_periods(pairs[0][1], vary), cases)
        pairs += _variants(pairs[0][1], design, workers)
        points += design.points()
    if len(pairs) < 2:
        raise InputError.at("compare", "needs two scenarios or more. Name another, or add --vary.")
    # A variant that gives its own warm-up keeps it.
    shared = ["warmup" not in point for point in points]
    warmup = longest_warmup([scenario for _, scenario in compress(pairs, shared)])
    named: dict[str, Scenario] = {}
    for (name, scenario), shares in zip(pairs, shared, strict=True):
        scenario = with_warmup(scenario, warmup if shares else None)
        choices = chain([name], (f"{name} ({number})" for number in count(2)))
        named[next(choice for choice in choices if choice not in named)] = scenario
    return named


def _variants(first: Scenario, design: Design, workers: Workers) -> list[tuple[str, Scenario]]:
    points = design.points()
    if len(points) > limits.COMPARED:
        raise InputError.at(
            "compare",
            f"has {len(points):,} variants, and the limit is {limits.COMPARED:,}. Use `sweep`.",
        )
    checked_points(first, points, workers)
    return list(zip(design.names(), map(Simulation(first).at, points), strict=True))


def _check_shared(name: str, shared: Sequence[Column], goal: StoppingRule) -> None:
    if not shared:
        raise InputError.at(
            name, "has no metric in common with the first scenario. Give the agents the same names."
        )
    if goal.precision and goal.precision.column not in shared:
        lacking = metric_name(goal.precision.column)
        raise InputError.at(name, f"has no {lacking}. Ask for the precision of another metric.")


def _stacked(names: Sequence[str], tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    stacked = pd.concat(tables, keys=names, names=["scenario", None])
    return stacked.reset_index("scenario").reset_index(drop=True)
