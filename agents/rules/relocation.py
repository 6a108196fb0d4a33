"""When a closed supplier moves to its alternate facility (MacKenzie, Barker and Santos 2014)."""

import math

from ...core.arithmetic import EPSILON
from ...core.compiling import rule

NEVER = math.inf

# A closure that is less likely than this to be still going on adds nothing to expected profit.
_NEGLIGIBLE = 1e-13


class Relocator:
    """What a supplier weighs, with the paper's symbols."""

    price: float  # r
    unit_cost: float  # c
    moved_unit_cost: float  # c⁺
    move_cost: float  # C
    volume: float  # z
    theta: float  # θ: its belief that, in a period, a waiting customer buys elsewhere


@rule
def periods_until_move(
    supplier: Relocator, backlog: float, reopen_prob: float, growth: float
) -> float:
    """The wait k that maximises expected profit over the closure: 0 is now, `NEVER` is never.

    `backlog` is Z, `reopen_prob` is p for this period, and `growth` is the β of §4.4.
    """
    if supplier.theta < EPSILON:
        return NEVER
    if growth > 0.0:
        return _wait_with_growing_chance(supplier, backlog, reopen_prob, growth)
    return _wait_with_constant_chance(supplier, backlog, reopen_prob)


@rule
def _wait_with_constant_chance(supplier: Relocator, backlog: float, p: float) -> float:
    """Propositions 1 to 3: maximise A[(1−p)(1−θ)]^k + B(1−p)^k (Eq. 4)."""
    theta, volume = supplier.theta, supplier.volume
    gain = theta * (supplier.price - supplier.moved_unit_cost) - p * (1.0 - theta) * (
        supplier.moved_unit_cost - supplier.unit_cost
    )
    settled = theta + p * (1.0 - theta)
    a = (theta * backlog - (1.0 - theta) * volume) * gain / (settled * theta)
    b = volume * gain / (p * theta) - supplier.move_cost
    if theta < 1.0 and p < 1.0 and a < 0.0 < b:
        log_closed, log_loyal = math.log1p(-p), math.log1p(-theta)
        peak = -b * log_closed / (log_closed + log_loyal) / a
        if peak < 1.0:
            wait = math.log(peak) / log_loyal // 1.0  # Eq. 5, rounded down
            loyal = math.exp(log_loyal * wait)
            sooner = a * loyal + b
            later = (a * loyal * (1.0 - theta) + b) * (1.0 - p)
            return wait + 1.0 if later > sooner + 1e-12 * b else wait
    cost_limit = (p * backlog + volume) * gain / (p * settled)  # Eq. 8
    return 0.0 if supplier.move_cost < cost_limit else NEVER


@rule
def _wait_with_growing_chance(
    supplier: Relocator, backlog: float, reopen_prob: float, growth: float
) -> float:
    """Eqs. 2 and 3 summed term by term, with p(k) = 1 − (1 − p)·exp(−βk) (§4.4)."""
    volume, decay = supplier.volume, math.exp(-growth)
    margin = supplier.price - supplier.unit_cost
    moved_margin = supplier.price - supplier.moved_unit_cost

    periods_left, closed, stays = 0.0, 1.0, 1.0 - reopen_prob
    while closed > _NEGLIGIBLE:
        closed *= stays
        stays *= decay
        periods_left += closed

    best_wait, best_profit = NEVER, -math.inf
    wait, closed, stays = 0.0, 1.0, 1.0 - reopen_prob
    waiting, profit_if_reopened = backlog + volume, 0.0
    while closed > _NEGLIGIBLE:
        on_moving = waiting * moved_margin + volume * margin - supplier.move_cost
        profit = profit_if_reopened + closed * on_moving + periods_left * volume * moved_margin
        if profit > best_profit:
            best_wait, best_profit = wait, profit
        waiting = (1.0 - supplier.theta) * waiting + volume
        profit_if_reopened += closed * (1.0 - stays) * waiting * margin
        closed *= stays
        stays *= decay
        periods_left -= closed
        wait += 1.0
    pays = best_profit - profit_if_reopened > EPSILON * abs(profit_if_reopened)
    return best_wait if pays else NEVER
