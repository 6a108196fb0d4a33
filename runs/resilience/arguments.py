"""Checks the arguments that `stress` and `harden` share."""

from collections.abc import Callable
from numbers import Real
from typing import get_args

from ...core import limits
from ...core.errors import checked_choice, shown, warn
from ...core.formatting import counted
from ...worlds import InputError, Scenario
from ...worlds.base.stress import Closable, ClosureKind, StressModel
from ..execution.precision import checked_count
from .closures import Closures, Rank, stress_model, timed, usual_kind, usual_rank

_NONE_TO_CLOSE = {
    "events": "is missing. Add an [events.NAME] table that hits a stage or a lane",
    "regions": "names no region. Give each site's table a region",
    "lanes": "has no lanes, since no stage lists a supplier. Add one",
}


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
    model = stress_model(scenario)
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
    closures = timed(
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


def _kind(model: StressModel, close: str | None, events: bool) -> ClosureKind:
    if close is None:
        return "events" if events else usual_kind(model)
    if events and close != "events":
        raise InputError.at("close", f"is {shown(close)}, but --events closes events. Give one.")
    return checked_choice("close", close, get_args(ClosureKind))


def _rank(model: StressModel, rank: str | None) -> Rank:
    if rank == "revenue" and not model.has_prices:
        mend = "Give the firms a price, or rank by units."
        raise InputError.at("rank", f'is "revenue", but nothing has a price. {mend}')
    return usual_rank(model) if rank is None else checked_choice("rank", rank, get_args(Rank))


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


def checked_runs(replications: int | None) -> int | None:
    """How many random runs a caller asked for, if any."""
    if replications is None:
        return None
    return checked_count(replications, "replications", limits.TRIAL_REPLICATIONS)
