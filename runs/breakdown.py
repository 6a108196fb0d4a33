"""A run's means by site and by part, for a scenario that has those."""

from functools import cached_property

import pandas as pd

from ..core.formatting import amount, capitalized
from ..worlds import InputError, Scenario
from .outcome import DisplayTable

_MOST_ROWS = 12
# Units of different parts add up to nothing that a reader can use.
_UNITS = ("on_hand", "backlog")
_WORST_FIRST = ("lost_revenue", "cost")


class BrokenDown:
    """Gives `by_site` and `by_part` to a result that has a `scenario` and a `summary`."""

    scenario: Scenario
    summary: pd.DataFrame

    @cached_property
    def breakdown(self) -> dict[str, pd.DataFrame]:
        """Those of the two tables that the scenario has, by "site" and "part"."""
        return self.scenario.rules.breakdown(self.scenario, self.summary)

    @property
    def by_site(self) -> pd.DataFrame:
        """A row for each site, with the means of its stages added up."""
        return self._by("site", "Give its stages a site.")

    @property
    def by_part(self) -> pd.DataFrame:
        """A row for each part, with its means at all sites added up."""
        return self._by("part", "Load it from planning tables.")

    def _by(self, kind: str, mend: str) -> pd.DataFrame:
        if kind not in self.breakdown:
            raise InputError.at(f"by_{kind}", f"the scenario has no {kind}s. {mend}")
        return self.breakdown[kind]


def breakdown_files(result: BrokenDown) -> dict[str, pd.DataFrame]:
    """The tables, by their names in a results folder."""
    return {f"by_{kind}.csv": table for kind, table in result.breakdown.items()}


def breakdown_displays(result: BrokenDown) -> list[DisplayTable]:
    """The rows that lose or cost the most, for people to read."""
    return [_display(kind, table, result.scenario) for kind, table in result.breakdown.items()]


def _display(kind: str, table: pd.DataFrame, scenario: Scenario) -> DisplayTable:
    order = [metric for metric in _WORST_FIRST if metric in table]
    shown = table.fillna(dict.fromkeys(order, 0)).nlargest(_MOST_ROWS, order).index
    cells = {capitalized(kind): list(table.loc[shown, kind])}
    for metric in table.columns.drop([kind, "stages", *(_UNITS if kind == "site" else ())]):
        quantity = scenario.quantity(metric).tabled
        cells[capitalized(quantity.label)] = [amount(x, quantity) for x in table.loc[shown, metric]]
    note = f"The {len(shown)} of {len(table):,} that lose or cost most. by_{kind}.csv has them all."
    return DisplayTable(f"By {kind}", pd.DataFrame(cells), note if len(shown) < len(table) else "")
