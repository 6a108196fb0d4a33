"""What the stress test and hardening share: the closures to try, and the worst start of each."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from ...core.formatting import listed
from ...core.records import Floats
from ...worlds import InputError, Scenario
from ...worlds.base.stress import (
    BaselineRun,
    Closable,
    ClosureKind,
    Impact,
    Shock,
    Starts,
    StressModel,
)
from ...worlds.loading.load import check_loaded

Rank = Literal["loss", "revenue", "units"]
# The field of an impact that each rank goes by.
MEASURES = {"loss": "loss", "revenue": "revenue_at_risk", "units": "late_units"}


class Damage(NamedTuple):
    """The amounts of an `Impact`, which can be averaged over runs and added over closures."""

    loss: float
    shortage_cost: float
    late_units: float
    revenue_at_risk: float
    lost_revenue: float
    lost_margin: float


def damages_of(impacts: Iterable[Impact]) -> Floats:
    """Some impacts as rows, with the fields of `Damage` as columns."""
    return np.array([[getattr(each, field) for field in Damage._fields] for each in impacts])


def rounded(harm: float) -> float:
    """Harms that differ only by rounding are a tie."""
    return float(f"{harm:.10g}")


@dataclass(frozen=True, kw_only=True)
class Closures:
    """What is closed on trial, how, and by which measure it is judged. See `closures_of`."""

    scenario: Scenario
    model: StressModel
    kind: ClosureKind
    candidates: list[Closable]
    left_out: list[Closable]
    duration: int | None  # None: each closes for its own recovery time
    severity: float
    ships_stock: bool
    start: int | None  # None: each starts when that is worst
    together: int
    rank: Rank

    def on(self, scenario: Scenario) -> "Closures":
        """The same closures in a changed scenario, with its own sites and recovery times."""
        model, left_out = stress_model(scenario), {each.name for each in self.left_out}
        candidates = [each for each in model.closables(self.kind) if each.name not in left_out]
        return timed(replace(self, scenario=scenario, model=model, candidates=candidates))

    def duration_of(self, closed: Closable) -> int:
        """The periods for which one is closed."""
        return self.duration or closed.recovery_time or 0

    def shock(self, closed: Iterable[Closable]) -> Shock:
        """One closure, or several at once."""
        spells = [(each, self.duration_of(each)) for each in closed]
        return Shock(spells, self.severity, self.ships_stock)

    def starts(self, closed: Collection[Closable]) -> Starts:
        """The periods in which it is tried."""
        return Starts([self.start], False) if self.start else self.model.starts(closed)

    def damages(self, runs: Sequence[BaselineRun], closed: Collection[Closable]) -> Floats:
        """The mean `Damage` over some runs, in a row for each of its `starts`."""
        shock, starts = self.shock(closed), self.starts(closed).periods
        return np.mean([damages_of(run.test(shock, starts).impacts) for run in runs], axis=0)

    def harm(self, damage: Damage | Impact) -> float:
        """The ranked measure. A loss is below 0 if more holding cost is saved than is lost."""
        return getattr(damage, MEASURES[self.rank])

    def badness(self, damage: Damage) -> tuple[float, float, float]:
        """A key to sort by: the ranked measure, and then late units and loss. A saving is 0."""
        harm = max(0.0, self.harm(damage))
        return rounded(harm), rounded(damage.late_units), rounded(damage.loss)

    def worst_row(self, damages: Floats) -> int:
        """The worst of some rows of `Damage`, or the first of several."""
        keys = [self.badness(Damage(*row)) for row in damages.tolist()]
        return keys.index(max(keys))

    def worst(
        self, runs: Sequence[BaselineRun], closed: Collection[Closable]
    ) -> tuple[int, Damage]:
        """The worst start of a closure or of a set, and its mean damage over the runs."""
        damages = self.damages(runs, closed)
        row = self.worst_row(damages)
        return self.starts(closed).periods[row], Damage(*damages[row].tolist())

    def options(self) -> dict[str, Any]:
        """The flags that repeat it. Those at their defaults are left out."""
        model = self.model
        return {
            "duration": self.duration,
            "events": self.kind == "events",
            "close": None if self.kind in ("events", usual_kind(model)) else self.kind,
            "severity": None if self.severity == 1 else self.severity,
            "ships_stock": self.ships_stock,
            "start": self.start,
            "together": None if self.together == 1 else self.together,
            "rank": None if self.rank == usual_rank(model) else self.rank,
        }


def stress_model(scenario: Scenario) -> StressModel:
    """What closes things in a scenario's world, if anything can."""
    check_loaded(scenario)
    if scenario.rules.stress is None:
        raise InputError(
            scenario.problem(
                ("world",),
                f'is "{scenario.world}", whose stages cannot be closed on trial. Use a scenario '
                'with world = "network", or vary the disruption with `sweep`.',
            )
        )
    return scenario.rules.stress(scenario)


def usual_kind(model: StressModel) -> ClosureKind:
    """What is closed by default."""
    return "sites" if model.has_sites else "stages"


def usual_rank(model: StressModel) -> Rank:
    """The first measure that a scenario has figures for."""
    return "loss" if model.has_shortage_costs else "revenue" if model.has_prices else "units"


def timed(closures: Closures) -> Closures:
    """The same, once each is known to have a duration within the horizon."""
    scenario, every = closures.scenario, closures.candidates
    if untimed := [each.name for each in every if not closures.duration_of(each)]:
        raise InputError.at(
            "duration",
            f"is missing, and there is no recovery_time for {listed(untimed)}. Give --duration, "
            "or give each site or stage its recovery_time, as in the table of sites.",
        )
    longest = max(every, key=closures.duration_of, default=None)
    if longest and (time := closures.duration_of(longest)) > (scenario.periods or 1):
        text = (
            f"is {scenario.periods}, but the recovery_time of {longest.name} is "
            f"{scenario.time_in_words(time)}. Raise periods, or give --duration."
        )
        raise InputError(scenario.problem(("periods",), text))
    return closures
