"""The result of `optimize`: the best point, and how it fares on fresh numbers."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...core.formatting import amount, capitalized, change, counted, interval
from ...worlds.base.interface import Column
from ..key_figures import key_figures
from ..metrics import described, row_of
from ..outcome import DisplayTable, Outcome
from .factors import Point, as_cell, point_text, typed
from .objective import Objective, Requirement
from .times import with_unit


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Optimum(Outcome):
    """The best point that a search found. `scenario` is the one that it started from.

    Attributes
    ----------
    best
        Its value of each path.
    summary
        Its metrics under `fresh_seed`, which the search never used.
    differences
        Its metrics less those of `scenario`, as in a comparison.
    trials
        Every point, in the order in which they were tried.
    """

    command = "optimize"
    keeps_checkpoint = True

    aim: Objective
    count: int  # replications at each point
    best: Point
    summary: pd.DataFrame
    fresh_seed: int
    differences: pd.DataFrame
    # A row for each point in the order tried: `evaluation`, each path, the objective's `mean` and
    # `se`, each required metric by its name, `feasible`, and the `best` feasible mean so far.
    trials: pd.DataFrame

    @property
    def feasible(self) -> bool:
        """Whether the best point meets every requirement on the fresh numbers."""
        return all(map(self._meets, self.aim.requirements))

    def _meets(self, requirement: Requirement) -> bool:
        return not requirement.shortfall(row_of(self.summary, requirement.column)["mean"])

    def findings(self) -> list[str]:
        tried = counted(len(self.trials), "points")
        lead = (
            f"The best of {tried} is"
            if any(self.trials["feasible"])
            else f"None of {tried} clearly meets the requirements. The nearest is"
        )
        fresh = counted(self.count, f"fresh {self.scenario.rules.replications}")
        return [
            f"{lead} {point_text(self.best)}.",
            f"Over {fresh}, {self._estimate(self.aim.column)}.{self._gain()}",
            *(
                f"{capitalized(self._estimate(each.column))}, "
                f"which {'meets' if self._meets(each) else 'misses'} {each}."
                for each in self.aim.requirements
            ),
        ]

    def _estimate(self, column: Column) -> str:
        row, quantity = row_of(self.summary, column), self.scenario.quantity(column.metric)
        reach = f" ({interval(row['low'], row['high'], quantity.tabled, row['se'])})" * (
            row["se"] > 0
        )
        mean = amount(row["mean"], quantity, row["se"])
        return f"{described(column, self.scenario)} is {mean}{reach}"

    def _gain(self) -> str:
        row = row_of(self.differences, self.aim.column)
        if not row["clear"]:
            return " That is no clear change from the scenario as it stands."
        quantity = self.scenario.quantity(self.aim.column.metric)
        size = change(abs(row["mean"]), quantity, row["se"])
        return (
            f" That is {size} {'above' if row['mean'] > 0 else 'below'} the scenario as it stands."
        )

    def display_tables(self) -> list[DisplayTable]:
        rows = [
            (with_unit(self.scenario, p, value), typed(value)) for p, value in self.best.items()
        ]
        return [
            DisplayTable("The best point", pd.DataFrame(rows, columns=["Path", "Value"])),
            key_figures("On fresh random numbers", self.summary, self.scenario),
        ]

    def document(self) -> dict[str, Any]:
        return {
            "best": self.best,
            "feasible": self.feasible,
            "evaluations": len(self.trials),
            "fresh_seed": self.fresh_seed,
            "summary": self.summary,
        }

    def tables(self) -> dict[str, pd.DataFrame]:
        return {
            "summary.csv": self.summary,
            "best.csv": pd.DataFrame([{path: as_cell(v) for path, v in self.best.items()}]),
            "differences.csv": self.differences,
            "trials.csv": self.trials,
        }
