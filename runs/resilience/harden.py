"""Hardening: stock and options within a budget, against the worst closure or the mean cost."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import pandas as pd

from ...core import limits
from ...core.errors import shown, suggestion, warn
from ...core.formatting import listed
from ...worlds import InputError, Scenario
from ...worlds.base.hardening import Measures
from ..execution.pool import Workers
from ..outcome import keeps_warnings
from .checks import FRESH_COLUMNS, fresh_losses, name_of, paired_costs
from .closures import Closures, checked_runs, closures_of
from .plan import Hardening
from .search.choosing import Choosing, Options
from .search.expected_cost import ExpectedCost
from .search.session import Session, Stopped
from .search.stocking import StockSearch, Verdict
from .search.worst_case import WorstCase
from .sets import worst_sets

_OBJECTIVES = ("worst", "expected")
_SHARES = (0.25, 0.5, 0.75)  # of the budget, for the curve
_UNSPENT = 0.98  # Below this share of the budget, more would not have helped.


@keeps_warnings
def harden(
    scenario: Scenario,
    duration: float | str | None = None,
    budget: float | None = None,
    *,
    objective: str = "worst",
    parts: bool = False,
    close: str | None = None,
    events: bool = False,
    severity: float = 1.0,
    ships_stock: bool = False,
    start: int | None = None,
    together: int | None = None,
    rank: str | None = None,
    replications: int | None = None,
    time_limit: float | None = None,
    cancel: Callable[[], object] | None = None,
    seed: int | None = None,
    workers: Workers = None,
) -> Hardening:
    """Weigh finished stock, stock of inputs and the scenario's options against each other.

    Parameters
    ----------
    scenario
        A network.
    duration, close, events, severity, ships_stock, start, together, rank
        The closures and their measure, as for `stress`. Those that sell outside are left out.
    budget
        The most to spend in a period, on holding cost and options. "expected" needs none.
    objective
        "worst" minimises the largest loss from a closure. "expected" minimises the mean cost
        under the scenario's own disruptions, with the cost of the options.
    parts
        Whether a link without a `holding_cost` takes its supplier's, and so may get stock.
    replications
        How many random runs judge a plan. By default "worst" takes one calm run, and "expected"
        the scenario's `replications`.
    time_limit, cancel
        The search ends after so many seconds, or once `cancel()` is true, or at Ctrl-C. The best
        plan so far is then judged and returned.
    seed, workers
        As for `replicate`.

    Returns
    -------
    Hardening
        The plan, the scenario that holds it, and what it does.
    """
    _check(objective, budget, time_limit)
    is_expected = objective == "expected"
    closures = closures_of(
        scenario,
        1 if is_expected and duration is None else duration,  # It closes nothing on trial.
        close=close,
        events=events,
        severity=severity,
        ships_stock=ships_stock,
        start=start,
        together=together,
        rank=rank,
        leave_out=lambda closable: closable.sells,
    )
    seed, replications = scenario.seeded(seed), checked_runs(replications)
    with Session(workers, time_limit, cancel) as session:
        work = _Work(session, closures, is_expected, bool(parts), seed, replications)
        stopped = work.run(math.inf if budget is None else float(budget))

    plan, measures = work.plan, work.measures
    flags = {"objective": objective} if is_expected else closures.options()
    # The worst closure's losses stand beside the mean cost where a caller has said how long it is.
    flags |= {} if duration is None else closures.options()
    before, after = work.closed if duration is not None or not is_expected else ((), ())
    return Hardening(
        scenario=scenario,
        seed=seed,
        options={**flags, "budget": budget, "parts": bool(parts), "replications": replications},
        objective=objective,
        rank=closures.rank,
        duration=None if duration is None else closures.duration,
        hardened=measures.loadable(plan.hardened),
        chosen={name: measures.options[name] for name in plan.search.options},
        **_stock_tables(plan),
        curve=pd.DataFrame(work.curve, columns=["budget", "cost", "loss"], dtype=float),
        losses=_losses(closures, before, after),
        fresh=work.fresh,
        paired=work.paired,
        lower_bound=work.bound,
        stopped=stopped or _why_stopped(plan, budget, is_expected),
        undisturbed=closures.model.undisturbed(),
        left_out=[each.name for each in closures.left_out] if before else [],
        unstocked=measures.unstocked,
        suggests_parts=not parts
        and bool(measures.unpriced_inputs)
        and not any(store.supplier for store in measures.stores),
    )


@dataclass
class _Work:
    """The steps of hardening. What they have found stays here if they are stopped."""

    session: Session
    closures: Closures
    is_expected: bool
    parts: bool
    seed: int
    replications: int | None

    curve: list[tuple[float, float, float]] = field(default_factory=list)
    fresh: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=FRESH_COLUMNS))
    paired: pd.DataFrame | None = None
    bound: float | None = None

    def run(self, budget: float) -> str | None:
        """Gives the reason if it was stopped early."""
        session, scenario = self.session, self.closures.scenario
        self.measures = self._measures(scenario)
        _check_scenario(self.closures, self.measures, self.is_expected)
        choosing = Choosing(session, self.measures.options, self._search)
        self.first, stopped, plan = choosing.first.verdicts[0], None, None
        loss_of = choosing.first.loss_of
        points = {0.0: (0.0, loss_of(self.first))}
        try:
            session.may_stop = True
            plan = choosing.best(budget)
            self.bound = choosing.bound(budget)
            session.head_for(0.85)
            for allowed in _smaller_budgets(budget, plan.cost):
                found = plan if allowed >= plan.cost else choosing.quick(allowed)
                points[allowed] = found.cost, loss_of(found)
                if found.value < plan.value - choosing.first.tie:
                    plan = choosing.best(budget)
            plan = choosing.best_verdict(budget)
            session.head_for(1.0)
            self._try_afresh(plan)
        except (Stopped, KeyboardInterrupt) as stop:
            session.may_stop = False
            stopped = stop.args[0] if isinstance(stop, Stopped) else "interrupted"
            plan = plan or choosing.best_so_far(budget)
        session.may_stop, self.plan = False, plan
        points[budget if budget < math.inf else plan.cost] = plan.cost, loss_of(plan)
        best = points[0.0]
        for allowed, point in sorted(points.items()):
            best = point if point[1] <= best[1] or point[0] == plan.cost else best
            self.curve.append((allowed, *best))
        return stopped

    @property
    def closed(self) -> tuple[list, list]:
        """Each closure before and after, worst first."""
        if not self.is_expected:
            return list(self.first.sets), list(self.plan.sets)
        each = (self.closures.on(plan.hardened) for plan in (self.first, self.plan))
        before, after = (worst_sets(own, [own.model.calm_run()]).sets for own in each)
        return before, after

    def _measures(self, scenario: Scenario) -> Measures:
        assert scenario.rules.measures
        return scenario.rules.measures(scenario, self.parts)

    def _search(self, options: Options) -> StockSearch:
        closures, measures = self.closures, self.measures
        cost = math.fsum(measures.options[name] for name in options)
        if options:
            scenario = measures.with_options(options, timed=closures.duration is None)
            closures, measures = closures.on(scenario), self._measures(scenario)
            closures = replace(closures, candidates=[c for c in closures.candidates if not c.sells])
        shared = self.session, measures, options, cost
        if self.is_expected:
            return ExpectedCost(*shared, self.seed, self._runs_seen)
        return WorstCase(*shared, closures, self.seed, self.replications)

    @property
    def _runs_seen(self) -> int:
        return self.replications or self.closures.scenario.replications

    def _try_afresh(self, plan: Verdict) -> None:
        plans = self.first, plan
        if self.is_expected or self.closures.scenario.disruptions():
            self.paired = paired_costs(self.session, plans, self.seed, self._runs_seen)
        if not self.is_expected:
            self.fresh = fresh_losses(
                self.session, self.closures, plans, self.seed, self.replications
            )


def _check(objective: str, budget: float | None, time_limit: float | None) -> None:
    if objective not in _OBJECTIVES:
        mend = suggestion(str(objective), _OBJECTIVES)
        raise InputError.at("objective", f"is {shown(objective)}. {mend}")
    if budget is None and objective == "worst":
        mend = "Give the most to spend in a period, or use --objective expected."
        raise InputError.at("budget", f"is missing. {mend}")
    if budget is not None and not (isinstance(budget, Real) and 0 <= budget <= limits.MAGNITUDE):
        mend = f"Give a cost per period, from 0 to {limits.MAGNITUDE:g}."
        raise InputError.at("budget", f"is {budget}. {mend}")
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
        raise InputError.at("time_limit", f"is {shown(time_limit)}. Give a number of seconds.")


def _check_scenario(closures: Closures, measures: Measures, is_expected: bool) -> None:
    scenario = closures.scenario
    if not (closures.candidates or is_expected):
        if not scenario.agents("suppliers"):
            mend = "Hardening guards against closed suppliers, so add some."
            raise InputError(scenario.problem(("suppliers",), f"is missing. {mend}"))
        raise InputError.at(
            "close",
            f"leaves nothing to guard against, since {listed([c.name for c in closures.left_out])}"
            " cannot sell while closed, whatever is held. Try --close stages.",
        )
    if not (measures.stores or measures.options):
        mend = "The budget is spent on holding cost, so give one to the stages that can hold stock."
        raise InputError(scenario.problem((), f"no stage has a holding_cost. {mend}"))
    if is_expected and not closures.model.has_shortage_costs:
        warn(
            "objective", "weighs costs alone, and no shortage has one. Give firms a stockout_cost."
        )
    if is_expected and not scenario.disruptions():
        warn("objective", "meets no disruption in this scenario. Add some, or use the worst case.")


def _smaller_budgets(budget: float, spent: float) -> list[float]:
    """Where most of the budget is left over, the curve also needs points below what is spent."""
    wholes = [budget] * (budget < math.inf) + [spent] * (spent < budget / 2)
    return sorted({share * whole for whole in wholes for share in _SHARES} - {0.0})


def _why_stopped(plan: Verdict, budget: float | None, is_expected: bool) -> str:
    is_spent = budget is not None and plan.cost >= _UNSPENT * budget
    if is_expected:
        return "budget" if is_spent else "cannot_help"
    if not any(each.damage.late_units > 0 for each in plan.sets):
        return "nothing_late"
    return "budget" if is_spent else "cannot_help"


def _stock_tables(plan: Verdict) -> dict[str, Any]:
    rows = [
        (*store[:3], units, units / (store.flow or math.nan), units * store.holding_cost)
        for store, units in zip(plan.search.measures.stores, plan.units.tolist(), strict=True)
        if units > 0
    ]
    amounts = ["units", "periods_of_cover", "cost"]
    table = pd.DataFrame(rows, columns=["agent", "supplier", "item", *amounts])
    table = table.astype(dict.fromkeys(amounts, float))
    table = table.sort_values(["cost", "agent"], ascending=[False, True])
    is_input = table["supplier"].notna()
    finished = table.loc[~is_input, ["agent", *amounts]].reset_index(drop=True)
    return {
        "plan": dict(sorted(zip(finished["agent"], finished["units"].tolist(), strict=True))),
        "additions": finished,
        "input_plan": table[is_input].rename(columns={"agent": "customer"}).reset_index(drop=True),
    }


def _losses(closures: Closures, before: list, after: list) -> pd.DataFrame:
    """An option may add closures, or remove some, and those lack one side."""
    rows: dict[str, dict[str, float]] = {}
    for side, sets in (("before", before), ("after", after)):
        for each in sets:
            damage = each.damage
            rows.setdefault(name_of(each), {}).update(
                {
                    side: closures.harm(damage),
                    f"duration_{side}": max(map(closures.duration_of, each.closed)),
                    f"late_units_{side}": damage.late_units,
                    f"revenue_at_risk_{side}": damage.revenue_at_risk,
                    f"at_stake_{side}": damage.shortage_cost + damage.lost_margin,
                }
            )
    fields = ("", "duration_", "late_units_", "revenue_at_risk_", "at_stake_")
    columns = [f"{name}{side}" for name in fields for side in ("before", "after")]
    table = pd.DataFrame(list(rows.values()), columns=columns, dtype=float)
    table.insert(0, "agent", list(rows))
    return table.sort_values(["before", "agent"], ascending=[False, True], ignore_index=True)
