"""What a buyer sees of a source: whether it is late, its room, and how long an order would take."""

import math

from ....core.compiling import on_demand, rule
from ..batches import units_until
from ..records import NONE, StageState
from ..state import Network, SourceState
from .quantities import finished_within, has_working_supplier, is_cut_off


@on_demand
def watch(net: Network, source: SourceState, period: int) -> None:
    """A source is late from when an order there is overdue until it can supply again."""
    link = net.links[source.link]
    overdue = units_until(net.batches, link.book, period - 1 - source.calm_wait)
    if overdue > source.slack:
        source.late, source.stuck = True, overdue
    elif source.late:
        source.late = is_cut_off(net, link) or not _can_supply(net, net.stages[link.supplier])
    if is_cut_off(net, link):
        source.stuck = link.book.units
    if source.late or (source.wary and source.overflowed):
        source.wary = int(source.making_time) + 3
    source.wary = max(0, source.wary - 1)
    is_troubled = source.late or (source.overflowed and not source.is_overloaded)
    source.trouble = source.trouble + 1 if is_troubled else 0


@rule
def _can_supply(net: Network, stage: StageState) -> bool:
    """Whether it has free stock, or capacity and inputs. One that holds none must be at work."""
    if free_stock(net, stage) > stage.slack:
        return True
    for item in net.items[stage.first_item : stage.last_item]:
        if item.on_hand <= item.slack and stage.started == 0.0:
            awaited, choice = item.transit.units, item.first_choice
            while choice != NONE:
                awaited += net.links[choice].book.units
                choice = net.links[choice].next_choice
            if awaited > item.slack or not has_working_supplier(net, item, NONE):
                return False
    return stage.capacity > 0.0


@rule
def free_stock(net: Network, stage: StageState) -> float:
    """What a stage will have finished in this period, beyond what it owed before today's orders."""
    return max(0.0, finished_within(net, stage, 0) - (stage.backlog - stage.booked))


@on_demand
def room_at(net: Network, source: SourceState, reroutes: bool, part: float) -> float:
    """What a buyer can order from a source, if it gets that `part` of the supplier's room."""
    link = net.links[source.link]
    if is_cut_off(net, link):
        return 0.0
    supplier = net.stages[link.supplier]
    room = supplier.capacity - supplier.ready
    if supplier.site != NONE:
        room = min(room, _site_room(net, supplier))
    if source.wary and source.making_time > source.calm_wait:  # What it starts now would be late.
        room = finished_within(net, supplier, source.calm_wait) - supplier.backlog + supplier.booked
    elif reroutes or supplier.halted:
        room = max(0.0, room) + free_stock(net, supplier)
    room, owed = (room - supplier.booked) * part, link.book.units + link.ordered
    if link.limit < math.inf:
        return min(room, link.limit * (source.calm_wait + 1) - owed)
    if reroutes and not (supplier.capacity_lost or source.wary or source.is_overloaded):
        return max(room, source.calm_book - owed)  # So much is never late in a calm run.
    return room


@rule
def _site_room(net: Network, stage: StageState) -> float:
    """What a stage could start of its site's capacity, beside the work that waits at the site."""
    site = net.sites[stage.site]
    taken = -stage.booked * stage.capacity_use
    for index in net.roles.sharers[site.first : site.last]:
        sharer = net.stages[index]
        taken += (sharer.ready + sharer.booked) * sharer.capacity_use
    return (site.capacity - taken) / stage.capacity_use


@rule
def expected_time(net: Network, source: SourceState, is_new: bool) -> float:
    """When units arrive that are overdue at a source, or new units that it cannot take.

    A source in trouble is expected to stay so for as long again as it has been.
    """
    link = net.links[source.link]
    supplier = net.stages[link.supplier]
    if is_cut_off(net, link) or (is_new and source.is_overloaded):
        return math.inf
    wait = float(max(1, source.trouble))
    if is_new:
        if not source.late and supplier.capacity > 0.0:
            wait = max(wait, source.unplaced / supplier.capacity)
        wait += source.calm_wait
    return wait + link.lead_time.mean + link.delay
