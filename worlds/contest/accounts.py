"""What a stretch of days costs and pays, for both engines and for the solver.

Payoffs are linear in a few counts of days. The simulation supplies those of one stretch, and the
solver their expectations over a cycle.
"""

import math
from typing import NamedTuple

import numpy as np

from ...agents.rules.contest import Contestant
from ...core.arithmetic import clamp
from ...core.compiling import rule
from ...core.limits import MAGNITUDE

# Keeps every payoff finite. No solved plan of a valid scenario asks for more.
MOST_EFFORT = MAGNITUDE**2


class Stakes(Contestant):
    """What the defender stands to win and to pay."""

    holding_cost: float  # h
    shortage_cost: float  # m
    reservation_cost: float  # α
    usage_cost: float  # β


class Days(NamedTuple):
    """How some days were supplied."""

    length: float  # T
    unsupplied: float  # S
    reserved: float  # days on which the backup was reserved
    backed: float  # days on which it delivered
    drawn: float  # the days of cover that have left the stock, summed over time


@rule
def supply_cost(stakes: Stakes, effort: float, stock: float, days: Days) -> float:
    """All that the defender pays. It is K·r in Xu et al., and c·r in Jin et al."""
    per_effort = (
        stakes.effort_cost * (days.length - days.unsupplied)
        + stakes.shortage_cost * days.unsupplied
        + stakes.reservation_cost * days.reserved
        + stakes.usage_cost * days.backed
    )
    held = max(0.0, stock * days.length - effort * days.drawn)
    return per_effort * effort + stakes.holding_cost * held


@rule
def attacker_payoff(attacker: Contestant, effort: float, share: float, days: Days) -> float:
    """It wins what the defender's `share` leaves, and all of an unsupplied day (Xu, Eq. 11)."""
    won = days.length - share * (days.length - days.unsupplied)
    return attacker.value * won - attacker.effort_cost * effort * days.length


@rule
def cover_of(stock: float, effort: float) -> float:
    """s: the days for which a stock lasts."""
    return stock / effort if effort > 0.0 else math.inf


@rule
def drawn_by(elapsed: float, drain: float, daily: bool) -> float:
    """`Days.drawn` so far in an outage whose stock falls for `drain` days.

    The daily game counts stock as it falls. The per-cycle game counts each day's opening stock.
    """
    fallen = min(elapsed, drain)
    if daily:
        return fallen * (elapsed - fallen / 2.0)
    whole = float(np.floor(fallen))
    rest = elapsed - whole
    return whole * ((whole - 1.0) / 2.0 + min(rest, 1.0)) + fallen * max(0.0, rest - 1.0)


@rule
def ideal_cover(stakes: Stakes, peace: float, outage: float) -> float:
    """The best cover for a cycle that is known in advance (Jin, Eq. 6).

    The stock for day j of the outage is held for X + j days, and saves m.
    """
    if stakes.holding_cost * (peace + outage) < stakes.shortage_cost:
        return outage
    if stakes.holding_cost == 0.0:
        return 0.0
    return clamp(np.ceil(stakes.shortage_cost / stakes.holding_cost - peace) - 1.0, outage)


@rule
def ideal_payoff(
    stakes: Stakes, cover: float, backup: bool, spells: tuple[float, float, float], opposed: float
) -> float:
    """The most that any effort earns in a per-cycle game with known (X, L, D): (√v − √(cR))²."""
    peace, outage, delay = spells
    length, drawn = peace + outage, drawn_by(outage, cover, False)
    days = Days(length, outage - cover, 0.0, 0.0, drawn)
    if backup:
        days = Days(length, delay, length, max(0.0, outage - delay), drawn)
    unit_cost = supply_cost(stakes, 1.0, cover, days)
    margin = max(0.0, math.sqrt(stakes.value) - math.sqrt(unit_cost * opposed))
    return margin * margin
