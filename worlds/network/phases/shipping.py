"""How a stage shares its stock among the claims on it, and sends it off."""

import math
from collections.abc import Sequence

from ....core.arithmetic import EPSILON
from ....core.compiling import on_demand, rule
from ..batches import Batches, Queue, put, take_oldest, units_until
from ..records import NONE, Link, StageState
from ..state import FAIR, OLDEST_FIRST, PROPORTIONAL, Network
from .quantities import drawn


@rule
def ship(net: Network, stage: StageState, run: int, period: int) -> None:
    """Fill what orders a stage can, and file the rest. A closed stage fills none."""
    links = net.links[stage.first_link : stage.last_link]
    fills = stage.on_hand > stage.slack and not stage.closed
    if fills and len(links) > 1 and stage.on_hand < stage.backlog - stage.slack:
        _ration(net, stage, period)
        fills = False
    backlog, on_time = 0.0, 0.0
    for link in links:
        if fills and stage.on_hand > 0.0:
            _fill(net.batches, stage, link, link.book.units + link.fresh, period)
        if link.fresh > 0.0:
            put(net.batches, link.book, period, link.fresh)
            link.fresh = 0.0
        backlog += link.book.units
        on_time += link.on_time
        if link.shipped > link.sent and link.item != NONE:
            item, arrived = net.items[link.item], link.shipped - link.sent
            link.sent = link.shipped
            if link.lead_time.mean + link.delay > 0.0:
                time = drawn(net, link.lead_time, run, period) + link.delay
                arrived = delay(net.batches, item.transit, period, time, arrived)
            item.on_hand += arrived
    stage.backlog, stage.on_time = backlog, on_time


@on_demand
def _ration(net: Network, stage: StageState, period: int) -> None:
    """Serve one priority after another. Within each, the rules differ in two ways.

    They take the oldest orders first, or all together; and they share what is left pro rata, or
    go down the claims.
    """
    links = net.links[stage.first_link : stage.last_link]
    by_age = net.allocation == OLDEST_FIRST or net.allocation == FAIR
    pro_rata = net.allocation == PROPORTIONAL or net.allocation == FAIR
    priority = 0
    while priority < stage.priorities and stage.on_hand > 0.0:
        until = _oldest(net.batches, links, priority, period) if by_age else period
        share = 1.0
        if pro_rata:
            claimed = 0.0
            for link in links:
                claimed += _claim(net.batches, link, priority, until, period)
            if claimed >= stage.backlog - stage.slack:
                claimed = stage.backlog
            share = stage.on_hand / claimed if claimed > stage.on_hand else 1.0
        for link in links:
            claim = _claim(net.batches, link, priority, until, period)
            if stage.on_hand > 0.0 and claim > 0.0:
                _fill(net.batches, stage, link, share * claim, period)
        if share < 1.0:
            return
        priority += until == period


@rule
def _oldest(batches: Batches, links: Sequence[Link], priority: int, period: int) -> int:
    """The period of the oldest order that can be filled, among those of one priority."""
    oldest = period
    for link in links:
        if link.book.first and link.priority == priority and link.limit > link.shipped + link.slack:
            oldest = min(oldest, batches[link.book.first].when)
    return oldest


@rule
def _claim(batches: Batches, link: Link, priority: int, until: int, period: int) -> float:
    """What can be sent on a link of one priority, against its orders of a period or before."""
    if link.priority != priority:
        return 0.0
    units = link.book.units + link.fresh
    if until < period:
        first = batches[link.book.first]
        units = first.units if link.book.first and first.when == until else 0.0
    return min(units, link.limit - link.shipped)


@rule
def _fill(batches: Batches, stage: StageState, link: Link, wanted: float, period: int) -> None:
    """Ship up to what is wanted on one link, against its oldest orders first."""
    if link.limit < math.inf:
        wanted = max(0.0, min(wanted, link.limit - link.shipped))
    units = wanted if wanted <= stage.on_hand + stage.slack else stage.on_hand
    stage.on_hand = stage.on_hand - units if stage.on_hand > units + stage.slack else 0.0
    link.shipped += units
    in_time = units
    if link.book.first:
        filed = link.book.units
        in_time = max(0.0, units - units_until(batches, link.book, period - link.promise - 1))
        take_oldest(batches, link.book, units, stage.slack)
        units = max(0.0, units - filed)
    link.on_time += in_time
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
