"""The `optimize` command: a search by simulation, whose winner is judged on fresh numbers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from ...core import limits
from ...core.errors import Problem, warn
from ...core.formatting import amount, capitalized, counted, interval
from ...core.records import Floats
from ...worlds import InputError, Scenario
from ...worlds.base.custom_agents import AgentClasses
from ...worlds.base.interface import Column
from ..execution.checkpoints import Folder
from ..execution.pool import Workers
from ..execution.precision import StoppingRule, checked_count
from ..execution.simulation import Sample, Simulator, simulator
from ..execution.variants import Contrast, Simulation, Variant, checked_with_agents
from ..key_figures import key_figures
from ..metrics import described, metric_name
from ..outcome import DisplayTable, Outcome, keeps_warnings
from ..statistics import summary_table
from .compare import with_clarity
from .factors import (
    FactorLevels,
    Point,
    Span,
    as_cell,
    extremes,
    levels_of,
    point_text,
    span_of,
    spanning,
    typed,
    vary_options,
)
from .objective import Objective, Requirement
from .points import check_columns, check_point, checked_points, located
from .search import UNUSABLE, Search
from .times import in_scenario_periods, with_unit
from .warmups import paired_for_search

_EVALUATIONS_PER_PATH = 250
# A point that misses a requirement scores its shortfall times this: worse than any that does not.
_PENALTY = 1e60


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Optimum(Outcome):
    """The best point that a search found. `scenario` is the one that it started from.

    Attributes
    ----------
    best
        Its value of each path.
    summary
        Its metrics under `fresh_seed`, which the search never used.
    differences
        Its metrics less those of `scenario`, as in a comparison.
    trials
        Every point, in the order in which they were tried.
    """

    command = "optimize"
    keeps_checkpoint = True

    aim: Objective
    count: int  # replications at each point
    best: Point
    summary: pd.DataFrame
    fresh_seed: int
    differences: pd.DataFrame
    # A row for each point in the order tried: `evaluation`, each path, the objective's `mean` and
    # `se`, each required metric by its name, `feasible`, and the `best` feasible mean so far.
    trials: pd.DataFrame

    @property
    def feasible(self) -> bool:
        """Whether the best point meets every requirement on the fresh numbers."""
        return all(map(self._meets, self.aim.requirements))

    def _meets(self, requirement: Requirement) -> bool:
        return not requirement.shortfall(_row(self.summary, requirement.column)["mean"])

    def findings(self) -> list[str]:
        tried = counted(len(self.trials), "points")
        lead = (
            f"The best of {tried} is"
            if any(self.trials["feasible"])
            else f"None of {tried} clearly meets the requirements. The nearest is"
        )
        fresh = counted(self.count, f"fresh {self.scenario.rules.replications}")
        return [
            f"{lead} {point_text(self.best)}.",
            f"Over {fresh}, {self._estimate(self.aim.column)}.{self._gain()}",
            *(
                f"{capitalized(self._estimate(each.column))}, "
                f"which {'meets' if self._meets(each) else 'misses'} {each}."
                for each in self.aim.requirements
            ),
        ]

    def _estimate(self, column: Column) -> str:
        row, quantity = _row(self.summary, column), self.scenario.quantity(column.metric)
        reach = f" ({interval(row['low'], row['high'], quantity.tabled, row['se'])})" * (
            row["se"] > 0
        )
        mean = amount(row["mean"], quantity, row["se"])
        return f"{described(column, self.scenario)} is {mean}{reach}"

    def _gain(self) -> str:
        row = _row(self.differences, self.aim.column)
        if not row["clear"]:
            return " That is no clear change from the scenario as it stands."
        quantity = self.scenario.quantity(self.aim.column.metric)
        size = amount(abs(row["mean"]), quantity, row["se"]).replace("%", " points")
        return (
            f" That is {size} {'above' if row['mean'] > 0 else 'below'} the scenario as it stands."
        )

    def display_tables(self) -> list[DisplayTable]:
        rows = [
            (with_unit(self.scenario, p, value), typed(value)) for p, value in self.best.items()
        ]
        return [
            DisplayTable("The best point", pd.DataFrame(rows, columns=["Path", "Value"])),
            key_figures("On fresh random numbers", self.summary, self.scenario),
        ]

    def document(self) -> dict[str, Any]:
        return {
            "best": self.best,
            "feasible": self.feasible,
            "evaluations": len(self.trials),
            "fresh_seed": self.fresh_seed,
            "summary": self.summary,
        }

    def tables(self) -> dict[str, pd.DataFrame]:
        return {
            "summary.csv": self.summary,
            "best.csv": pd.DataFrame([{path: as_cell(v) for path, v in self.best.items()}]),
            "differences.csv": self.differences,
            "trials.csv": self.trials,
        }


def _row(summary: pd.DataFrame, column: Column) -> dict[Any, Any]:
    named = (summary["agent"] == column.agent) & (summary["metric"] == column.metric)
    return summary.loc[named].to_dict("records")[0]


@dataclass
class _Scorer:
    """Scores points on common random numbers, and keeps a record of them."""

    subject: Simulation
    aim: Objective
    goal: StoppingRule
    seed: int
    tried: list[tuple[Point, Floats]] = field(default_factory=list)
    refused: list[Problem] = field(default_factory=list)

    def scores(self, running: Simulator, points: list[Point]) -> list[float]:
        samples = {
            place: Sample(Variant(self.subject, point, self.seed, self.aim.columns), self.goal)
            for place, point in enumerate(points)
            if self._is_valid(point)
        }
        running.complete(list(samples.values()))
        found = {place: sample.estimates() for place, sample in samples.items()}
        self.tried += [(points[place], estimates) for place, estimates in found.items()]
        return [self._score(found[i]) if i in found else UNUSABLE for i in range(len(points))]

    def _is_valid(self, point: Point) -> bool:
        """Ranges may overlap where values may not, as with a reorder point above its level."""
        found = check_point(self.subject.scenario, point)
        if found.problems:
            self.refused.append(located(found.problems[0], point))
        else:
            check_columns(self.aim.columns, found, point)
        return not found.problems

    def _score(self, estimates: Floats) -> float:
        mean, shortfall = estimates[0, 0], self.aim.shortfall(estimates)
        if math.isnan(mean) or shortfall:
            return min(_PENALTY * shortfall or math.inf, UNUSABLE / 10)
        return -mean if self.aim.maximize else mean

    def report_refusals(self) -> None:
        if not self.tried:
            raise InputError(self.refused[0])
        if self.refused:
            text = f"{len(self.refused):,} points were not valid, and were passed over."
            warn("", f"{text} The first: {self.refused[0]}")

    def table(self) -> pd.DataFrame:
        required = [metric_name(column) for column in self.aim.columns[1:]]
        table = pd.DataFrame(
            {"evaluation": number}
            | {path: as_cell(value) for path, value in point.items()}
            | {"mean": estimates[0, 0], "se": estimates[0, 1]}
            | dict(zip(required, estimates[1:, 0], strict=True))
            | {"feasible": not self.aim.shortfall(estimates)}
            for number, (point, estimates) in enumerate(self.tried, 1)
        )
        means = table["mean"].where(table["feasible"])
        return table.assign(best=(means.cummax() if self.aim.maximize else means.cummin()).ffill())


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
    scorer = _Scorer(subject, aim, goal, scenario.seeded(seed))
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
