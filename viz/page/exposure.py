"""The head of a stress test's report: what is exposed, and for each of the worst closures why."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.formatting import Quantity, amount, capitalized, figure, listed
from ...core.records import Floats
from ...runs import StressTest
from ...runs.resilience import verdict
from ...runs.resilience.wording import MOST_SHOWN, harm_in_words
from ...worlds.base.stress import Step

_MOST_VICTIMS = 6
# The box of a step's chart, which the page stretches.
_WIDTH, _HEIGHT = 100, 40


class KeyFigure(NamedTuple):
    value: str
    label: str


class PathStep(NamedTuple):
    """A stage on the path of a shortage, with its chart as the points of SVG shapes."""

    stage: str
    fate: str
    stock: str
    usual_stock: str
    unserved: str
    outage: float  # the width of the closure
    holdings: str
    span: tuple[str, str]


class Victim(NamedTuple):
    firm: str
    harm: str
    when: str
    left: float  # these two place its bar, in percent
    width: float


class ClosureRow(NamedTuple):
    """A closure's row. Lengths are in percent of one axis of time."""

    name: str
    harm: str
    weight: float  # the root of its share of the worst harm, so that small ones still differ
    times: str
    survived: float
    closed: float
    is_exposed: bool
    summary: str
    advice: str
    path: list[PathStep]
    victims: list[Victim]
    more_victims: int
    backups: str


def key_figures(test: StressTest) -> list[KeyFigure]:
    """How much is exposed, what is at stake, and how sound the starting point is."""
    stages, scenario, calm = test.stages, test.scenario, test.baseline
    exposed = sum(stages["exposed"])
    worst = harm_in_words(scenario, test.rank, stages[test.measure].iloc[0])
    figures = [
        KeyFigure(f"{exposed:,} of {len(stages):,}", f"{test.close} exposed"),
        KeyFigure(worst, f"{verdict.measure_of(test).label.removeprefix('units ')} at worst"),
    ]
    if "revenue_at_risk" in stages and test.rank != "revenue":
        most = scenario.money_in_words(max(0, *stages["revenue_at_risk"]))
        figures.append(KeyFigure(most, "revenue at risk at worst"))
    satisfied = amount(calm["demand_satisfied"], Quantity("", share=True))
    return [*figures, KeyFigure(satisfied, "on time with nothing closed")]


def exposures(test: StressTest) -> list[ClosureRow]:
    """The worst closures."""
    rows = test.stages.head(MOST_SHOWN).to_dict("records")
    axis = 1.25 * max(row["duration"] for row in rows)
    return [_exposure(test, row, axis, rows[0][test.measure]) for row in rows]


def _exposure(test: StressTest, row: Mapping[Any, Any], axis: float, worst: float) -> ClosureRow:
    scenario, name, harm = test.scenario, row["agent"], max(0, row[test.measure])
    time, survives = scenario.time_in_words, row["time_to_survive"]
    lasts = f"over {time(scenario.periods or 1)}" if pd.isna(survives) else time(survives)
    steps, victims = test.course(name), test.victims.loc[test.victims["agent"] == name]
    shown = victims.head(_MOST_VICTIMS).to_dict("records")
    span = max([len(steps[0].stock), *(each["last"] - row["start"] + 1 for each in shown)])
    se = row.get("se", math.nan) if test.rank == "loss" else math.nan
    return ClosureRow(
        name=name,
        harm=harm_in_words(scenario, test.rank, harm, se),
        weight=math.sqrt(harm / worst) if harm else 0.0,
        times=f"survives {lasts}, out for {time(row['duration'])}",
        survived=100.0 if pd.isna(survives) else 100 * min(1, survives / axis),
        closed=100 * row["duration"] / axis,
        is_exposed=row["exposed"],
        summary=f"It {verdict.stakes(test, row)}. {verdict.survival(test, row)}",
        advice=verdict.advice(test, row) if row["exposed"] else "",
        path=[_path_step(test, row, step) for step in steps],
        victims=[_victim(test, each, row["start"], span) for each in shown],
        more_victims=len(victims) - len(shown),
        backups=listed(test.unlimited_backups.get(name, [])),
    )


def _path_step(test: StressTest, row: Mapping[Any, Any], step: Step) -> PathStep:
    period, count = test.scenario.period_name, len(step.stock)
    if step.is_closed:
        fate = "closed" if test.closures.severity == 1 else "slowed"
    elif step.first_short:
        fate = f"falls short from {period} {row['start'] + step.first_short - 1:,}"
    else:
        fate = "keeps shipping"
    top, depth = max(step.stock.max(), step.usual_stock.max()), step.unserved.max()

    def points(units: Floats) -> str:
        """A staircase from the zero line and back to it."""
        xs = np.repeat(np.linspace(0, _WIDTH, count + 1), 2)
        ys = _HEIGHT * (top - np.r_[0, np.repeat(units, 2), 0]) / (top + depth or 1)
        ys += 0 if top + depth else _HEIGHT
        corners = np.r_[True, (ys[1:-1] != ys[:-2]) | (ys[1:-1] != ys[2:]), True]
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs[corners], ys[corners], strict=True))

    usual, least = _units(step.usual_stock.mean()), _units(step.stock.min())
    holdings = f"usual stock {usual}, lowest {least}" if top else "holds no stock"
    return PathStep(
        stage=step.stage,
        fate=fate,
        stock=points(step.stock),
        usual_stock=points(step.usual_stock),
        unserved=points(-step.unserved),
        outage=_WIDTH * min(1, row["duration"] / count),
        holdings=capitalized(holdings + f"; up to {_units(depth)} short" * bool(step.first_short)),
        span=(f"{period} {row['start']:,}", f"{row['start'] + count - 1:,}"),
    )


def _victim(test: StressTest, row: Mapping[Any, Any], start: int, span: int) -> Victim:
    scenario, first, last = test.scenario, row["first"], row["last"]
    harm = f"{_units(row['late_units'])} units"
    if row.get("revenue_at_risk"):
        harm += f", {scenario.money_in_words(row['revenue_at_risk'])}"
    when = f"period {first:,}" if first == last else f"periods {first:,} to {last:,}"
    left, width = 100 * (first - start) / span, 100 * (last - first + 1) / span
    return Victim(row["firm"], harm, scenario.worded(when), left, width)


def _units(units: float) -> str:
    return figure(round(units, 1 if abs(units) >= 1 else 3))
