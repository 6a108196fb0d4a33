"""How a stage shares its stock among the claims on it."""

import math
from collections.abc import Sequence

from ....core.compiling import on_demand, rule
from ..batches import Batches, take_oldest, units_until
from ..records import Link, StageState
from ..state import FAIR, OLDEST_FIRST, PROPORTIONAL, Network


@on_demand
def ration(net: Network, stage: StageState, period: int, on_trial: bool) -> None:
    """Serve one priority after another. Within each, the rules differ in two ways.

    They take the oldest orders first, or all together; and they share what is left pro rata, or
    go down the claims. Rationing `on_trial` changes no batch, so that it is easily undone.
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
                if on_trial:
                    _try_filling(net.batches, stage, link, share * claim)
                else:
                    fill(net.batches, stage, link, share * claim, period)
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
        units = first.units - link.taken if link.book.first and first.when == until else 0.0
    return min(units, link.limit - link.shipped)


@rule
def fill(batches: Batches, stage: StageState, link: Link, wanted: float, period: int) -> None:
    """Ship up to what is wanted on one link, against its oldest orders first."""
    if link.limit < math.inf:
        wanted = max(0.0, min(wanted, link.limit - link.shipped))
    units = _send(stage, link, wanted)
    in_time = units
    if link.book.first:
        filed = link.book.units
        in_time = max(0.0, units - units_until(batches, link.book, period - link.promise - 1))
        take_oldest(batches, link.book, units, stage.slack)
        units = max(0.0, units - filed)
    link.on_time += in_time
    link.fresh = link.fresh - units if link.fresh > units + stage.slack else 0.0


@rule
def _try_filling(batches: Batches, stage: StageState, link: Link, wanted: float) -> None:
    """As `fill`, but the book only moves on past the orders that would be filled."""
    units = _send(stage, link, wanted)
    book = link.book
    link.fresh = max(0.0, link.fresh - max(0.0, units - book.units))
    book.units, link.taken = max(0.0, book.units - units), link.taken + units
    while book.first and link.taken > 0.0 and batches[book.first].units <= link.taken + stage.slack:
        link.taken = max(0.0, link.taken - batches[book.first].units)
        book.first = batches[book.first].later


@rule
def _send(stage: StageState, link: Link, wanted: float) -> float:
    """Move what is wanted from the stock to the link, or else all that there is."""
    units = wanted if wanted <= stage.on_hand + stage.slack else stage.on_hand
    stage.on_hand = stage.on_hand - units if stage.on_hand > units + stage.slack else 0.0
    link.shipped += units
    return units
