"""The `solve` command: what theory says is best, in the worlds that have a theory."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...core.formatting import cell
from ...worlds import InputError, Scenario
from ...worlds.base.interface import Solution
from ...worlds.loading.load import check_loaded
from ..outcome import DisplayTable, Outcome, keeps_warnings


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solved(Outcome):
    """What theory says of a scenario. Index it by the keys of `solve --json`."""

    command = "solve"

    solution: Solution

    def __getitem__(self, key: str) -> Any:
        return self.solution.values[key]

    def findings(self) -> list[str]:
        currency = self.scenario.currency
        money = [f"Money is in {currency}."] if currency else []
        return [*map(self.scenario.worded, self.solution.advice), *money]

    def display_tables(self) -> list[DisplayTable]:
        worded = self.scenario.worded
        return [
            DisplayTable(worded(title), table.map(cell).rename(columns=lambda c: worded(str(c))))
            for title, table in self.solution.tables.items()
        ]

    def document(self) -> dict[str, Any]:
        return dict(self.solution.values)

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"summary.csv": next(iter(self.solution.tables.values()))}

    def is_random(self) -> bool:
        return False


@keeps_warnings
def solve(scenario: Scenario) -> Solved:
    """Find the optimal policy or the equilibrium of a scenario, without simulating it.

    Parameters
    ----------
    scenario
        A scenario of the advisory or the contest world.

    Returns
    -------
    Solved
        The solution. Index it by the keys of `solve --json`, as in `solved["cost"]`.
    """
    solution = solver_of(scenario)(scenario)
    return Solved(scenario=scenario, seed=scenario.seed, solution=solution)


def solver_of(scenario: Scenario) -> Callable[[Scenario], Solution]:
    """What solves scenarios of this one's world."""
    check_loaded(scenario)
    if scenario.rules.solve is None:
        raise InputError(
            scenario.problem(
                ("world",),
                f'is "{scenario.world}", for which theory gives no optimal policy. '
                "Search by simulation with `optimize`.",
            )
        )
    return scenario.rules.solve
