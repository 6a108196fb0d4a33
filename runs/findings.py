"""What replications show, in plain sentences. The world says which metrics matter."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..worlds import Scenario
from ..worlds.interface import Quantity
from ..worlds.records import Floats
from ..worlds.scenario import SYSTEM
from .wording import amount, capitalized, interval

if TYPE_CHECKING:
    from .replications import Replications

TAIL = 0.05

# A metric that several groups share is told of those nearest to the outside customer.
_AUDIENCES = (("firms", "defenders", "attackers"), ("suppliers",))
_LEAST_FOR_TAIL = 20
_MOST_METRICS = 4


def findings(result: "Replications") -> list[str]:
    """A sentence for each headline metric, and one for the bad tail of the first."""
    world = result.scenario.rules
    leading = headlines(result.scenario, result.summary)
    sentences = [
        _sentence(rows, world.quantity(metric), with_interval=not at)
        for at, (metric, rows) in enumerate(leading.items())
    ]
    if result.count == 1 or not sentences:
        return [*map(capitalized, sentences), "More replications would give intervals."]
    first, *others = sentences
    return [
        f"Over {result.count:,} {world.replications}, {first}",
        *_tail_sentence(result, next(iter(leading.values())).iloc[0]),
        *map(capitalized, others),
    ]


def headlines(scenario: Scenario, summary: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The summary's rows for each headline metric that has something to say.

    The totals come first, and then the agents, from the worst off.
    """
    world, leading = scenario.rules, {}
    defined = summary[summary["mean"].notna()]
    for metric in world.headline:
        rows = defined[defined["metric"] == metric]
        groups = rows["agent"].map(scenario.group_of)
        agents = next((rows[groups.isin(g)] for g in _AUDIENCES if groups.isin(g).any()), rows[:0])
        rising = world.quantity(metric).better == "higher"
        agents = agents.sort_values("mean", ascending=rising, kind="stable")
        totals = rows[groups == SYSTEM]
        # The totals of a single agent would only repeat it.
        rows = totals if len(totals) and len(agents) == 1 else pd.concat([totals, agents])
        if len(rows) and (not leading or (rows["mean"] != 0).any()):
            leading[metric] = rows
    return dict(list(leading.items())[:_MOST_METRICS])


def outcomes(result: "Replications", agent: str, metric: str) -> Floats:
    """One metric of one agent, in each replication where it is defined. None, if not kept."""
    if result.values is None:
        return np.empty(0)
    column = (result.summary["agent"] == agent) & (result.summary["metric"] == metric)
    values = result.values[:, column.to_numpy().argmax()]
    return values[np.isfinite(values)]


def bad_tail(values: Floats, quantity: Quantity) -> float | None:
    """Where the worst 5% of outcomes begin, if the metric has a bad end that is not usual."""
    if quantity.better is None or len(values) < _LEAST_FOR_TAIL:
        return None
    worst_first = np.sort(values)[:: 1 if quantity.better == "higher" else -1]
    edge = worst_first[int(np.ceil(TAIL * len(values))) - 1]
    return None if np.isclose(edge, np.median(values), rtol=1e-9, atol=0) else float(edge)


def _sentence(rows: pd.DataFrame, quantity: Quantity, *, with_interval: bool) -> str:
    def mean(row: Any) -> str:
        return amount(row["mean"], quantity, row["se"])

    first, *others = rows.to_dict("records")
    sure = interval(first["low"], first["high"], quantity, first["se"])
    lead = (
        f"{mean(first)} (95% interval {sure})"
        if with_interval and first["se"] > 1e-9
        else mean(first)
    )
    opening = f"{quantity.label} averages {lead}"
    if first["agent"] == SYSTEM:
        if not others or quantity.better is None or mean(others[0]) == mean(others[-1]):
            return f"{opening}."
        return f"{opening}. {others[0]['agent']} fares worst, at {mean(others[0])}."
    if not others:
        return f"{opening} for {first['agent']}."
    last = others[-1]
    if len(others) == 1:
        return f"{opening} for {first['agent']}, and {mean(last)} for {last['agent']}."
    if mean(first) == mean(last):
        return f"{opening} for each of {len(rows):,} agents."
    ends = ("lowest", "highest")[:: 1 if first["mean"] < last["mean"] else -1]
    return (
        f"{quantity.label} is {ends[0]} for {first['agent']}, at {lead}, "
        f"and {ends[1]} for {last['agent']}, at {mean(last)}."
    )


def _tail_sentence(result: "Replications", row: Any) -> list[str]:
    world, agent = result.scenario.rules, row["agent"]
    quantity = world.quantity(row["metric"])
    edge = bad_tail(outcomes(result, agent, row["metric"]), quantity)
    if edge is None:
        return []
    whose = "" if agent == SYSTEM else f" for {agent}"
    beyond = "less" if quantity.better == "higher" else "more"
    return [
        f"In the worst {TAIL:.0%} of {world.replications}, {quantity.label}{whose} is "
        f"{amount(edge, quantity)} or {beyond}."
    ]
