"""Orders, downstream first, so that a supplier sees them in the period in which they are placed."""

from ....agents.rules.ordering import in_lots, usual_order
from ....core.compiling import on_demand, rule
from ....core.decisions import decision, step
from ....core.limits import MAGNITUDE
from ..records import NONE, Item, StageState
from ..state import Network
from .asking import amend_orders
from .quantities import cover, place, uncommitted
from .sourcing import source_orders

_choose_order = decision("choose_order", usual_order)


@on_demand
def heed_threats(net: Network) -> None:
    """A threat policy follows the level of the stage it watches, except during its outages."""
    for index in net.roles.watchers:
        stage = net.stages[index]
        watched = net.scheduler.statuses[stage.watches]
        if not watched.down:
            stage.level = float(net.pool[stage.levels_at + watched.level - 1])
            stage.reorder_point = stage.level


@rule
def place_orders(net: Network, period: int) -> None:
    """In each tier, items with one supplier are ordered first, and the others then share room."""
    for tier in net.tiers:
        for stage in net.stages[tier.first : tier.last]:
            stage.demand = stage.booked + stage.outside
            stage.has_ordered = False
            if stage.forecasts:
                _forecast(net, stage, period)
            if stage.own.methods:
                _order_as_own_class(net, stage, period)
            else:
                for item in net.items[stage.first_item : stage.last_item]:
                    _order_item(net, stage, item, period)
            if stage.forecasts and period > 0:
                _track_bullwhip(stage)
        if tier.sourcings.first < tier.sourcings.last:
            source_orders(net, tier, period)
        if len(net.questions.names):
            amend_orders(net, tier, period)


@on_demand
def _order_as_own_class(net: Network, stage: StageState, period: int) -> None:
    step(net, period, stage)
    for at in range(stage.first_item, stage.last_item):
        stage.own.item = net.questions.item_names[at]
        _order_item(net, stage, net.items[at], period)
    stage.own.item = 0


@rule
def _order_item(net: Network, stage: StageState, item: Item, period: int) -> None:
    owed, choice = 0.0, item.first_choice
    while choice != NONE:
        link = net.links[choice]
        link.ordered = 0.0
        owed += link.book.units
        choice = link.next_choice
    units = stage.order = 0.0
    if stage.review_period == 1 or (period - 1) % stage.review_period == 0:
        units = _wanted(net, stage, item, owed, period)
    if item.sourcing != NONE:
        net.sourcings[item.sourcing].units = units
    elif units > 0.0 and item.first_choice != NONE:
        place(net, stage, net.links[item.first_choice], units)
    elif units > 0.0:
        item.on_hand += units
        stage.has_ordered = True


@rule
def _wanted(net: Network, stage: StageState, item: Item, owed: float, period: int) -> float:
    """What a stage orders of an item at a review, in the item's units."""
    if item.is_stocked:
        position = uncommitted(stage) + item.called / item.quantity
    elif item.quantity == 1.0:  # The same sum as below, without its slow divisions.
        position = uncommitted(stage) + (item.on_hand + item.transit.units) + owed
    else:
        position = cover(stage, item) + owed / item.quantity
    offset = item.offset if period > 0 else item.warmup_offset
    reorder_point, level = stage.reorder_point + offset, stage.level + offset
    units = _choose_order(net, period, stage, position, reorder_point, level)
    if units > stage.slack:
        stage.order = min(units, MAGNITUDE)
        if stage.has_lots and period >= stage.lots_from:
            stage.order = in_lots(stage.order, stage.min_order, stage.order_multiple, stage.slack)
    if not item.is_stocked:
        return stage.order * item.quantity
    item.called += stage.order * item.quantity
    units = item.stock_level + item.called - (item.on_hand + item.transit.units + owed)
    return units if units > item.slack else 0.0


@on_demand
def _forecast(net: Network, stage: StageState, period: int) -> None:
    """The level follows the mean demand of the last periods, this one included."""
    memories = net.memories[stage.first_memory : stage.first_memory + stage.window]
    memories[period % stage.window].demand = stage.demand
    total = 0.0
    for memory in memories:
        total += memory.demand
    stage.level = total / stage.window * stage.periods_ahead + stage.safety_stock
    stage.reorder_point = stage.level


@on_demand
def _track_bullwhip(stage: StageState) -> None:
    demand, order = stage.demand - stage.volume, stage.order - stage.volume
    stage.demand_sum += demand
    stage.demand_squares += demand * demand
    stage.order_sum += order
    stage.order_squares += order * order
