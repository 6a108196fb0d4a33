"""One period of an advisory run, for both engines."""

import math

from ...agents.rules.ordering import order_up_to
from ...core.arithmetic import EPSILON, clamp
from ...core.compiling import rule
from ...core.decisions import decision, step
from ...core.limits import MAGNITUDE
from ...core.sampling import draw
from ..disruptions.scheduler import advance, start
from .state import Advisory, BuyerState
from .terms import routine_order


@rule
def order_or_return(
    buyer: BuyerState, position: float, reorder_point: float, level: float
) -> float:
    """Order up to a level, or send back what lies above the buyer's `return_level`."""
    if position > buyer.return_level:
        return buyer.return_level - position
    return order_up_to(buyer, position, reorder_point, level)


_choose_order = decision("choose_order", order_or_return)


@rule
def open_run(world: Advisory, run: int) -> None:
    """Put the supplier in its starting state."""
    start(world.scheduler, run, world.first_period)


@rule
def run_period(world: Advisory, run: int, period: int) -> None:
    """The phases of a period, in order."""
    buyer = world.firms[0]
    _see_threat(world, buyer, run, period)
    _see_demand(world, buyer, run, period)
    _buy_routinely(world, buyer)
    step(world, period, buyer)
    if world.suppliers[world.main].closed:
        _reroute(world, buyer, period)
    else:
        _order_or_return(world, buyer, period)
    for supplier in world.suppliers:
        step(world, period, supplier)
    _receive(world, buyer, period)
    _settle_accounts(world, buyer, period)


@rule
def _see_threat(world: Advisory, buyer: BuyerState, run: int, period: int) -> None:
    advance(world.scheduler, run, float(period))
    status = world.scheduler.statuses[world.main]
    world.suppliers[world.main].closed = status.down
    buyer.threat_level = max(1, status.level)


@rule
def _see_demand(world: Advisory, buyer: BuyerState, run: int, period: int) -> None:
    if period == 1 and not math.isnan(buyer.first_demand):
        buyer.demand = buyer.first_demand
    else:
        buyer.demand = draw(world.pool, 0, run ^ buyer.stream, period)
    buyer.stock -= buyer.demand
    buyer.position -= buyer.demand
    buyer.ordered, buyer.returned, buyer.rerouted, world.books[0].paid = 0.0, 0.0, 0.0, 0.0


@rule
def _buy_routinely(world: Advisory, buyer: BuyerState) -> None:
    if world.reliable >= 0:
        reliable = world.suppliers[world.reliable]
        reliable.delivered = routine_order(world.share, buyer.demand)
        buyer.position += reliable.delivered
        world.books[0].paid += reliable.price * reliable.delivered


@rule
def _reroute(world: Advisory, buyer: BuyerState, period: int) -> None:
    reliable = world.suppliers[world.reliable]
    if world.reliable >= 0 and reliable.emergency_price < math.inf:
        target = world.reroute_up_to[_row(world, period)]
        buyer.rerouted = clamp(_ask(world, buyer, period, target, math.inf), MAGNITUDE)
        buyer.position += buyer.rerouted
        reliable.delivered += buyer.rerouted
        world.books[0].paid += reliable.emergency_price * buyer.rerouted


@rule
def _order_or_return(world: Advisory, buyer: BuyerState, period: int) -> None:
    if world.has_horizon and period + len(world.pipeline) > world.last_period:
        buyer.target = math.nan  # It would arrive too late.
        return
    level = buyer.threat_level - 1
    at = _row(world, period) * len(world.capacities) + level
    units = _ask(world, buyer, period, world.order_up_to[at], world.return_down_to[at])
    buyer.ordered = clamp(units, min(world.capacities[level], MAGNITUDE))
    world.books[0].paid += world.suppliers[world.main].price * buyer.ordered
    if not math.isnan(buyer.refund):
        buyer.returned = clamp(-units, buyer.position - buyer.reserve)
        world.books[0].paid -= buyer.refund * buyer.returned
    buyer.position += buyer.ordered - buyer.returned


@rule
def _row(world: Advisory, period: int) -> int:
    """The row of the policy that holds in a period."""
    return max(1, min(period, len(world.reroute_up_to))) - 1


@rule
def _ask(
    world: Advisory, buyer: BuyerState, period: int, target: float, return_level: float
) -> float:
    """With no target, the reorder point is −∞ and the level is 0."""
    has_target = target > -math.inf
    buyer.target, buyer.return_level = target if has_target else math.nan, return_level
    return _choose_order(
        world, period, buyer, buyer.position, target, target if has_target else 0.0
    )


@rule
def _receive(world: Advisory, buyer: BuyerState, period: int) -> None:
    """A return travels like an order: it is collected one lead time after it is agreed."""
    due = buyer.ordered - buyer.returned
    if len(world.pipeline) > 0:
        place = period % len(world.pipeline)
        due, world.pipeline[place] = world.pipeline[place], due
    world.suppliers[world.main].delivered = max(0.0, due)
    buyer.stock += due
    if world.reliable >= 0:
        buyer.stock += world.suppliers[world.reliable].delivered


@rule
def _settle_accounts(world: Advisory, buyer: BuyerState, period: int) -> None:
    books = world.books[0]
    on_hand, backlog = max(0.0, buyer.stock), max(0.0, -buyer.stock)
    buyer.short = backlog > EPSILON
    books.cost = buyer.holding_cost * on_hand + buyer.stockout_cost * backlog
    if period < 1:
        return
    buyer.total_on_hand += on_hand
    buyer.total_backlog += backlog
    for supplier in world.suppliers:
        supplier.periods_open += 0.0 if supplier.closed else 1.0
        supplier.total_delivered += supplier.delivered
    books.total_demand += buyer.demand
    books.total_late += min(backlog, buyer.demand)
    books.total_paid += books.paid
    books.total_cost += books.weight * (books.paid + books.cost)
    books.weight *= world.discount
    if world.has_horizon and period == world.last_period:
        left = buyer.terminal_holding_cost * on_hand + buyer.terminal_stockout_cost * backlog
        books.total_cost += books.weight * left
