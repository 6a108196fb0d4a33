"""What a buyer logs about its lanes, its sources and its inputs."""

import math
from typing import Any

from .records import NONE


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
