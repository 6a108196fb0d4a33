"""One period of a market, for both engines."""

import math

from ...agents.rules.purchase import best_purchase, purchase_cost
from ...agents.rules.relocation import periods_until_move
from ...agents.rules.switching import exchange_customers
from ...core.arithmetic import EPSILON, clamp, ratio
from ...core.compiling import rule
from ...core.decisions import decision, step
from ..base.responses import cost_curve, count_switchers
from ..disruptions.scheduler import advance, reopening, start
from .state import FirmState, Market

_plan_move = decision("plan_move", periods_until_move)
_choose_purchase = decision("choose_purchase", best_purchase)


@rule
def strike_disaster(market: Market, run: int) -> None:
    """Close the facilities, ready for period 1."""
    start(market.scheduler, run, 1)
    advance(market.scheduler, run, 1.0)


@rule
def run_period(market: Market, run: int, period: int) -> None:
    """The phases of a period, in order."""
    _suppliers_decide(market, period)
    for firm in market.firms:
        step(market, period, firm)
        _produce(market, firm, period)
        _serve_customers(firm)
    _switch_customers(market, run, period)
    _settle_accounts(market)
    _update_theta(market)
    advance(market.scheduler, run, period + 1.0)


@rule
def is_over(market: Market, period: int) -> bool:
    """Whether a period that has been run was the last."""
    if market.periods > 0:
        return period >= market.periods
    for status in market.scheduler.statuses:  # noqa: SIM110 (numba has no generators)
        if status.down:
            return False
    return True


@rule
def _suppliers_decide(market: Market, period: int) -> None:
    for index, supplier in enumerate(market.suppliers):
        down = market.scheduler.statuses[index].down
        supplier.theta, supplier.planned_move = supplier.next_theta, math.nan
        supplier.backlog = 0.0
        for link in range(supplier.first, supplier.last):
            supplier.backlog += market.firms[market.neighbours[link]].backlog
        step(market, period, supplier)
        if down and supplier.can_move and not supplier.has_moved:
            chance, growth = reopening(market.scheduler, index, period)
            supplier.reopen_prob = chance
            supplier.planned_move = _plan_move(
                market, period, supplier, supplier.backlog, chance, growth
            )
            supplier.has_moved = supplier.planned_move <= 0.0
        supplier.moved = down and supplier.has_moved
        supplier.closed = down and not supplier.has_moved
        supplier.demand_satisfied = 0.0 if supplier.closed else 1.0
        supplier.periods_producing += supplier.demand_satisfied


@rule
def _produce(market: Market, firm: FirmState, period: int) -> None:
    """Make as usual; or, short of a supplier, from raw stock and then from purchases elsewhere."""
    firm.wanted = firm.demand + firm.backlog
    firm.missing, firm.raw_used, firm.purchases = 0, 0.0, 0.0
    for link in range(firm.first, firm.last):
        firm.missing += market.suppliers[market.neighbours[link]].closed
    if firm.missing == 0:
        firm.made = firm.wanted if market.catch_up else firm.demand
        return
    firm.raw_used = min(firm.raw_stock, firm.wanted)
    firm.raw_stock -= firm.raw_used
    need = firm.wanted - firm.raw_used
    if need > EPSILON and firm.curve_count > 0:
        costs, breaks = cost_curve(firm, market.cost_curves, firm.missing)
        firm.purchases = clamp(_choose_purchase(market, period, firm, need, costs, breaks), need)
        firm.profit -= purchase_cost(firm.purchases, costs, breaks, 0.0)
    firm.made = firm.raw_used + firm.purchases


@rule
def _serve_customers(firm: FirmState) -> None:
    """Add finished stock to what was made."""
    unserved = max(0.0, firm.wanted - firm.made)
    from_stock = min(firm.finished_stock, unserved)
    firm.finished_stock -= from_stock
    firm.served = firm.made + from_stock
    firm.backlog = unserved - from_stock


@rule
def _switch_customers(market: Market, run: int, period: int) -> None:
    """All who still wait may try a rival. Counting them is slow, and idle if none has stock."""
    in_stock = False
    for firm in market.firms:
        firm.spare = firm.finished_stock
        in_stock = in_stock or firm.spare > 0.0
    for firm in market.firms:
        waiting = firm.backlog if in_stock else 0.0
        firm.switchers = count_switchers(
            waiting, firm.switch_prob, market.expected_customers, run ^ firm.stream, period
        )
    exchange_customers(market.firms, market.rivals)


@rule
def _settle_accounts(market: Market) -> None:
    all_sold = 0.0
    for firm in market.firms:
        all_sold += firm.served + firm.gained
    for firm in market.firms:
        sold = firm.served + firm.gained
        firm.backlog -= firm.handed
        firm.finished_stock -= firm.gained
        firm.short = firm.served < firm.demand - EPSILON
        firm.demand_satisfied = min(1.0, firm.served / firm.demand)
        firm.market_share = ratio(sold, all_sold, math.nan)
        firm.total_served += firm.served
        firm.total_handed += firm.handed
        firm.total_gained += firm.gained
        firm.profit += firm.price * sold - firm.unit_cost * (sold - firm.purchases)


@rule
def _update_theta(market: Market) -> None:
    """A closed supplier takes the share of its business that went elsewhere as its new θ."""
    for supplier in market.suppliers:
        if supplier.closed:
            bought, wanted = 0.0, 0.0
            for link in range(supplier.first, supplier.last):
                firm = market.firms[market.neighbours[link]]
                bought += firm.purchases
                wanted += firm.wanted
            basis = max(bought, supplier.volume) if market.baseline_theta else wanted
            supplier.next_theta = ratio(bought, basis, 0.0)
