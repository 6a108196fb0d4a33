"""Material, upstream first, so that a shipment can be used in the period in which it is sent."""

import math

from ....core.compiling import on_demand, rule
from ..batches import take_due
from ..records import StageState
from ..state import Network
from .quantities import drawn
from .shipping import delay, ship
from .sites import share_capacity
from .spot import buy_on_the_spot


@rule
def move_material(net: Network, run: int, period: int) -> None:
    """Each stage receives; and if it is working, it buys on the spot, processes and ships."""
    if len(net.sites):
        share_capacity(net, period, True)
    for index in range(len(net.stages) - 1, -1, -1):
        stage = net.stages[index]
        for item in net.items[stage.first_item : stage.last_item]:
            if item.transit.first:
                item.on_hand += take_due(net.batches, item.transit, period)
        if stage.buys_on_spot:
            buy_on_the_spot(net, stage, period)
        if not (stage.closed or stage.halted):  # Work in process ages only in working periods.
            stage.work.clock += 1
            stage.on_hand += take_due(net.batches, stage.work, stage.work.clock)
        stage.started = stage.booked = 0.0
        for link in net.links[stage.first_link : stage.last_link]:
            link.shipped = link.sent = link.on_time = 0.0
        _start(net, stage, run, period)
        ship(net, stage, run, period)
    while len(net.sites) and share_capacity(net, period, False):
        _move_more(net, run, period)


@on_demand
def _move_more(net: Network, run: int, period: int) -> None:
    """Use the capacity that was kept at a site for work whose inputs did not come."""
    for index in range(len(net.stages) - 1, -1, -1):
        _start(net, net.stages[index], run, period)
        ship(net, net.stages[index], run, period)


@rule
def _start(net: Network, stage: StageState, run: int, period: int) -> None:
    """Start all that inputs and capacity allow."""
    items = net.items[stage.first_item : stage.last_item]
    ready = math.inf
    for item in items:
        usable = min(item.on_hand, item.called)
        ready = min(ready, usable if item.quantity == 1.0 else usable / item.quantity)
    units = 0.0
    if ready > stage.slack and not stage.closed:
        units = min(ready, min(stage.capacity - stage.started, stage.quota))
    stage.ready = ready - units
    if units > 0.0:
        for item in items:
            item.on_hand = max(0.0, item.on_hand - units * item.quantity)
            if item.is_stocked:
                item.called = max(0.0, item.called - units * item.quantity)
        stage.started += units
        time = drawn(net, stage.processing_time, run, period)
        stage.on_hand += delay(net.batches, stage.work, stage.work.clock, time, units)
        if stage.moved:
            stage.response_cost += units * (stage.moved_unit_cost - stage.unit_cost)
