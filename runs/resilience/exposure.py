"""The result of a stress test."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from ...core.errors import checked_choice
from ...core.formatting import amount, capitalized, figure, interval
from ...worlds.base.stress import Closable, ClosureKind, Step
from ..outcome import DisplayTable, Outcome
from . import verdict
from .arguments import closures_of
from .closures import MEASURES, Closures, Rank
from .wording import MOST_SHOWN, baseline_fields

_MOST_SETS_SHOWN = 10
_MOST_PERIODS_FOLLOWED = 1000


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StressTest(Outcome):
    """The closures of a network, worst first.

    Attributes
    ----------
    duration
        How long each was closed, or `None` if each closed for its own recovery time.
    stages
        A row for each closure: `agent`, `group`, `time_to_survive`, `time_to_recover`, `loss`,
        `late_units`, `settled`, `duration`, `start` and `exposed`. With prices it has
        `revenue_at_risk` and `lost_revenue`, and with replications the loss's `se`, `low` and
        `high`.
    victims
        A row for each closure, in `agent`, and each `firm` that it harms, with the
        `late_units`, and the `first` and `last` period of harm.
    sets
        With `together`, a row for each set: `agents`, `loss`, `late_units`, `excess` and
        `start`.
    sets_are_exact
        Whether every set was tried.
    """

    command = "stress"

    duration: int | None
    stages: pd.DataFrame
    victims: pd.DataFrame = field(default_factory=pd.DataFrame)
    sets: pd.DataFrame = field(default_factory=pd.DataFrame)
    sets_are_exact: bool = True
    closures: Closures = None  # pyright: ignore[reportAssignmentType]

    def __post_init__(self) -> None:
        if self.closures is None:  # One that is built by hand closes what `stress` would.
            events = bool(self.options.get("events"))
            vars(self)["closures"] = closures_of(self.scenario, self.duration, events=events)

    @property
    def close(self) -> ClosureKind:
        """What was closed."""
        return self.closures.kind

    @property
    def rank(self) -> Rank:
        """The measure by which the closures are in order."""
        return self.closures.rank

    @property
    def measure(self) -> str:
        """The column that holds that measure."""
        return MEASURES[self.rank]

    @property
    def baseline(self) -> dict[str, Any]:
        """The `demand_satisfied`, `cost` and `revenue` of the calm run with nothing closed."""
        return baseline_fields(self.closures.model.undisturbed())

    @cached_property
    def closed(self) -> dict[str, Closable]:
        """What each closure closes, by name and worst first."""
        by_name = {each.name: each for each in self.closures.candidates}
        return {name: by_name[name] for name in self.stages["agent"]}

    @cached_property
    def sampled(self) -> list[str]:
        """The closures that were tried at only a sample of their starts."""
        return [n for n, each in self.closed.items() if self.closures.starts([each]).is_sample]

    @cached_property
    def unlimited_backups(self) -> dict[str, list[str]]:
        """For the closures whose numbers rest on them, the sources with no stated capacity."""
        backups = self.closures.model.unlimited_backups
        return {name: found for name, each in self.closed.items() if (found := backups(each))}

    def course(self, agent: str) -> list[Step]:
        """Why a closure harms, or does not.

        Parameters
        ----------
        agent
            The name of a closure.

        Returns
        -------
        list of Step
            The stages through which its shortage travels in the calm run, from what is closed to
            the firm that is hurt most. Each has its stock in every period from the start.
        """
        checked_choice("agent", agent, self.closed)
        closures = self.closures
        shock, start = closures.shock([self.closed[agent]]), self._rows[agent]["start"]
        (impact,) = closures.model.calm_run().test(shock, [start]).impacts
        length = max(impact.last_harmed, self._rows[agent]["duration"])
        length = min(length + 2 + length // 4, self.scenario.periods or 1, _MOST_PERIODS_FOLLOWED)
        return closures.model.course(shock, range(start, start + length))

    @cached_property
    def _rows(self) -> dict[str, Mapping[Any, Any]]:
        return {row["agent"]: row for row in self.stages.to_dict("records")}

    def findings(self) -> list[str]:
        return [*verdict.headlines(self), *verdict.caveats(self)]

    def display_tables(self) -> list[DisplayTable]:
        scenario, count = self.scenario, len(self.stages)
        is_timed = any(self.stages["start"] > 1)
        rows = [
            {
                "Closed": row["agent"],
                **self._amounts(row),
                **({} if self.duration else {"Recovery time": f"{row['duration']:,}"}),
                "Time to survive": _periods(row["time_to_survive"]),
                "Catch-up time": _periods(row["time_to_recover"]),
                **({"Start": f"{row['start']:,}"} if is_timed else {}),
            }
            for row in self.stages.head(MOST_SHOWN).to_dict("records")
        ]
        note = scenario.worded(
            "Times are in periods of a calm run, and – is beyond the horizon. The catch-up time "
            "is how long customers are still short after the reopening."
        )
        if verdict.loss_matters(self) and any(self.stages.head(MOST_SHOWN)["loss"] < 0):
            note += " A loss of 0 may hide a saving in holding cost, which is no gain."
        if count > MOST_SHOWN:
            note += f" All {count:,} closures are in summary.csv."
        tables = [DisplayTable("Closures, worst first", pd.DataFrame(rows), note)]
        if len(self.sets):
            rows = [
                {"Closed together": " + ".join(row["agents"]), **self._amounts(row)}
                for row in self.sets.head(_MOST_SETS_SHOWN).to_dict("records")
            ]
            title = f"{capitalized(self.close)} closed together, worst first"
            note = f"The {len(self.sets):,} that were tried are in sets.csv."
            tables.append(DisplayTable(title, pd.DataFrame(rows), note))
        return tables

    def _amounts(self, row: Mapping[Any, Any]) -> dict[str, str]:
        """The ranked measure first."""
        money = f" ({self.scenario.currency})" if self.scenario.currency else ""
        se, cells = row.get("se", math.nan), {}
        if verdict.loss_matters(self):
            cells["loss"] = {f"Loss{money}": amount(max(row["loss"], 0), se=se)}
            if "se" in row:
                ends = max(row["low"], 0), max(row["high"], 0)
                cells["loss"]["95% interval"] = interval(*ends, se=se)
        if "revenue_at_risk" in row:
            cells["revenue"] = {f"Revenue at risk{money}": amount(max(row["revenue_at_risk"], 0))}
        cells["units"] = {"Units late or lost": figure(max(row["late_units"], 0))}
        ordered = [cells.pop(self.rank), *cells.values()]
        return {heading: cell for each in ordered for heading, cell in each.items()}

    def document(self) -> dict[str, Any]:
        fields = ("duration", "close", "rank", "baseline", "stages", "victims", "sets")
        notes = ("sets_are_exact", "sampled", "unlimited_backups", "warnings")
        return {name: getattr(self, name) for name in (*fields, *notes)}

    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {
            "summary.csv": self.stages,
            "baseline.csv": pd.DataFrame([self.baseline], dtype=float),
        }
        if len(self.victims.columns):
            tables["victims.csv"] = self.victims
        if len(self.sets):
            tables["sets.csv"] = self.sets.assign(agents=self.sets["agents"].map(" + ".join))
        return tables


def _periods(count: Any) -> str:
    return "–" if pd.isna(count) else f"{count:,}"
