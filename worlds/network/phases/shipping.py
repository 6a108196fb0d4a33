"""How a stage shares its stock among the claims on it, and sends it off."""

from collections.abc import Sequence

from ....core.arithmetic import EPSILON
from ....core.compiling import rule
from ..batches import Batches, Queue, put, take_oldest
from ..state import NONE, OLDEST_FIRST, PROPORTIONAL, Link, Network, StageState
from .quantities import drawn


@rule
def ship(net: Network, stage: StageState, run: int, period: int) -> None:
    """Fill what orders a stage can, and file the rest. A closed stage fills none."""
    links = net.links[stage.first_link : stage.last_link]
    for link in links:
        link.shipped = link.on_time = 0.0
    if stage.on_hand > stage.slack and not stage.closed:
        _allocate(net, stage, links, period)
    backlog, on_time = 0.0, 0.0
    for link in links:
        if link.fresh > 0.0:
            put(net.batches, link.book, period, link.fresh)
            link.fresh = 0.0
        backlog += link.book.units
        on_time += link.on_time
        if link.shipped > 0.0 and link.item != NONE:
            item, arrived = net.items[link.item], link.shipped
            if link.lead_time.mean > 0.0:
                time = drawn(net, link.lead_time, run, period)
                arrived = delay(net.batches, item.transit, period, time, arrived)
            item.on_hand += arrived
    stage.backlog, stage.on_time = backlog, on_time


@rule
def _allocate(net: Network, stage: StageState, links: Sequence[Link], period: int) -> None:
    """Going down the claims is the priority rule, and what every rule does with enough stock."""
    share = 1.0
    if len(links) > 1 and stage.on_hand < stage.backlog - stage.slack:
        if net.allocation == PROPORTIONAL:
            share = stage.on_hand / stage.backlog
        elif net.allocation == OLDEST_FIRST:
            _fill_old_orders(net.batches, stage, links, period)
    for link in links:
        if stage.on_hand > 0.0:
            _fill(net.batches, stage, link, share * (link.book.units + link.fresh))


@rule
def _fill_old_orders(
    batches: Batches, stage: StageState, links: Sequence[Link], period: int
) -> None:
    while stage.on_hand > 0.0:
        oldest = period
        for link in links:
            if link.book.first:
                oldest = min(oldest, batches[link.book.first].when)
        if oldest == period:
            return
        for link in links:
            if link.book.first and batches[link.book.first].when == oldest:
                _fill(batches, stage, link, batches[link.book.first].units)


@rule
def _fill(batches: Batches, stage: StageState, link: Link, wanted: float) -> None:
    """Ship up to what is wanted on one link, against its oldest orders first."""
    units = wanted if wanted <= stage.on_hand + stage.slack else stage.on_hand
    stage.on_hand = stage.on_hand - units if stage.on_hand > units + stage.slack else 0.0
    link.shipped += units
    if link.book.first:
        old = link.book.units
        take_oldest(batches, link.book, units, stage.slack)
        units = max(0.0, units - old)
    link.on_time += units
    link.fresh = link.fresh - units if link.fresh > units + stage.slack else 0.0


@rule
def delay(batches: Batches, queue: Queue, now: int, time: float, units: float) -> float:
    """Queue units for a time, and give those that take none.

    A fractional time splits them between the whole times on either side, to the same mean.
    """
    whole = int(time + EPSILON)
    if time > whole + EPSILON:
        slower = units * (time - whole)
        put(batches, queue, now + whole + 1, slower)
        units -= slower
    if whole == 0:
        return units
    put(batches, queue, now + whole, units)
    return 0.0
