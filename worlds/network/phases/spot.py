"""Purchases on the spot market, by a firm with inputs that no working supplier offers."""

from ....agents.rules.purchase import best_purchase, purchase_cost
from ....core.arithmetic import clamp
from ....core.compiling import on_demand, rule
from ....core.decisions import decision
from ...base.responses import cost_curve
from ..batches import take_from
from ..records import NONE, Item, StageState
from ..state import Network
from .quantities import cover, has_working_supplier

_choose_purchase = decision("choose_purchase", best_purchase)


@on_demand
def buy_on_the_spot(net: Network, firm: StageState, period: int) -> None:
    """Narrow the largest gap in cover by what the firm chooses, and bring the others level."""
    items = net.items[firm.first_item : firm.last_item]
    aim = min(firm.volume * firm.processing_time.mean, firm.reorder_point)
    firm.missing, firm.gap, firm.purchases = 0, 0.0, 0.0
    for item in items:
        item.spot = 0.0
        if not (firm.closed or has_working_supplier(net, item, NONE)):
            firm.missing += 1
            firm.gap = max(firm.gap, aim - cover(firm, item))
    if firm.gap <= firm.slack:
        return
    costs, breaks = cost_curve(firm, net.cost_curves, firm.missing)
    firm.purchases = clamp(_choose_purchase(net, period, firm, firm.gap, costs, breaks), firm.gap)
    firm.response_cost += purchase_cost(firm.purchases, costs, breaks, firm.unit_cost)
    if period > 0:
        firm.total_purchases += firm.purchases
    for item in items:
        units = aim - cover(firm, item) - (firm.gap - firm.purchases)
        if units > firm.slack and not has_working_supplier(net, item, NONE):
            item.spot = units * item.quantity
            item.on_hand += item.spot
            _cancel_orders(net, item, item.spot)


@rule
def _cancel_orders(net: Network, item: Item, units: float) -> None:
    """Take back orders for an item: the newest first, and of those the last choice's."""
    while units > 0.0:
        newest, placed, choice = NONE, 0, item.first_choice
        while choice != NONE:
            link = net.links[choice]
            if link.book.last and (newest == NONE or net.batches[link.book.last].when >= placed):
                newest, placed = choice, net.batches[link.book.last].when
            choice = link.next_choice
        if newest == NONE:
            return
        link = net.links[newest]
        supplier = net.stages[link.supplier]
        cancelled = take_from(net.batches, link.book, link.book.last, units, supplier.slack)
        supplier.backlog = max(0.0, supplier.backlog - cancelled)
        units -= cancelled
