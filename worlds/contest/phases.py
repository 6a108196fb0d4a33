"""One day of a contest, for both engines.

A day is cut into stretches at the start and the end of each outage. Within a stretch, the moments
at which stock runs out and the backup delivers are exact too.
"""

import math
from typing import Any

from ...agents.rules.contest import attacking_effort, contest_share, planned_effort
from ...core.arithmetic import EPSILON, clamp, ratio
from ...core.compiling import CALLABLE, rule
from ...core.decisions import decision, step
from ...core.sampling import draw
from ..disruptions.scheduler import advance, start
from . import accounts
from .state import Contest, DefenderState, Score


@rule
def _planned_supply(defender: DefenderState) -> float:
    return defender.contested


_choose_effort = decision("choose_effort", planned_effort)
_choose_reply = decision("choose_effort", attacking_effort)


def _forecast_supply(defender: Any) -> float:
    return defender.forecast_supply()


# Only a user's class departs from the planned effort, so only Mesa has to forecast afresh.
CALLABLE[_forecast_supply] = _planned_supply


@rule
def open_contest(contest: Contest, run: int) -> None:
    """Start the first spell, ready for day 1."""
    start(contest.scheduler, run, 1)
    advance(contest.scheduler, run, 1.0)


@rule
def run_day(contest: Contest, run: int, day: int, last_cycle: float) -> None:
    """Play a day, or as much of it as comes before the end of cycle number `last_cycle`."""
    clock, process = contest.clock[0], contest.scheduler.processes[0]
    _open_day(contest, day)
    while clock.now < day + 1.0 and clock.cycles < last_cycle:
        if not clock.in_cycle:
            _open_cycle(contest, run, day)
        # Cycle n is made of the spells 2n − 1 and 2n. The scheduler leaps over an empty spell.
        last_spell = 2 * clock.cycles + 2
        if process.spell <= last_spell:
            until = min(process.ends, day + 1.0)
            _settle(contest, _supply(contest, until - clock.now))
            clock.now = until
            advance(contest.scheduler, run, until)
        if process.spell > last_spell:
            _close_cycle(contest)
    _close_day(contest)


@rule
def _open_day(contest: Contest, day: int) -> None:
    for supplier in contest.suppliers:
        step(contest, day, supplier)
        supplier.outage_share, supplier.delivered = 0.0, 0.0
    defender, attacker = contest.defenders[0], contest.attackers[0]
    step(contest, day, defender)
    step(contest, day, attacker)
    defender.supplied, defender.contest_share = 0.0, 0.0
    defender.payoff, attacker.payoff = 0.0, 0.0


@rule
def _open_cycle(contest: Contest, run: int, day: int) -> None:
    """Stock is refilled for nothing. The defender moves, and the attacker answers."""
    clock, defender, attacker = contest.clock[0], contest.defenders[0], contest.attackers[0]
    clock.in_cycle, clock.peace, clock.outage, clock.unsupplied = True, 0.0, 0.0, 0.0
    defender.cycle_payoff, attacker.cycle_payoff = 0.0, 0.0
    contest.suppliers[0].delivered += defender.planned_stock - defender.stock
    defender.stock, defender.effort = defender.planned_stock, defender.planned_effort
    cycle = clock.cycles + 1
    if len(contest.suppliers) > 1:
        backup = contest.suppliers[1]
        backup.delay = draw(contest.pool, backup.at, run ^ backup.stream, cycle)
    attacker.effort = draw(contest.pool, attacker.at, run ^ attacker.stream, cycle)
    defender.effort = clamp(_choose_effort(contest, day, defender), accounts.MOST_EFFORT)
    answer = _choose_reply(contest, day, attacker, defender.effort, _forecast_supply(defender))
    attacker.effort = clamp(answer, accounts.MOST_EFFORT)


@rule
def _supply(contest: Contest, length: float) -> accounts.Days:
    """Supply the defender through a stretch of peace or of outage."""
    clock, defender, main = contest.clock[0], contest.defenders[0], contest.suppliers[0]
    reserved = length if defender.backup else 0.0
    if not contest.scheduler.processes[0].down:
        clock.peace += length
        main.delivered += defender.effort * length
        return accounts.Days(length, 0.0, reserved, 0.0, 0.0)

    before, after = clock.outage, clock.outage + length
    cover = accounts.cover_of(defender.planned_stock, defender.effort)
    delay = contest.suppliers[-1].delay if defender.backup else math.inf
    drain = min(cover, delay) if contest.frozen_stock else cover
    unsupplied = max(0.0, min(after, delay) - max(before, cover))
    backed = max(0.0, after - max(before, delay))
    drawn = accounts.drawn_by(after, drain, contest.daily) - accounts.drawn_by(
        before, drain, contest.daily
    )

    clock.outage, clock.unsupplied = after, clock.unsupplied + unsupplied
    main.outage_share += length
    contest.suppliers[-1].delivered += defender.effort * backed
    left = defender.planned_stock - defender.effort * min(after, drain)
    defender.stock = left if min(after, drain) < cover else 0.0
    return accounts.Days(length, unsupplied, reserved, backed, drawn)


@rule
def _settle(contest: Contest, days: accounts.Days) -> None:
    """Charge a stretch's costs, and in the daily game share out its prize."""
    defender, attacker = contest.defenders[0], contest.attackers[0]
    share, supplied = contest_share(defender.effort, attacker.effort), days.length - days.unsupplied
    defender.supplied += supplied
    defender.contest_share += share * (supplied if contest.daily else days.length)
    _pay(defender, -accounts.supply_cost(defender, defender.effort, defender.planned_stock, days))
    if contest.daily:
        _pay(defender, defender.value * share * supplied)
        _pay(attacker, accounts.attacker_payoff(attacker, attacker.effort, share, days))


@rule
def _close_cycle(contest: Contest) -> None:
    clock, defender, attacker = contest.clock[0], contest.defenders[0], contest.attackers[0]
    totals, share = contest.totals[0], contest_share(defender.effort, attacker.effort)
    satisfied = clamp(1.0 - ratio(clock.unsupplied, clock.peace + clock.outage, 0.0), 1.0)
    if not contest.daily:
        _award_cycle(contest, share)
    clock.in_cycle, clock.cycles = False, clock.cycles + 1
    totals.defender_payoff += defender.cycle_payoff
    totals.attacker_payoff += attacker.cycle_payoff
    totals.contest_share += share * satisfied if contest.daily else share
    totals.demand_satisfied += satisfied
    totals.peace += clock.peace
    totals.outage += clock.outage
    totals.delay += contest.suppliers[-1].delay
    totals.attacker_effort += attacker.effort


@rule
def _award_cycle(contest: Contest, share: float) -> None:
    """The per-cycle prize. A delay costs its whole length, even past the outage (Jin, Eq. 9)."""
    clock, defender, delay = contest.clock[0], contest.defenders[0], contest.suppliers[-1].delay
    overrun = max(0.0, delay - clock.outage) if defender.backup else 0.0
    _pay(defender, defender.value * share - defender.shortage_cost * defender.effort * overrun)
    cover = accounts.ideal_cover(defender, clock.peace, clock.outage) if defender.may_stock else 0.0
    spells, opposed = (clock.peace, clock.outage, delay), contest.attackers[0].effort
    contest.totals[0].ideal_payoff += accounts.ideal_payoff(
        defender, cover, defender.backup, spells, opposed
    )


@rule
def _close_day(contest: Contest) -> None:
    defender = contest.defenders[0]
    for index, supplier in enumerate(contest.suppliers):
        supplier.closed = supplier.outage_share > EPSILON
        supplier.standing_in = index > 0 and supplier.delivered > EPSILON * defender.effort
    defender.short = defender.supplied < 1.0 - EPSILON
    defender.demand_satisfied = max(0.0, defender.supplied) if defender.short else 1.0
    contest.attackers[0].contest_share = 1.0 - defender.contest_share


@rule
def _pay(player: Score, amount: float) -> None:
    player.payoff += amount
    player.cycle_payoff += amount
    player.total_payoff += amount
