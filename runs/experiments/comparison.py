"""The result of `compare`: the differences, ranked and put into words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
import tomli_w

from ...core.errors import Problem
from ...core.formatting import change, interval, listed
from ...worlds import Scenario
from ...worlds.base.custom_agents import CustomAgents
from ...worlds.base.interface import Column
from ..differences import verdict_of
from ..key_figures import estimate_cells, rest_is_in
from ..metrics import described, leading_columns
from ..outcome import DisplayTable, Outcome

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
        size = change(sign * row["mean"], quantity, row["se"])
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
