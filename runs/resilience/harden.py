"""Hardening: stock and options within a budget, against the worst closure or the mean cost."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import pandas as pd

from ...core import limits
from ...core.errors import checked_choice, shown
from ...worlds import InputError, Scenario
from ..execution.pool import Workers
from ..outcome import keeps_warnings
from .arguments import checked_runs, closures_of
from .closures import Closures
from .hardening_steps import HardeningSteps
from .plan import Hardening
from .search.session import Session
from .search.stock_search import SPENT, VerifiedPlan

_OBJECTIVES = ("worst", "expected")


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
        work = HardeningSteps(session, closures, is_expected, bool(parts), seed, replications)
        stopped = work.run(math.inf if budget is None else float(budget))

    plan, measures = work.plan, work.measures
    flags = {"objective": objective} if is_expected else closures.options()
    # The worst closure's losses stand beside the mean cost where a caller has said how long it is.
    flags |= {} if duration is None else closures.options()
    before, after = work.closed if duration is not None or not is_expected else ([], [])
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
        and not any(buffer.supplier for buffer in measures.buffers),
    )


def _check(objective: str, budget: float | None, time_limit: float | None) -> None:
    checked_choice("objective", objective, _OBJECTIVES)
    if budget is None and objective == "worst":
        mend = "Give the most to spend in a period, or use --objective expected."
        raise InputError.at("budget", f"is missing. {mend}")
    if budget is not None and not (isinstance(budget, Real) and 0 <= budget <= limits.MAGNITUDE):
        mend = f"Give a cost per period, from 0 to {limits.MAGNITUDE:g}."
        raise InputError.at("budget", f"is {budget}. {mend}")
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
        raise InputError.at("time_limit", f"is {shown(time_limit)}. Give a number of seconds.")


def _why_stopped(plan: VerifiedPlan, budget: float | None, is_expected: bool) -> str:
    if not (is_expected or any(each.damage.late_units > 0 for each in plan.sets)):
        return "nothing_late"
    return "budget" if budget is not None and plan.cost >= SPENT * budget else "cannot_help"


def _stock_tables(plan: VerifiedPlan) -> dict[str, Any]:
    rows = [
        (*buffer[:3], units, units / (buffer.flow or math.nan), units * buffer.holding_cost)
        for buffer, units in zip(plan.search.measures.buffers, plan.units.tolist(), strict=True)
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
        "input_plan": table.loc[is_input]
        .rename(columns={"agent": "customer"})
        .reset_index(drop=True),
    }


def _losses(closures: Closures, before: list, after: list) -> pd.DataFrame:
    """An option may add closures, or remove some, and those lack one side."""
    rows: dict[str, dict[str, float]] = {}
    for side, sets in (("before", before), ("after", after)):
        for each in sets:
            damage = each.damage
            rows.setdefault(each.name, {}).update(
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
