"""Metrics by name, as in `Nissan.demand_satisfied`, and the few that say most about a run."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from ..core.errors import suggestion
from ..core.formatting import amount, interval
from ..worlds import InputError, Scenario
from ..worlds.base.interface import Column
from ..worlds.base.scenario import SYSTEM
from .outcome import DisplayTable

# A summary with more rows is too long to read whole.
_MOST_ROWS = 60
_WORST_HIT = 8


def metric_name(column: Column) -> str:
    """The name by which options refer to a column."""
    return f"{column.agent}.{column.metric}"


def column_named(name: str, scenario: Scenario, option: str) -> Column:
    """The one column that `AGENT.METRIC` names. A metric that only one agent has needs no agent."""
    first, *others = columns_named([name], scenario.rules.metrics(scenario), option)
    if others:
        raise InputError.at(
            option, f'"{name}" names several metrics. Name one, as in {metric_name(first)}.'
        )
    return first


def columns_named(names: Iterable[str], columns: Sequence[Column], option: str) -> list[Column]:
    """The columns that some names pick, in their order. `*` stands for every agent or metric."""
    picked: list[Column] = []
    for name in names:
        agent, _, metric = name.strip().rpartition(".")
        if agent[:1] in ('"', "'") and not any(column.agent == agent for column in columns):
            agent = agent[1:-1]
        own = [c for c in columns if c.agent == agent]
        own = own or [c for c in columns if agent in ("", "*")]
        if not own:
            mend = suggestion(agent, dict.fromkeys(column.agent for column in columns))
            raise InputError.at(option, f'there are no metrics of "{agent}". {mend}')
        found = [column for column in own if metric in (column.metric, "*")]
        if not found:
            mend = suggestion(metric, dict.fromkeys(column.metric for column in own))
            raise InputError.at(option, f'{agent or "the run"} has no metric "{metric}". {mend}')
        picked += found
    return list(dict.fromkeys(picked))


def described(column: Column, scenario: Scenario) -> str:
    """A column in a sentence: "Nissan's market share", or for the whole system just "cost"."""
    label = scenario.quantity(column.metric).label
    return label if column.agent == SYSTEM else f"{column.agent}'s {label}"


def leading_columns(columns: Sequence[Column], scenario: Scenario) -> list[Column]:
    """The columns of the world's headline metrics, main metric first: the system's, if it has any.

    Within a metric, firms come before their suppliers.
    """
    headline = scenario.rules.headline
    leading = [column for column in columns if column.metric in headline] or list(columns)
    leading = [column for column in leading if column.agent == SYSTEM] or leading
    rank = {metric: place for place, metric in enumerate(headline)}
    return sorted(
        leading, key=lambda c: (rank.get(c.metric, 0), scenario.group_of(c.agent) == "suppliers")
    )


def estimate_cells(
    row: Mapping[Any, Any], scenario: Scenario, heading: str = "Mean"
) -> dict[str, str]:
    """A row of a summary as the cells of a display table."""
    quantity = scenario.quantity(row["metric"]).tabled
    return {
        "Agent": row["agent"],
        "Metric": quantity.label,
        heading: amount(row["mean"], quantity, row["se"]),
        "95% interval": interval(row["low"], row["high"], quantity, row["se"]),
    }


def key_figures(title: str, summary: pd.DataFrame, scenario: Scenario) -> DisplayTable:
    """A summary for people to read."""
    shown = worth_showing(summary, scenario)
    rows = [estimate_cells(row, scenario) for row in shown.to_dict("records")]
    note = f"These are the totals and the worst-hit agents. {rest_is_in('summary.csv', summary)}"
    return DisplayTable(title, pd.DataFrame(rows), note if len(shown) < len(summary) else "")


def rest_is_in(file: str, table: pd.DataFrame) -> str:
    """The note under a display table that shows a part of a table."""
    return f"All {len(table):,} rows are in {file}."


def worth_showing(summary: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """A short summary whole. Of a long one, `system` and the worst-hit agents' headline metrics."""
    if len(summary) <= _MOST_ROWS:
        return summary
    world, is_system = scenario.rules, summary["agent"] == SYSTEM
    rows = summary.loc[~is_system & summary["metric"].isin(world.headline)]
    ranking = [m for m in world.headline if world.quantity(m).better and m in set(rows["metric"])]
    means = rows.set_index(["agent", "metric"])["mean"].unstack()
    rising = [world.quantity(metric).better == "higher" for metric in ranking]
    ranked = means.sort_values(ranking, ascending=rising, kind="stable").index
    # Those who face customers come first, however badly their suppliers fare.
    worst = sorted(ranked, key=lambda name: scenario.group_of(name) == "suppliers")[:_WORST_HIT]
    shown = [rows.loc[rows["agent"] == agent] for agent in worst]
    return pd.concat([summary.loc[is_system], *shown])
