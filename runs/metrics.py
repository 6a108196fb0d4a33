"""Metrics by name, as in `Nissan.demand_satisfied`."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from ..core.errors import suggestion
from ..worlds import InputError, Scenario
from ..worlds.base.interface import Column
from ..worlds.base.scenario import SYSTEM


def metric_name(column: Column) -> str:
    """The name by which options refer to a column."""
    return f"{column.agent}.{column.metric}"


def is_about(summary: pd.DataFrame, column: Column) -> Any:
    """Which rows of a summary are of one agent's metric."""
    return (summary["agent"] == column.agent) & (summary["metric"] == column.metric)


def row_of(summary: pd.DataFrame, column: Column) -> dict[Any, Any]:
    """The row of a summary that is of one agent's metric."""
    return summary.loc[is_about(summary, column)].to_dict("records")[0]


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
