"""How an order is shared among the sources of an item: by shares, by rank, by room and by time."""

import math
from collections.abc import Sequence

from ....agents.rules.ordering import in_lots
from ....core.arithmetic import EPSILON, clamp
from ....core.compiling import on_demand, rule
from ..batches import take_oldest
from ..state import FAIR, Network, SourceState, Sourcing, Tier, Turn
from .quantities import is_cut_off, place
from .sources import expected_time, free_stock, room_at, watch


@on_demand
def source_orders(net: Network, tier: Tier, period: int) -> None:
    """Every buyer takes what room its first choice has, then its second, and so on."""
    sourcings = net.sourcings[tier.sourcings.first : tier.sourcings.last]
    for sourcing in sourcings:
        _open(net, sourcing, period)
        if sourcing.last - sourcing.first == 1:
            _settle(net, sourcing, period)
    for each in net.rounds[tier.rounds.first : tier.rounds.last]:
        turns = net.turns[each.first : each.last]
        if net.allocation == FAIR:
            _share_room(net, turns)
        for turn in turns:
            _take_turn(net, turn)
    for sourcing in sourcings:
        if sourcing.last - sourcing.first > 1:
            _settle(net, sourcing, period)


@rule
def _open(net: Network, sourcing: Sourcing, period: int) -> None:
    """Find out what is stuck at each source, and what is meant for it of the new order."""
    sources = net.sources[sourcing.first : sourcing.last]
    for source in sources:
        source.unplaced = source.stuck = source.moved = source.recalled = 0.0
        source.needed = False
        if sourcing.reroutes:
            watch(net, source, period)
    if not sourcing.has_shares:
        sources[0].unplaced = sourcing.units
    elif sourcing.units > 0.0:
        _split(sources, sourcing.units, period >= sourcing.lots_from)


@on_demand
def _split(sources: Sequence[SourceState], units: float, has_lots: bool) -> None:
    """Split an order by shares, or give it all to the source that is furthest behind its share."""
    total, furthest, most, is_whole, is_rounded = 0.0, 0, -math.inf, False, False
    for at, source in enumerate(sources):
        source.unplaced = source.share * units
        if has_lots and source.share > 0.0:
            due = source.unplaced + source.behind
            if due > most + source.slack:
                furthest, most = at, due
            least = in_lots(0.0, source.min_order, source.order_multiple, 0.0)
            is_whole = is_whole or source.unplaced < least - source.slack
            if source.order_multiple > 0.0:  # Rounding up is made good in later orders.
                source.unplaced, is_rounded = max(least, due), True
        total += source.unplaced
    if not (is_whole or is_rounded):
        return
    ordered = 0.0
    for at, source in enumerate(sources):
        source.unplaced = units * (at == furthest if is_whole else source.unplaced / total)
        if source.unplaced > 0.0:
            lot = in_lots(source.unplaced, source.min_order, source.order_multiple, source.slack)
            source.behind, ordered = source.behind - lot, ordered + lot
    for source in sources:
        source.behind += source.share * ordered


@on_demand
def _share_room(net: Network, turns: Sequence[Turn]) -> None:
    """Buyers that ask one supplier in the same round get its room and its free stock pro rata."""
    for turn in turns:
        net.stages[net.links[net.sources[turn.source].link].supplier].asked = 0.0
    for turn in turns:
        source = net.sources[turn.source]
        source.asked = _asked(net, turn, 1.0)
        net.stages[net.links[source.link].supplier].asked += source.asked
    for turn in turns:
        source = net.sources[turn.source]
        if source.asked > 0.0:
            part = source.asked / net.stages[net.links[source.link].supplier].asked
            source.room = room_at(net, source, net.sourcings[turn.sourcing].reroutes, part)
            if part < 1.0 and source.stock > 0.0:
                source.asked = _asked(net, turn, part)


@rule
def _take_turn(net: Network, turn: Turn) -> None:
    sourcing, source = net.sourcings[turn.sourcing], net.sources[turn.source]
    if net.allocation != FAIR:
        source.asked = _asked(net, turn, 1.0)
        if source.asked > 0.0:
            source.room = room_at(net, source, sourcing.reroutes, 1.0)
    units = clamp(source.room, source.asked)
    if units > source.slack:
        _gather(net, turn, units, True)
        place(net, net.stages[net.items[sourcing.item].stage], net.links[source.link], units)


@rule
def _asked(net: Network, turn: Turn, part: float) -> float:
    """What a buyer that gets a `part` of a source's free stock would like it to take.

    A backup takes nothing until it is active.
    """
    source = net.sources[turn.source]
    if net.sourcings[turn.sourcing].reroutes:
        supplier = net.stages[net.links[source.link].supplier]
        source.stock = part * max(0.0, free_stock(net, supplier) - supplier.booked)
    units = _gather(net, turn, math.inf, False)
    if turn.pro_rata and units > 0.0:
        units *= _part_of_rest(net, turn)
    if units > source.slack and source.share == 0.0:
        source.needed = True
        if source.waited < source.activation_time:
            return 0.0
    return units


@on_demand
def _part_of_rest(net: Network, turn: Turn) -> float:
    """A source's share, among itself and the later ones that have coped with their own."""
    own = total = net.sources[turn.source].share
    for other in net.sources[turn.source + 1 : net.sourcings[turn.sourcing].last]:
        if not (other.late or other.unplaced > 0.0 or is_cut_off(net, net.links[other.link])):
            total += other.share
    return own / total


@on_demand
def _gather(net: Network, turn: Turn, most: float, takes: bool) -> float:
    """The units, up to `most`, that a source could have. If it `takes` them, others lose them."""
    sourcing, source = net.sourcings[turn.sourcing], net.sources[turn.source]
    total = 0.0 if source.late else min(source.unplaced, most)
    if takes:
        source.unplaced -= total
    for other in net.sources[sourcing.first : sourcing.first if turn.own_share else sourcing.last]:
        if other.link == source.link or other.stuck + other.unplaced == 0.0:
            continue
        old = clamp(min(most, _sooner(net, sourcing, source, other, False)) - total, other.stuck)
        total += old
        new = clamp(min(most, _sooner(net, sourcing, source, other, True)) - total, other.unplaced)
        total += new
        if takes:
            other.stuck, other.unplaced = other.stuck - old, other.unplaced - new
            other.moved, other.recalled = other.moved + old + new, other.recalled + old
            link = net.links[other.link]
            take_oldest(net.batches, link.book, old, other.slack)
            supplier = net.stages[link.supplier]
            supplier.backlog = max(0.0, supplier.backlog - old)
    return total


@on_demand
def _sooner(
    net: Network, sourcing: Sourcing, source: SourceState, other: SourceState, is_new: bool
) -> float:
    """How many units a source is expected to bring sooner than the one that they were meant for."""
    if not sourcing.reroutes:
        return math.inf
    link = net.links[source.link]
    if source.late:  # It is still better than a closed source, if no other is to be had.
        for each in net.sources[sourcing.first : sourcing.last]:
            if not (each.late or is_cut_off(net, net.links[each.link])):
                return 0.0
        return math.inf if is_cut_off(net, net.links[other.link]) else 0.0
    gain = expected_time(net, other, is_new) - (link.lead_time.mean + link.delay) - EPSILON
    if gain > source.making_time:
        return math.inf
    return source.stock if gain > 0.0 else 0.0


@on_demand
def _settle(net: Network, sourcing: Sourcing, period: int) -> None:
    """What nobody took queues where it was meant to go. Orders are then raised to whole lots."""
    item, is_troubled = net.items[sourcing.item], False
    buyer = net.stages[item.stage]
    for source in net.sources[sourcing.first : sourcing.last]:
        link = net.links[source.link]
        is_left = source.unplaced > item.slack
        if is_left:
            place(net, buyer, link, source.unplaced)
        source.unrounded = link.ordered
        if link.ordered > 0.0 and period >= sourcing.lots_from:
            lot = in_lots(link.ordered, source.min_order, source.order_multiple, source.slack)
            if lot != link.ordered:
                place(net, buyer, link, lot - link.ordered)
        if sourcing.reroutes and sourcing.last - sourcing.first > 1:
            source.overflowed = (is_left or source.moved > 0.0) and not is_cut_off(net, link)
        # A spell of need lasts through periods without an order, while its cause does.
        goes_on = source.needed or (source.waited > 0 and is_troubled)
        source.waited = min(source.waited + 1, source.activation_time) if goes_on else 0
        is_slow = net.stages[link.supplier].capacity_lost > 0.0 or link.limit < math.inf
        if is_slow or source.late or source.is_overloaded or is_cut_off(net, link):
            is_troubled = True
