"""The `compare` command: paired differences on common random numbers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, compress, count
from typing import Any

import pandas as pd
import tomli_w

from ...core import limits
from ...core.arithmetic import EPSILON
from ...core.errors import Problem
from ...core.formatting import amount, interval, listed
from ...worlds import InputError, Scenario
from ...worlds.base.custom_agents import AgentClasses, CustomAgents
from ...worlds.base.interface import Column
from ..execution.checkpoints import Folder
from ..execution.pool import Workers
from ..execution.precision import StoppingRule
from ..execution.simulation import Sample, simulate
from ..execution.variants import Contrast, Simulation, Variant, checked_with_agents
from ..key_figures import estimate_cells, rest_is_in
from ..metrics import described, leading_columns, metric_name
from ..outcome import DisplayTable, Outcome, keeps_warnings
from ..statistics import summary_table
from .designs import Cases, Design, Grid
from .factors import Point
from .points import checked_points
from .times import in_scenario_periods
from .warmups import longest_warmup, with_warmup

Scenarios = Scenario | Iterable[Scenario] | Mapping[str, Scenario]

# A smaller difference, relative to the metric itself, is rounding.
_ROUNDING = 1e-9
_MOST_ROWS = 40
_MOST_NAMED = 3


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Comparison(Outcome):
    """Scenarios that met the same random numbers. `scenario` is the first of them.

    Attributes
    ----------
    scenarios
        All of them, by name.
    count
        The replications of each.
    summary
        Each scenario by itself, with the columns `scenario`, `agent`, `metric`, `mean`, `se`,
        `low` and `high`.
    differences
        The same columns for each later scenario less the first. `clear` says whether the
        interval leaves out 0.
    """

    command = "compare"

    scenarios: dict[str, Scenario]
    count: int
    summary: pd.DataFrame
    differences: pd.DataFrame

    def _problems(self) -> list[Problem]:
        own = super()._problems()
        told = {(each.place, each.message.rpartition(" (With ")[0] or each.message) for each in own}
        return own + [
            each if name == scenario.label else Problem(name, str(each))
            for name, scenario in list(self.scenarios.items())[1:]
            for each in scenario.all_warnings()
            if each not in told
        ]

    def ranked(self, name: str) -> pd.DataFrame:
        """One scenario's differences: clear ones first, then by how much the metric says."""
        rows = self.differences.loc[self.differences["scenario"] == name]
        columns = list(map(Column, rows["agent"], rows["metric"]))
        leading = set(leading_columns(columns, self.scenario))
        headline = self.scenario.rules.headline
        order = rows.assign(
            vague=~rows["clear"],
            minor=[column not in leading for column in columns],
            place=[(*headline, c.metric).index(c.metric) for c in columns],
            size=-rows["mean"].abs(),
        ).sort_values(["vague", "minor", "place", "size"], kind="stable")
        return rows.loc[order.index]

    def findings(self) -> list[str]:
        first, *later = self.scenarios
        method = (
            f"Each is paired with {first} over the same {self.count:,} "
            f"{self.scenario.rules.replications}. A difference is clear when its 95% interval "
            "leaves out 0, which chance alone brings about for one metric in 20."
        )
        if self.count == 1:
            method = "One replication gives no intervals, so no difference is clear. Ask for more."
        return [*(self._verdict(name, first) for name in later), method]

    def _verdict(self, name: str, first: str) -> str:
        rows = self.ranked(name)
        clear = rows.loc[rows["clear"]]
        if clear.empty:
            same = not rows[["mean", "se"]].fillna(0).to_numpy().any()
            state = "gives the same numbers as" if same else "shows no clear difference from"
            return f"{name} {state} {first}."
        changes = [self._change(row) for row in clear.head(_MOST_NAMED).to_dict("records")]
        return (
            f"{name} clearly {listed(changes)}. "
            f"{len(clear):,} of its {len(rows):,} differences from {first} are clear."
        )

    def _change(self, row: Mapping[Any, Any]) -> str:
        column, sign = Column(row["agent"], row["metric"]), 1 if row["mean"] > 0 else -1
        quantity = self.scenario.quantity(column.metric)
        size = amount(sign * row["mean"], quantity, row["se"]).replace("%", " points")
        low, high = sorted([sign * row["low"], sign * row["high"]])
        reach = f" ({interval(low, high, quantity.tabled, row['se']).replace('%', '')})" * (
            low < high
        )
        verb = "raises" if sign > 0 else "lowers"
        return f"{verb} {described(column, self.scenario)} by {size}{reach}"

    def display_tables(self) -> list[DisplayTable]:
        first, *later = self.scenarios
        display_tables = []
        for name in later:
            rows = self.ranked(name)
            cells = [
                estimate_cells(row, self.scenario, "Difference")
                | {"Verdict": verdict_of(row, self.scenario)}
                for row in rows.head(_MOST_ROWS).sort_index().to_dict("records")
            ]
            note = rest_is_in("differences.csv", self.differences) * (len(rows) > _MOST_ROWS)
            display_tables.append(DisplayTable(f"{name} less {first}", pd.DataFrame(cells), note))
        return display_tables

    def document(self) -> dict[str, Any]:
        return {
            "replications": self.count,
            "differences": self.differences,
            "summary": self.summary,
        }

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"summary.csv": self.summary, "differences.csv": self.differences}

    def custom_agents(self) -> CustomAgents:
        return max(
            (each.custom_agents for each in self.scenarios.values()), key=lambda c: bool(c.patterns)
        )

    def command_line(self) -> str:
        customs = [scenario.custom_agents for scenario in self.scenarios.values()]
        if all(each == customs[0] for each in customs) or self._is_against_usual():
            return super().command_line()
        return "Its scenarios differ in their classes, so repeat it with supplyshock.compare."

    def arguments(self) -> list[str]:
        return super().arguments()[: 1 if self._is_against_usual() else None]

    def _is_against_usual(self) -> bool:
        first, *later = self.scenarios.values()
        return len(later) == 1 and first != later[0] and first == later[0].without_agents()

    def inputs(self) -> dict[str, str]:
        return {
            f"scenario-{number}.toml": tomli_w.dumps(scenario.document())
            for number, scenario in enumerate(self.scenarios.values(), 1)
        }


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


def with_clarity(differences: pd.DataFrame, base: pd.DataFrame) -> pd.DataFrame:
    """Differences from a summary, with the column `clear`."""
    scale = differences[["agent", "metric"]].merge(base, how="left")["mean"].abs()
    beyond = (differences["low"] > _ROUNDING * scale) | (differences["high"] < -_ROUNDING * scale)
    return differences.assign(clear=beyond)


def verdict_of(row: Mapping[Any, Any], scenario: Scenario) -> str:
    """A row of differences in a word or two, such as "better", "same" or "not clear"."""
    if row["clear"]:
        return scenario.quantity(row["metric"]).verdict(row["mean"])
    return "not clear" if abs(row["mean"]) > EPSILON or row["se"] > EPSILON else "same"


def _stacked(names: Sequence[str], tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    stacked = pd.concat(tables, keys=names, names=["scenario", None])
    return stacked.reset_index("scenario").reset_index(drop=True)
