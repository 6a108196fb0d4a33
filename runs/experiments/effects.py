"""The results of `sensitivity`: a tornado or Sobol indices, in words and tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...core.formatting import Quantity, amount, capitalized, counted, interval, listed, with_reach
from ...worlds.base.interface import Column
from ..metrics import described, metric_name
from ..outcome import DisplayTable, Outcome
from .factors import typed
from .times import time_unit_at

_SOUND_SAMPLES = 64
_SHARE = Quantity("share of variance", share=True)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sensitivity(Outcome):
    """How much each of some paths moves one metric.

    Attributes
    ----------
    factors
        A row for each `path`, with its `low` and `high`. The largest effect comes first.
    column
        The agent and the metric.
    count
        The replications of each point.
    """

    command = "sensitivity"
    keeps_checkpoint = True

    column: Column
    count: int  # replications at each point
    factors: pd.DataFrame

    def document(self) -> dict[str, Any]:
        return {"metric": metric_name(self.column), "factors": self.factors}

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"summary.csv": self.factors}

    def _range_cells(self, row: Mapping[Any, Any]) -> dict[str, str]:
        unit = time_unit_at(self.scenario, row["path"], row["high"])
        ends = f"{typed(row['low'])} to {typed(row['high'])} {unit}"
        return {"Path": row["path"], "Range": ends.rstrip()}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Tornado(Sensitivity):
    """One path at a time at each end of its range, with the others as the scenario has them.

    `factors` has the means `at_low` and `at_high`, with `at_low_se` and `at_high_se`, and their
    paired difference `effect`, with `effect_se` and the interval `effect_low` to `effect_high`.
    """

    # The `mean`, `se`, `low` and `high` of the scenario as it stands.
    base: dict[str, float]

    def findings(self) -> list[str]:
        world, rows = self.scenario.rules, self.factors.to_dict("records")
        quantity = self.scenario.quantity(self.column.metric)
        subject = described(self.column, self.scenario)
        base = amount(self.base["mean"], quantity, self.base["se"])
        each = counted(self.count, world.replications)
        vague = [row["path"] for row in rows if not row["effect_low"] * row["effect_high"] > 0]
        top = self._cells(rows[0], quantity)
        lead = f"{top['Path']} moves {subject} most: from {top['At low']} to {top['At high']}."
        return [
            *[lead] * (top["Path"] not in vague),
            *[f"No clear effect comes from {listed(vague)}."] * bool(vague),
            f"As the scenario stands, {subject} is {base}, over {each}.",
        ]

    def display_tables(self) -> list[DisplayTable]:
        quantity, rows = self.scenario.quantity(self.column.metric), self.factors.to_dict("records")
        table = pd.DataFrame(self._cells(row, quantity.tabled) for row in rows)
        subject = quantity.with_currency(capitalized(described(self.column, self.scenario)))
        return [DisplayTable(f"{subject}, one path at a time", table)]

    def _cells(self, row: Mapping[Any, Any], quantity: Quantity) -> dict[str, str]:
        se = row["effect_se"]
        return self._range_cells(row) | {
            "At low": amount(row["at_low"], quantity, row["at_low_se"]),
            "At high": amount(row["at_high"], quantity, row["at_high_se"]),
            "Effect": amount(row["effect"], quantity, se),
            "95% interval": interval(row["effect_low"], row["effect_high"], quantity, se),
        }

    def document(self) -> dict[str, Any]:
        return super().document() | {"base": self.base}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SobolIndices(Sensitivity):
    """Shares of the metric's variance, when all paths are drawn evenly from their ranges.

    `factors` has `first` (a path alone) and `total` (with its interactions), and the reach of
    their 95% bootstrap intervals, `first_margin` and `total_margin`.
    """

    # A row for each point that was run: its value of each path, and the metric's `mean`.
    points: pd.DataFrame

    def findings(self) -> list[str]:
        top, subject = self.factors.iloc[0], described(self.column, self.scenario)
        lead = (
            f"{top['path']} matters most to {subject}: it explains {_index_text(top['first'])} "
            f"of the variance alone, and {_index_text(top['total'])} with its interactions."
            if top["total"] > 0
            else f"{capitalized(subject)} is the same at every point."
        )
        each = counted(self.count, self.scenario.rules.replications)
        findings = [lead, f"{len(self.points):,} points, each over {each}."]
        if top["total"] > 0 and self.options["samples"] < _SOUND_SAMPLES:
            findings.append(
                "With so few samples, neither the indices nor their intervals can be trusted. "
                f"Give --samples {_SOUND_SAMPLES} or more."
            )
        return findings

    def display_tables(self) -> list[DisplayTable]:
        rows = [
            self._range_cells(row)
            | {
                heading: _index_text(row[key], row[f"{key}_margin"])
                for heading, key in (("Alone", "first"), ("With interactions", "total"))
            }
            for row in self.factors.to_dict("records")
        ]
        title = f"Sobol indices of {described(self.column, self.scenario)}"
        return [DisplayTable(title, pd.DataFrame(rows), "More --samples narrow the 95% intervals.")]

    def tables(self) -> dict[str, pd.DataFrame]:
        return super().tables() | {"points.csv": self.points}


def _index_text(index: float, margin: float = 0) -> str:
    """Sampling error can take an estimate below 0 or past 1, where no share of a variance lies."""
    return with_reach(min(max(index, 0), 1), index - margin, index + margin, _SHARE)
