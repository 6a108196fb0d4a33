"""A finite horizon with steady demand, full refunds and no limit on capacity (Theorem 3).

With a lead time L, the position at the end of period t settles the stock at the end of t + L.
So the problem is that of T − L periods, after L periods that no order can reach.
"""

import numpy as np

from ...agents.rules.coverage import ROUNDING, Spells, missing_mass
from ...core.records import Floats
from .terms import StockTargets, Terms


def solve_in_closed_form(terms: Terms, horizon: int) -> tuple[StockTargets, float]:
    """The optimal policy, and its expected cost."""
    demand, lead_time = terms.demand.expectation(), terms.lead_time
    first = demand if terms.first_demand is None else terms.first_demand
    periods = horizon - lead_time
    by_level = [_by_periods_left(terms, outages, periods) for outages in terms.spells]
    coverage, costs = (np.column_stack(part)[::-1] for part in zip(*by_level, strict=True))

    unreached = terms.initial_stock - first - demand * np.arange(lead_time, dtype=float)
    bought = first + (horizon - 1) * demand - terms.initial_stock
    cost = terms.price * bought + terms.stock_cost(unreached).sum()
    cost += demand * (_up_chances(terms, periods) * costs).sum()

    levels = np.zeros((horizon, terms.level_count))
    levels[:periods] = coverage
    levels += np.minimum(lead_time, np.arange(horizon)[::-1, None])
    return StockTargets.of_levels(terms, demand * levels, 0.0, reroutes=False), float(cost)


def _by_periods_left(terms: Terms, outages: Spells, periods: int) -> tuple[Floats, Floats]:
    """One level's coverage with 0, 1, ... periods left, and the cost per unit of demand.

    That cost is of the period and of any outage that follows it. A unit that is short at the
    end is never bought, so it costs p_T − c.
    """
    holding, shortage = terms.holding_cost, terms.stockout_cost
    left = np.arange(periods)
    chances = np.array([1.0, *(outages.at(age) for age in range(1, periods))])
    within, ages = chances.cumsum(), (left * chances).cumsum()  # G and E
    at_the_end = (terms.terminal_stockout_cost - terms.price) * chances

    needed = (shortage * within + at_the_end) * (1 - ROUNDING)
    coverage = np.minimum(np.searchsorted((holding + shortage) * within, needed), left)  # Eq. 1
    stock = coverage * within[coverage] - ages[coverage]
    backlog = ages - coverage * within + stock
    costs = holding * stock + shortage * backlog + at_the_end * (left - coverage)
    return coverage.astype(float), costs


def _up_chances(terms: Terms, periods: int) -> Floats:
    """The chance of being up at each level, as [period, level]."""
    transitions, repair = terms.threat
    fails, stays = missing_mass(transitions), missing_mass(repair)
    up, down = np.zeros((periods, terms.level_count)), np.zeros_like(stays)
    up[0, terms.start] = 1.0
    for period in range(1, periods):
        up[period] = up[period - 1] @ transitions + np.einsum("na,nam->m", down, repair)
        lasting = down * stays
        down = np.column_stack([up[period - 1] * fails, lasting[:, :-1]])
        down[:, -1] += lasting[:, -1]
    return up
