"""What replications show, in plain sentences. The world says which metrics matter."""

from typing import Any

import numpy as np
import pandas as pd

from ..core.formatting import Quantity, amount, capitalized, interval, listed
from ..core.records import Floats
from ..worlds import Scenario
from ..worlds.base.interface import Column
from ..worlds.base.scenario import SYSTEM
from ..worlds.inputs.paths import AGENT_GROUPS
from .metrics import is_about

TAIL = 0.05

_LEAST_FOR_TAIL = 20
_MOST_METRICS = 4


def findings(result: Any) -> list[str]:
    """A sentence for each headline metric, and one for the bad tail of the first."""
    world = result.scenario.rules
    leading = headlines(result.scenario, result.summary)
    sentences = [
        _sentence(rows, result.scenario.quantity(metric), main=not at)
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
    """The summary's rows, with their `group`, for each headline metric that has something to say.

    The totals come first, then the agents from the worst off, and attackers last.
    """
    world, leading = scenario.rules, {}
    for metric in world.headline:
        rows = summary.loc[(summary["metric"] == metric) & summary["mean"].notna()]
        groups = [scenario.group_of(agent) for agent in rows["agent"]]
        rising = world.quantity(metric).better == "higher"
        rows = rows.assign(group=groups).sort_values("mean", ascending=rising, kind="stable")
        # Suppliers are spoken of only where no agent that is nearer to the customer has the metric.
        told = ["firms", "defenders"] if {"firms", "defenders"} & set(groups) else ["suppliers"]
        totals, agents, attackers = (
            rows.loc[rows["group"].isin(each)] for each in ([SYSTEM], told, ["attackers"])
        )
        # Beside the totals, a single agent would only repeat them.
        rows = totals if len(totals) == len(agents) == 1 else pd.concat([totals, agents, attackers])
        if len(rows) and (not leading or np.any(rows["mean"])):
            leading[metric] = rows
    return dict(list(leading.items())[:_MOST_METRICS])


def groups_in(rows: pd.DataFrame) -> str:
    """Which agents some rows of `headlines` are about: "firms and defenders"."""
    return listed([group for group in AGENT_GROUPS if group in set(rows["group"])])


def outcomes(result: Any, agent: str, metric: str) -> Floats:
    """One metric of one agent, in each replication that was kept and where it is defined."""
    if result.values is None:
        return np.empty(0)
    column = is_about(result.summary, Column(agent, metric))
    values = result.values[:, column.to_numpy().argmax()]
    return values[np.isfinite(values)]


def bad_tail(values: Floats, quantity: Quantity) -> float | None:
    """Where the worst 5% of outcomes begin, if the metric has a bad end that is not usual."""
    if quantity.better is None or len(values) < _LEAST_FOR_TAIL:
        return None
    worst_first = np.sort(values)[:: 1 if quantity.better == "higher" else -1]
    edge = worst_first[int(np.ceil(TAIL * len(values))) - 1]
    return None if np.isclose(edge, np.median(values), rtol=1e-9, atol=0) else float(edge)


def _sentence(rows: pd.DataFrame, quantity: Quantity, *, main: bool) -> str:
    def mean(row: Any) -> str:
        return amount(row["mean"], quantity, row["se"])

    if len(rows) > 2 and any(rows["group"] != "attackers"):
        rows = rows.loc[rows["group"] != "attackers"]
    first, *others = rows.to_dict("records")
    lead = mean(first)
    if main and first["se"] > 1e-9:
        lead += (
            f" (95% interval {interval(first['low'], first['high'], quantity.tabled, first['se'])})"
        )
    opening, groups = f"{quantity.label} averages {lead}", groups_in(rows)
    if first["agent"] == SYSTEM:
        if not (main and others and quantity.better) or mean(others[0]) == mean(others[-1]):
            return f"{opening}."
        return f"{opening}. Of the {groups}, {others[0]['agent']} fares worst: {mean(others[0])}."
    if not others:
        return f"{opening} for {first['agent']}."
    last = others[-1]
    if len(others) == 1:
        return f"{opening} for {first['agent']}, and {mean(last)} for {last['agent']}."
    if mean(first) == mean(last):
        return f"{opening} for each of the {len(rows):,} {groups}."
    return (
        f"{quantity.label} among {groups} ranges from {lead} for {first['agent']} "
        f"to {mean(last)} for {last['agent']}."
    )


def _tail_sentence(result: Any, row: Any) -> list[str]:
    world, agent = result.scenario.rules, row["agent"]
    quantity = result.scenario.quantity(row["metric"])
    edge = bad_tail(outcomes(result, agent, row["metric"]), quantity)
    if edge is None:
        return []
    whose = "" if agent == SYSTEM else f" for {agent}"
    beyond = "less" if quantity.better == "higher" else "more"
    return [
        f"In the worst {TAIL:.0%} of {world.replications}, {quantity.label}{whose} is "
        f"{amount(edge, quantity)} or {beyond}."
    ]
