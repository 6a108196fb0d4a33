"""What the stress test and hardening share: the closures to try, and the worst start of each."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from ...core import limits
from ...core.errors import shown, suggestion, warn
from ...core.formatting import amount, counted, figure, listed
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
from ..execution.precision import checked_count

# The rows of a display table.
MOST_SHOWN = 20

Rank = Literal["loss", "revenue", "units"]
# The field of an impact that each rank goes by.
MEASURES = {"loss": "loss", "revenue": "revenue_at_risk", "units": "late_units"}
LABELS = {"loss": "loss", "revenue": "revenue at risk", "units": "units late or lost"}

_NONE_TO_CLOSE = {
    "events": "is missing. Add an [events.NAME] table that hits a stage or a lane",
    "regions": "names no region. Give each site's table a region",
    "lanes": "has no lanes, since no stage lists a supplier. Add one",
}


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
        model, left_out = _model(scenario), {each.name for each in self.left_out}
        candidates = [each for each in model.closables(self.kind) if each.name not in left_out]
        return _timed(replace(self, scenario=scenario, model=model, candidates=candidates))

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
            "close": None if self.kind in ("events", _usual_kind(model)) else self.kind,
            "severity": None if self.severity == 1 else self.severity,
            "ships_stock": self.ships_stock,
            "start": self.start,
            "together": None if self.together == 1 else self.together,
            "rank": None if self.rank == _usual_rank(model) else self.rank,
        }


def harm_in_words(scenario: Scenario, rank: Rank, harm: float, se: float = math.nan) -> str:
    """An amount of a ranked measure: "4,008 EUR", or "80 units". A saving is shown as 0."""
    if rank == "units":
        return f"{amount(max(harm, 0), se=se) if se > 0 else figure(max(harm, 0))} units"
    return scenario.money_in_words(max(harm, 0), se)


def units_in_words(units: float) -> str:
    """Some units in a sentence: "1 unit", or "2.5 units"."""
    return f"{figure(units)} unit{'s' * (figure(units) != '1')}"


def closures_of(
    scenario: Scenario,
    duration: float | str | None = None,
    *,
    close: str | None = None,
    events: bool = False,
    severity: float = 1.0,
    ships_stock: bool = False,
    start: int | None = None,
    together: int | None = None,
    rank: str | None = None,
    leave_out: Callable[[Closable], bool] = lambda _: False,
) -> Closures:
    """The closures that the arguments of `stress` ask for, checked. It warns of the `review`."""
    model = _model(scenario)
    kind, horizon = _kind(model, close, events), scenario.periods or 1
    if not (closables := model.closables(kind)):
        where = {"events": ("events",), "regions": ("sites",)}.get(kind, ())
        mend = "--events" if events else "--close"
        raise InputError(scenario.problem(where, f"{_NONE_TO_CLOSE[kind]}, or leave out {mend}."))
    if not (isinstance(severity, Real) and 0 < float(severity) <= 1):
        mend = "Give the share of capacity that is lost: above 0, and at most 1."
        raise InputError.at("severity", f"is {shown(severity)}. {mend}")
    candidates = [each for each in closables if not leave_out(each)]
    together = 1 if together is None else checked_count(together, "together")
    if together > max(1, len(candidates)):
        there = f"there are only {counted(len(candidates), kind)} to close"
        raise InputError.at("together", f"is {together}, but {there}. Give a smaller number.")
    closures = _timed(
        Closures(
            scenario=scenario,
            model=model,
            kind=kind,
            candidates=candidates,
            left_out=[each for each in closables if leave_out(each)],
            duration=None if duration is None else _duration(scenario, duration),
            severity=float(severity),
            ships_stock=bool(ships_stock),
            start=None if start is None else checked_count(start, "start", horizon),
            together=together,
            rank=_rank(model, rank),
        )
    )
    for problem in scenario.rules.review(scenario):
        warn(*problem)
    return closures


def _model(scenario: Scenario) -> StressModel:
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


def _usual_kind(model: StressModel) -> ClosureKind:
    return "sites" if model.has_sites else "stages"


def _usual_rank(model: StressModel) -> Rank:
    return "loss" if model.has_shortage_costs else "revenue" if model.has_prices else "units"


def _choice(name: str, given: Any, choices: Sequence[str]) -> Any:
    if given not in choices:
        raise InputError.at(name, f"is {shown(given)}. {suggestion(str(given), choices)}")
    return given


def _kind(model: StressModel, close: str | None, events: bool) -> ClosureKind:
    if close is None:
        return "events" if events else _usual_kind(model)
    if events and close != "events":
        raise InputError.at("close", f"is {shown(close)}, but --events closes events. Give one.")
    return _choice("close", close, get_args(ClosureKind))


def _rank(model: StressModel, rank: str | None) -> Rank:
    if rank == "revenue" and not model.has_prices:
        mend = "Give the firms a price, or rank by units."
        raise InputError.at("rank", f'is "revenue", but nothing has a price. {mend}')
    return _usual_rank(model) if rank is None else _choice("rank", rank, get_args(Rank))


def _duration(scenario: Scenario, duration: float | str) -> int:
    periods, horizon = scenario.periods_of(duration, "duration"), scenario.periods or 1
    if not 1 <= periods <= horizon or periods != int(periods):
        given = duration if isinstance(duration, str) else f"{periods:g}"
        raise InputError.at(
            "duration",
            f"is {given}. Give a whole number from 1 to the scenario's "
            f"{scenario.time_in_words(horizon)}, or raise periods.",
        )
    return int(periods)


def _timed(closures: Closures) -> Closures:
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


def checked_runs(replications: int | None) -> int | None:
    """How many random runs a caller asked for, if any."""
    if replications is None:
        return None
    return checked_count(replications, "replications", limits.TRIAL_REPLICATIONS)
