"""The demand that is sure to be lost, which no order should cover.

It is what waits beyond the most that a stage could ship before its customers give up. That bound
is generous: it lets the stage have all that its suppliers can ship, and every outage end at once.
"""

import math

from ....core.arithmetic import EPSILON
from ....core.compiling import on_demand, rule
from ..batches import units_until
from ..records import NONE, Item, StageState
from ..state import Network
from .quantities import drawn, finished_within, has_working_supplier


@on_demand
def foresee_losses(net: Network, run: int, period: int) -> None:
    """Before anybody orders, mark the part of each backlog that cannot be filled in time."""
    for index in net.roles.feeders:
        feeder = net.stages[index]
        feeder.deliverable = _most_within(net, feeder, 0, run, period)
    for index in net.roles.losers:
        stage = net.stages[index]
        outside = net.links[stage.first_link]
        waiting, doomed, slot = 0.0, 0.0, outside.book.first
        while True:
            units = net.batches[slot].units if slot else outside.fresh
            left = stage.patience - (period - net.batches[slot].when if slot else 0)
            waiting += units
            if waiting > stage.on_hand or stage.closed:
                doomed = max(doomed, waiting - _most_within(net, stage, left, run, period))
            if not slot:
                break
            slot = net.batches[slot].later
        stage.doomed = doomed if doomed > stage.slack else 0.0


@on_demand
def _most_within(net: Network, stage: StageState, periods: int, run: int, period: int) -> float:
    """The most that a stage can ship, from now until that many periods on."""
    if periods == 0 and stage.closed:
        return 0.0
    units = finished_within(net, stage, periods)
    left = periods - int(drawn(net, stage.processing_time, run, period) + EPSILON)
    if left >= 0:
        made = stage.capacity + (left * stage.full_capacity if left else 0.0)
        if stage.site != NONE:
            made = min(made, (left + 1) * net.sites[stage.site].capacity / stage.capacity_use)
        for item in net.items[stage.first_item : stage.last_item]:
            made = min(made, _most_of(net, stage, item, left, run, period) / item.quantity)
        units += made
    if periods == 0 and stage.slow_share > 0.0:
        # What comes only next period is stock by then, and must not pass the level.
        units = min(units, max(stage.level, finished_within(net, stage, 0)) / stage.slow_share)
    return units


@rule
def _most_of(
    net: Network, stage: StageState, item: Item, periods: int, run: int, period: int
) -> float:
    """The most of an input that a stage can have, that many periods on."""
    if item.first_choice == NONE:
        return math.inf
    if stage.buys_on_spot and not has_working_supplier(net, item, NONE):
        return math.inf
    units = item.on_hand + units_until(net.batches, item.transit, period + periods)
    choice = item.first_choice
    while choice != NONE:
        link = net.links[choice]
        left = periods - int(drawn(net, link.lead_time, run, period) + link.delay + EPSILON)
        if left > 0:
            return math.inf
        if left == 0:
            units += min(net.stages[link.supplier].deliverable, link.limit)
        choice = link.next_choice
    return units
