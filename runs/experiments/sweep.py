"""The `sweep` command: replications at every point of a grid or of a list of cases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core import limits
from ...core.formatting import amount, capitalized, counted, listed, with_reach
from ...worlds import InputError, Scenario
from ...worlds.base.custom_agents import AgentClasses
from ...worlds.base.interface import Column
from ..execution.checkpoints import Folder
from ..execution.pool import Workers
from ..execution.precision import StoppingRule
from ..execution.sample import Sample
from ..execution.simulation import simulate
from ..execution.variants import Simulation, Variant, checked_with_agents
from ..key_figures import rest_is_in
from ..metrics import columns_named, described, is_about, leading_columns, metric_name
from ..outcome import DisplayTable, Outcome, keeps_warnings
from ..statistics import summary_table
from .designs import Cases, Design, Grid
from .factors import Point, typed
from .points import CheckedPoint, check_columns, check_point, checked_points
from .times import in_scenario_periods, with_unit
from .warmups import paired

MOST_POINTS_SHOWN = 40
_MOST_LEADING = 4


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SweepTable(Outcome):
    """What a sweep of simulations and a sweep of solutions have in common."""

    command = "sweep"
    keeps_checkpoint = True

    design: Design
    # A row for each point, with a column for each of `paths`.
    points: pd.DataFrame
    summary: pd.DataFrame

    @property
    def paths(self) -> tuple[str, ...]:
        """The columns that tell the points apart."""
        return self.design.paths

    def document(self) -> dict[str, Any]:
        return {"summary": self.summary}

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"summary.csv": self.summary}

    def inputs(self) -> dict[str, str]:
        return super().inputs() | self.design.inputs()

    @cached_property
    def headed_points(self) -> pd.DataFrame:
        """The points, with the unit in the heading of any path that is a time."""
        last = self.design.rows()[-1]
        return self.points.rename(columns=lambda p: with_unit(self.scenario, p, last.get(p)))

    def _point_cells(self) -> pd.DataFrame:
        """The first points, as the first columns of a display table."""
        shown = self.headed_points.head(MOST_POINTS_SHOWN)
        return shown.map(lambda v: "–" if pd.isna(v) else v if isinstance(v, str) else typed(v))

    def _where(self, point: int) -> str:
        return self.design.names()[point]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sweep(SweepTable):
    """The metrics at every point of a sweep.

    Attributes
    ----------
    summary
        A row for each point, agent and metric. It has the value of each path, and then `agent`,
        `metric`, `mean`, `se`, `low` and `high`.
    points
        A row for each point, with a column for each path.
    counts
        The replications that each point had.
    """

    counts: list[int]
    # For each row of the summary, its row of `points`.
    point_rows: pd.Index
    # The few columns that are most worth showing, the main one first.
    leading: list[Column]

    def of(self, column: Column) -> pd.DataFrame:
        """The summary of one agent's metric, indexed by the rows of `points` that have it."""
        summary = self.summary.set_axis(self.point_rows)
        return summary.loc[is_about(summary, column)]

    def findings(self) -> list[str]:
        least, most = min(self.counts), max(self.counts)
        each = counted(most, self.scenario.rules.replications)
        each = each if least == most else f"{least:,} to {each}"
        size = f"{counted(len(self.points), 'points')}, each over {each}."
        return [*filter(None, map(self._extremes, self.leading)), size]

    def _extremes(self, column: Column) -> str:
        rows = self.of(column).dropna(subset="mean").sort_values("mean", kind="stable")
        if len(rows) < 2:
            return ""
        quantity = self.scenario.quantity(column.metric)
        low, high = (amount(rows["mean"].iloc[i], quantity, rows["se"].iloc[i]) for i in (0, -1))
        subject = capitalized(described(column, self.scenario))
        if low == high:
            return f"{subject} is {low} at every point."
        lowest, highest = self._where(rows.index[0]), self._where(rows.index[-1])
        return f"{subject} runs from {low} ({lowest}) to {high} ({highest})."

    def display_tables(self) -> list[DisplayTable]:
        table = self._point_cells()
        for column in self.leading:
            quantity = self.scenario.quantity(column.metric)
            table[quantity.with_currency(capitalized(described(column, self.scenario)))] = [
                with_reach(row["mean"], row["low"], row["high"], quantity.tabled, row["se"])
                for row in self.of(column).reindex(table.index).to_dict("records")
            ]
        note = f"± is the reach of a 95% interval. {rest_is_in('summary.csv', self.summary)}"
        return [DisplayTable(f"Means by {listed(self.paths)}", table, note)]

    def tables(self) -> dict[str, pd.DataFrame]:
        return super().tables() | {"points.csv": self.points.assign(count=self.counts)}


@keeps_warnings
def sweep(
    scenario: Scenario,
    vary: Grid | None = None,
    replications: int | None = None,
    *,
    cases: Cases | None = None,
    metrics: Sequence[str] = (),
    seed: int | None = None,
    engine: str = "auto",
    agents: AgentClasses | None = None,
    precision: str | None = None,
    workers: Workers = None,
    checkpoint: Folder = None,
) -> Sweep:
    """Replicate a scenario at each point of a grid, or in each of some cases.

    All points meet the same random numbers, and each gets the numbers that `replicate` would
    give it.

    Parameters
    ----------
    scenario
        What `load` gave.
    vary
        The values of each dotted path. Every combination is a point.
    cases
        Points that are no grid: a DataFrame, a file or a list of dictionaries, with a column
        for each path. The optional column `case` names a point.
    metrics
        The metrics to keep, such as "system.cost" or "*.profit". By default, all.
    replications, seed, engine, agents, precision, workers, checkpoint
        As in `replicate`.

    Returns
    -------
    Sweep
        The summary at every point.
    """
    scenario = checked_with_agents(scenario, agents)
    design = Design.of(in_scenario_periods(scenario, vary), cases)
    subject = Simulation(scenario, engine)
    goal, seed = StoppingRule.of(scenario, replications, precision), scenario.seeded(seed)
    metrics = [metrics] if isinstance(metrics, str) else list(metrics)
    chosen = columns_named(metrics, scenario.rules.metrics(scenario), "metric")
    points = design.points()
    watched = [goal.precision.column] if goal.precision else []
    needed = list(dict.fromkeys([*chosen, *watched]))
    # Checking every point can take long, so a few tell first whether there will be too many rows.
    probes = [check_point(scenario, points[at]).columns for at in (0, len(points) // 2, -1)]
    _check_rows(
        len(points) * len(needed if chosen else min(filter(None, probes), key=len, default=())),
        scenario,
    )
    checked = checked_points(scenario, points, workers)
    _check_rows(sum(len(needed if chosen else found.columns) for found in checked), scenario)
    for point, found in zip(points, checked, strict=True):
        check_columns(needed, found, point)
    scenario = paired(scenario, points, checked)
    samples = _samples(
        replace(subject, scenario=scenario), points, checked, goal, seed, needed if chosen else []
    )
    simulate(samples, "Sweeping", workers, checkpoint)
    table, options = design.table(scenario), {**goal.options(), "engine": subject.chosen_engine}
    rows = table.index.repeat([len(sample.source.columns) for sample in samples])
    return Sweep(
        scenario=scenario,
        seed=seed,
        options={**design.options(), **options, **({"metric": metrics} if metrics else {})},
        design=design,
        points=table,
        summary=table.loc[rows].reset_index(drop=True).join(_summary(samples)),
        point_rows=rows,
        counts=[sample.count for sample in samples],
        leading=(chosen or _leading(scenario, design, goal, checked[0]))[:_MOST_LEADING],
    )


def _check_rows(rows: int, scenario: Scenario) -> None:
    if rows > limits.SUMMARY_ROWS:
        example = metric_name(scenario.rules.metrics(scenario)[0])
        raise InputError.at(
            "the sweep",
            f"would give {rows:,} rows, and the limit is {limits.SUMMARY_ROWS:,}. "
            f"Keep fewer metrics, as with --metric {example}.",
        )


def _samples(
    subject: Simulation,
    points: list[Point],
    checked: list[CheckedPoint],
    goal: StoppingRule,
    seed: int,
    chosen: list[Column],
) -> list[Sample]:
    samples = []
    for point, found in zip(points, checked, strict=True):
        own_seed = found.seed if "seed" in point else seed
        own_goal = (
            goal._replace(replications=found.replications) if "replications" in point else goal
        )
        variant = Variant(subject, point, own_seed, chosen or found.columns)
        samples.append(Sample(variant, own_goal))
    return samples


def _summary(samples: list[Sample]) -> pd.DataFrame:
    columns = [column for sample in samples for column in sample.source.columns]
    return summary_table(columns, np.vstack([sample.estimates() for sample in samples]))


def _leading(
    scenario: Scenario, design: Design, goal: StoppingRule, first: CheckedPoint
) -> list[Column]:
    """The watched metric, the system's headline metrics, or those of the agents that are varied."""
    leading = leading_columns(first.columns, scenario)
    varied = [c for c in leading if any(f".{c.agent}." in path for path in design.paths)]
    watched = [goal.precision.column] if goal.precision else []
    return list(dict.fromkeys([*watched, *varied, *leading]))
