"""What a sample path records of inputs and lanes, and what buyers log about their supply."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple

from .records import NONE


class InputStock(NamedTuple):
    """The closing stock of one input at its buyer. The `item` is its name, or its supplier's."""

    agent: str
    item: str
    on_hand: float


class LaneState(NamedTuple):
    """A link in a period in which it is not as usual.

    `units` are the most that a `slowed` lane carries, the periods that a `delayed` one adds, or
    the orders that were `rerouted` away from it.
    """

    source: str
    target: str
    state: Literal["shut", "slowed", "delayed", "rerouted"]
    units: float


def input_stocks(net: Any) -> Iterator[InputStock]:
    """The inputs of each stage that keeps a stock of one, or pays for one."""
    for stage in (net.stages[index] for index in net.roles.input_holders):
        for item in net.items[stage.first_item : stage.last_item]:
            yield InputStock(stage.name, item.name, item.on_hand)


def lane_states(net: Any, cut_lanes: Iterable[int]) -> Iterator[LaneState]:
    """The links that an outage holds up, and those from which orders have just moved."""
    for link in (net.links[at] for at in cut_lanes):
        if link.limit < math.inf:
            yield LaneState(*_ends(net, link), "slowed" if link.limit else "shut", link.limit)
        elif link.delay:
            yield LaneState(*_ends(net, link), "delayed", link.delay)
    for source in net.sources:
        if source.moved:
            yield LaneState(*_ends(net, net.links[source.link]), "rerouted", source.moved)


def _ends(net: Any, link: Any) -> tuple[str, str]:
    return net.stages[link.supplier].name, net.stages[net.items[link.item].stage].name


def explain_supply(buyer: Any) -> None:
    """Log what changed in a buyer's lanes, sources and stocked inputs."""
    net = buyer.model.net
    for link in (net.links[at] for at in buyer.cut_lanes):
        _explain_lane(buyer, net.stages[link.supplier].name, link)
    for item in net.items[buyer.first_item : buyer.last_item]:
        if item.sourcing != NONE:
            sourcing = net.sourcings[item.sourcing]
            for source in net.sources[sourcing.first : sourcing.last]:
                _explain_source(buyer, source, net.links[source.link])
        is_out = item.is_stocked and item.on_hand < item.called - item.slack
        if item.is_stocked and buyer.is_news(f"input {item.name}", is_out, usual=False):
            if is_out:
                buyer.log(f"runs out of {item.name}", units=item.called - item.on_hand)
            else:
                buyer.log(f"has enough {item.name} again", stock_left=item.on_hand)


def _explain_lane(buyer: Any, supplier: str, link: Any) -> None:
    if buyer.is_news(f"lane {supplier}", (link.limit, link.delay), usual=(math.inf, 0)):
        if link.limit == 0:
            buyer.log(f"is cut off from {supplier}")
        elif link.limit < math.inf:
            buyer.log(f"can get less from {supplier}", units=link.limit)
        elif link.delay:
            buyer.log(f"waits longer for {supplier}", delay=link.delay)
        else:
            buyer.log(f"can reach {supplier} as usual")


def _explain_source(buyer: Any, source: Any, link: Any) -> None:
    supplier = buyer.model.net.stages[link.supplier]
    name = supplier.name
    if buyer.is_news(f"late {name}", source.late, usual=False):
        if source.late:
            buyer.log(f"finds {name} late", overdue=link.book.units + source.recalled)
        else:
            buyer.log(f"trusts {name} again")
    is_cut_off = supplier.closed or link.limit == 0
    reason = "is cut off" if link.limit == 0 else "is closed" if is_cut_off else "is late"
    reason = reason if source.late or is_cut_off else "lacks room"
    # A backup's own line says enough of new orders, unless the sources have shares.
    moves = source.recalled > 0 or (source.moved > 0 and 0 < source.share < 1)
    if buyer.is_news(f"moves {name}", moves and reason, usual=False) and moves:
        buyer.log(f"moves orders from {name}, which {reason}", units=source.moved)
    if source.share == 0:
        starting = 0 < source.waited <= source.activation_time and not link.ordered
        if buyer.is_news(f"activates {name}", source.waited > 0, usual=False) and starting:
            buyer.log(f"starts to activate {name}", wait=source.activation_time)
        if buyer.is_news(f"backup {name}", link.ordered > 0, usual=False) and link.ordered > 0:
            buyer.log(f"turns to {name}", units=link.ordered, premium=link.premium + source.premium)
