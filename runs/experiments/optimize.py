"""The `optimize` command: a search by simulation, whose winner is judged on fresh numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ...core import limits
from ...worlds import InputError, Scenario
from ...worlds.base.custom_agents import AgentClasses
from ..differences import with_clarity
from ..execution.checkpoints import Folder
from ..execution.pool import Workers
from ..execution.precision import StoppingRule, checked_count
from ..execution.sample import Sample
from ..execution.simulation import Simulator, simulator
from ..execution.variants import Contrast, Simulation, Variant, checked_with_agents
from ..outcome import keeps_warnings
from ..statistics import summary_table
from .factors import (
    FactorLevels,
    Point,
    Span,
    extremes,
    levels_of,
    span_of,
    spanning,
    vary_options,
)
from .objective import Objective
from .optimum import Optimum
from .points import checked_points
from .scoring import Scorer
from .search import Search
from .times import in_scenario_periods
from .warmups import paired_for_search

_EVALUATIONS_PER_PATH = 250


@keeps_warnings
def optimize(
    scenario: Scenario,
    vary: Mapping[str, Any],
    replications: int | None = None,
    *,
    minimize: str | None = None,
    maximize: str | None = None,
    require: Sequence[str] = (),
    evaluations: int | None = None,
    seed: int | None = None,
    engine: str = "auto",
    agents: AgentClasses | None = None,
    workers: Workers = None,
    checkpoint: Folder = None,
) -> Optimum:
    """Search for the values that make the mean of a metric least, or most.

    Parameters
    ----------
    scenario
        What `load` gave.
    vary
        For each dotted path, a tuple of two numbers as a range, or a list of values to choose
        from.
    minimize, maximize
        `AGENT.METRIC`. Give one of the two.
    require
        Bounds that a point must meet, such as "store.demand_satisfied>=0.95".
    evaluations
        The most points to try. By default, 250 for each path.
    replications, seed, engine, agents, workers, checkpoint
        As in `replicate`.

    Returns
    -------
    Optimum
        The `best` point that was found, with its summary on fresh random numbers.
    """
    scenario = checked_with_agents(scenario, agents)
    subject = Simulation(scenario, engine)
    goal = StoppingRule.of(scenario, replications, None)
    aim = Objective.of(scenario, minimize, maximize, require)
    factors = _factors(scenario, in_scenario_periods(scenario, vary), workers)
    scenario = paired_for_search(scenario, factors)
    subject = replace(subject, scenario=scenario)
    budget = _EVALUATIONS_PER_PATH * len(factors) if evaluations is None else evaluations
    budget = checked_count(budget, "evaluations", limits.POINTS)
    scorer = Scorer(subject, aim, goal, scenario.seeded(seed))
    fresh_seed = (scorer.seed + 1) % (limits.SEED + 1)
    search = Search(factors, lambda points: scorer.scores(running, points), budget)
    compiled, total = subject.chosen_engine == "fast", (search.size + 1) * goal.first()
    with simulator("Searching", workers, checkpoint, compiled=compiled, total=total) as running:
        best = search.best(scorer.seed)
        scorer.report_refusals()
        summary, differences = _judged_afresh(running, subject, best, goal, fresh_seed)
    options = {"vary": vary_options(factors), **aim.options(), "evaluations": budget}
    return Optimum(
        scenario=scenario,
        seed=scorer.seed,
        options={**options, **goal.options(), "engine": subject.chosen_engine},
        aim=aim,
        count=goal.first(),
        best=best,
        summary=summary,
        fresh_seed=fresh_seed,
        differences=differences,
        trials=scorer.table(),
    )


def _factors(
    scenario: Scenario, vary: Mapping[str, Any], workers: Workers
) -> dict[str, FactorLevels | Span]:
    if not vary:
        raise InputError.at("optimize", "has nothing to vary. Give --vary PATH=LOW:HIGH.")
    factors = {
        path: spanning(scenario, path, span_of(path, given))
        if isinstance(given, tuple) and len(given) == 2
        else levels_of(path, given)
        for path, given in vary.items()
    }
    # With several paths, whether an end is valid may depend on the others.
    if len(factors) == 1:
        ((path, factor),) = factors.items()
        checked_points(scenario, [{path: end} for end in extremes(factor)], workers)
    return factors


def _judged_afresh(
    running: Simulator, subject: Simulation, best: Point, goal: StoppingRule, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The summary of the best point, and its differences from the scenario as it stands."""
    metrics = subject.scenario.rules.metrics
    contrast = Contrast([Variant(subject, p, seed, metrics(subject.at(p))) for p in ({}, best)])
    sample = Sample(contrast, goal)
    running.complete([sample])
    base, summary, gaps = map(summary_table, contrast.parts, contrast.split(sample.estimates()))
    return summary, with_clarity(gaps, base)
