"""The key figures at the top of a report: a card for each headline metric."""

from typing import NamedTuple

import pandas as pd

from ...core.formatting import Quantity, amount, capitalized, interval
from ...runs.findings import groups_in, headlines
from ...worlds import Scenario
from ...worlds.base.scenario import SYSTEM

_MOST_ROWS = 4


class Mean(NamedTuple):
    """A mean in words, and the length of its bar from 0 to 1."""

    agent: str
    mean: str
    interval: str
    bar: float


class Card(NamedTuple):
    """One metric: its total, if it has one, and the agents that fare worst."""

    title: str
    groups: str  # that its agents are from
    total: Mean | None
    rows: list[Mean]
    more: int  # agents that are left out


def cards(scenario: Scenario, summary: pd.DataFrame) -> list[Card]:
    """The cards of a summary."""
    leading = headlines(scenario, summary)
    return [_card(rows, scenario.quantity(metric).tabled) for metric, rows in leading.items()]


def _card(rows: pd.DataFrame, quantity: Quantity) -> Card:
    longest = float(max(map(abs, rows["mean"]))) or 1
    # Shares are drawn out of 100%, unless all would be slivers.
    full = max(longest, 1) if quantity.share and longest > 0.2 else longest
    has_total = rows["agent"].iloc[0] == SYSTEM
    means = [
        Mean(
            row["agent"],
            amount(row["mean"], quantity, row["se"]),
            interval(row["low"], row["high"], quantity, row["se"]) if row["se"] > 1e-9 else "",
            max(row["mean"], 0) / full,
        )
        for row in rows.head(_MOST_ROWS + has_total).to_dict("records")
    ]
    total, more = means[0] if has_total else None, len(rows) - len(means)
    return Card(capitalized(quantity.label), groups_in(rows), total, means[has_total:], more)
