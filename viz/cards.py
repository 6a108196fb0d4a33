"""The key figures at the top of a report: a card for each headline metric."""

from typing import NamedTuple

import pandas as pd

from ..runs.findings import headlines
from ..runs.wording import amount, capitalized, interval
from ..worlds import Scenario
from ..worlds.scenario import SYSTEM

_MOST_ROWS = 4


class Figure(NamedTuple):
    """A mean in words, and the length of its bar from 0 to 1."""

    agent: str
    mean: str
    interval: str
    bar: float


class Card(NamedTuple):
    """One metric: its total, if it has one, and the agents that fare worst."""

    title: str
    total: Figure | None
    rows: list[Figure]
    more: int  # agents that are left out


def cards(scenario: Scenario, summary: pd.DataFrame) -> list[Card]:
    """The cards of a summary."""
    made = []
    for metric, rows in headlines(scenario, summary).items():
        quantity = scenario.rules.quantity(metric)
        longest = rows["mean"].abs().max() or 1
        figures = [
            Figure(
                row["agent"],
                amount(row["mean"], quantity, row["se"]),
                interval(row["low"], row["high"], quantity, row["se"]) if row["se"] > 1e-9 else "",
                max(row["mean"], 0)
                / (max(longest, 1) if quantity.share and longest > 0.2 else longest),
            )
            for row in rows.head(_MOST_ROWS).to_dict("records")
        ]
        total = figures.pop(0) if figures[0].agent == SYSTEM else None
        made.append(
            Card(capitalized(quantity.label), total, figures, max(0, len(rows) - _MOST_ROWS))
        )
    return made
