"""Orders, downstream first, so that a supplier sees them in the period in which they are placed."""

from ....agents.rules.ordering import order_up_to
from ....core.arithmetic import clamp
from ....core.compiling import decision, rule
from ....core.limits import MAGNITUDE
from ..state import NONE, Item, Link, Network, StageState, Tier
from .quantities import cover

_choose_order = decision("choose_order", order_up_to)


@rule
def heed_threats(net: Network) -> None:
    """A threat policy follows the level of the stage it watches, except during its outages."""
    for index in net.roles.watchers:
        stage = net.stages[index]
        watched = net.scheduler.statuses[stage.watches]
        if not watched.down:
            stage.level = float(net.pool[stage.levels_at + watched.level - 1])
            stage.reorder_point = stage.level


@rule
def place_orders(net: Network) -> None:
    """In each tier, items with one supplier are ordered first, and the others then share room."""
    for tier in net.tiers:
        for stage in net.stages[tier.first : tier.last]:
            stage.has_ordered = False
            for item in net.items[stage.first_item : stage.last_item]:
                _order_item(net, stage, item)
        if tier.rounds:
            _order_in_rounds(net, tier)


@rule
def _order_item(net: Network, stage: StageState, item: Item) -> None:
    owed, choice = 0.0, item.first_choice
    while choice != NONE:
        link = net.links[choice]
        link.ordered = 0.0
        owed += link.book.units
        choice = link.next_choice
    position = cover(stage, item) + owed / item.quantity
    units = min(_choose_order(stage, position, stage.reorder_point, stage.level), MAGNITUDE)
    if units <= stage.slack:
        return
    if item.first_choice == NONE:
        item.on_hand += units
        stage.has_ordered = True
    elif net.links[item.first_choice].next_choice == NONE:
        _order(net, stage, net.links[item.first_choice], units * item.quantity)
    else:
        item.unplaced, item.asking = units * item.quantity, item.first_choice


@rule
def _order_in_rounds(net: Network, tier: Tier) -> None:
    """Every buyer takes what room its first choice has, then its second, and so on."""
    choices = net.roles.choices[tier.choices.first : tier.choices.last]
    for _ in range(tier.rounds):
        for index in choices:
            item = net.items[index]
            if item.unplaced > 0.0 and item.asking != NONE:
                link = net.links[item.asking]
                supplier = net.stages[link.supplier]
                room = supplier.capacity - supplier.ready - supplier.demand
                units = clamp(room, item.unplaced)
                if units > supplier.slack and not supplier.closed:
                    _order(net, net.stages[item.stage], link, units)
                    item.unplaced -= units
                item.asking = link.next_choice
    for index in choices:
        item = net.items[index]
        buyer = net.stages[item.stage]
        if item.unplaced > buyer.slack * item.quantity:
            _order(net, buyer, net.links[item.first_choice], item.unplaced)
        item.unplaced = 0.0


@rule
def _order(net: Network, buyer: StageState, link: Link, units: float) -> None:
    supplier = net.stages[link.supplier]
    if supplier.closed and link.supplier == buyer.watches:
        return
    link.ordered += units
    link.fresh = link.ordered
    supplier.demand += units
    supplier.backlog += units
    buyer.has_ordered = True
    buyer.response_cost += link.premium * units
