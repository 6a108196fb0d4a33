"""A summary as a short table for people to read."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..core.formatting import amount, interval
from ..worlds import Scenario
from ..worlds.base.scenario import SYSTEM
from .outcome import DisplayTable

# A summary with more rows is too long to read whole.
_MOST_ROWS = 60
_WORST_HIT = 8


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
