"""A finite horizon's answer, as values, advice, tables and charts."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...core.formatting import figure
from ...core.records import Floats
from ..base.interface import Chart, Solution
from .horizon import SHARE_STEPS, OptimalPolicy, distinct_shares, has_closed_form, optimum
from .terms import StockTargets, Terms, strategy_name
from .wording import by_level, level_table, returns_advice

# The table by period shows the first period, and those with this many left.
_PERIODS_LEFT = (1000, 500, 200, 100, 50, 30, 20, 10, 5, 3, 1, 0)


def horizon_solution(terms: Terms, horizon: int) -> Solution:
    """The targets by period and level, the reliable supplier's share, and the expected cost."""
    found = optimum(terms, horizon)
    policy = found.policy
    values: dict[str, Any] = {
        "expected_cost": found.cost,
        "share": policy.share,
        "method": "closed_form" if has_closed_form(terms) else "dynamic_program",
        "refund": False if terms.refund is None else terms.refund,
        "opening_base_stock": _targets(policy.order_up_to[0]),
        "base_stock": [_targets(row) for row in policy.order_up_to],
    }
    if terms.refund is not None:
        values["return_down_to"] = [_targets(row) for row in policy.return_down_to]
    if terms.can_reroute:
        values["reroute_up_to"] = _targets(policy.reroute_up_to)
    schedule = _schedule(terms, policy)
    charts = [Chart("Stock to order up to", schedule, "units", "steps")]
    if terms.reliable:
        values["strategy"] = _strategy(policy)
    if len(found.by_share) > 1:
        values["main_only_cost"] = found.by_share[0]
        values["reliable_only_cost"] = found.by_share[1]
        costs = pd.DataFrame(list(found.by_share.items()), columns=["share", "cost"])
        charts.append(Chart("Cost by the reliable supplier's share", costs, "expected cost"))
    shown = sorted({0, *(horizon - 1 - left for left in _PERIODS_LEFT if left < horizon)})
    tables = {
        "Period 1, by threat level": _opening_table(terms, policy),
        "Stock to order up to, in some periods": schedule.iloc[shown].map(_cell),
    }
    headline = ("expected_cost", "share") if terms.reliable else ("expected_cost",)
    return Solution(values, list(_advice(terms, horizon, found)), tables, charts, headline)


def _targets(row: Floats) -> list[float | None]:
    """Whole targets as integers, and None for "never"."""
    return [None if math.isinf(y) else int(y) if y % 1 == 0 else y for y in row.tolist()]


def _cell(target: float) -> str:
    return figure(target) if math.isfinite(target) else "never"


def _strategy(policy: StockTargets) -> str:
    if policy.share == 1:
        return "SM"
    stocks, reroutes = (policy.order_up_to > 0).any(), np.isfinite(policy.reroute_up_to).any()
    return strategy_name(bool(stocks), bool(reroutes))


def _schedule(terms: Terms, policy: StockTargets) -> pd.DataFrame:
    names = [f"level {level + 1}" for level in range(terms.level_count)]
    table = pd.DataFrame(policy.order_up_to, columns=names)
    if terms.can_reroute:
        table["outage"] = policy.reroute_up_to
    table.insert(0, "period", range(1, len(table) + 1))
    return table.replace(-math.inf, math.nan)


def _opening_table(terms: Terms, policy: StockTargets) -> pd.DataFrame:
    bands = {"Order up to": policy.order_up_to[0]}
    if terms.refund is not None:
        bands["Return down to"] = policy.return_down_to[0]
    return level_table(
        terms,
        {name: ["never" if y is None else y for y in _targets(row)] for name, row in bands.items()},
    )


def _advice(terms: Terms, horizon: int, found: OptimalPolicy) -> Iterable[str]:
    policy = found.policy
    if terms.reliable:
        yield _sourcing_advice(terms, found)
    if policy.share < 1:
        yield from _stock_advice(terms, policy)
    discounted = ", discounted" if terms.discount < 1 else ""
    yield (
        f"The expected cost up to period {horizon:,} is {figure(found.cost)}, "
        f"with purchases and terminal costs{discounted}."
    )
    yield returns_advice(terms)


def _sourcing_advice(terms: Terms, found: OptimalPolicy) -> str:
    share = found.policy.share
    action = {
        0.0: f"Place every routine order with {terms.main}",
        1.0: f"Buy everything from {terms.reliable}, and hold no stock",
    }.get(
        share,
        f"Buy {100 * share:.4g}% of each period's demand from {terms.reliable}, to the nearest "
        f"unit, and the rest from {terms.main}",
    )
    if terms.share is not None:
        return f"{action}, as the scenario asks."
    if distinct_shares(terms) is None:
        return f"{action}. That is the best share in steps of {1 / SHARE_STEPS:.0%}."
    return f"{action}. No other share costs less."


def _stock_advice(terms: Terms, policy: StockTargets) -> Iterable[str]:
    opening = policy.order_up_to[0]
    limited = ", as far as capacity allows" if terms.capacities.min() < math.inf else ""
    counted = ", counting what is on order" if terms.lead_time else ""
    yield f"In period 1, order up to {by_level(_targets(opening))}{counted}{limited}."
    if len(changed := np.flatnonzero((policy.order_up_to != opening).any(axis=1))):
        yield f"The targets change from period {changed[0] + 1:,} on, as the horizon nears."
    if terms.can_reroute and math.isfinite(target := policy.reroute_up_to[0]):
        goal = f"to keep {by_level([target])} in stock" if target else "whatever stock cannot cover"
        yield f"During an outage, buy from {terms.reliable} at the emergency price {goal}."
    elif terms.can_reroute:
        yield "During an outage far from the horizon, waiting is cheaper than rerouting."
