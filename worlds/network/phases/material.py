"""Material, upstream first, so that a shipment can be used in the period in which it is sent."""

import math

from ....core.compiling import rule
from ..batches import take_due
from ..state import Network, StageState
from .quantities import drawn
from .shipping import delay, ship
from .spot import buy_on_the_spot


@rule
def move_material(net: Network, run: int, period: int) -> None:
    """Each stage receives; and if it is working, it buys on the spot, processes and ships."""
    for index in range(len(net.stages) - 1, -1, -1):
        stage = net.stages[index]
        for item in net.items[stage.first_item : stage.last_item]:
            if item.transit.first:
                item.on_hand += take_due(net.batches, item.transit, period)
        if stage.curve_count:
            buy_on_the_spot(net, stage, period)
        _process(net, stage, run, period)
        ship(net, stage, run, period)


@rule
def _process(net: Network, stage: StageState, run: int, period: int) -> None:
    """Start all that inputs and capacity allow. Work in process ages only in working periods."""
    items = net.items[stage.first_item : stage.last_item]
    ready = math.inf
    for item in items:
        ready = min(ready, item.on_hand / item.quantity)
    started = 0.0
    if not stage.closed:
        stage.work.clock += 1
        stage.on_hand += take_due(net.batches, stage.work, stage.work.clock)
        if ready > stage.slack:
            started = min(ready, stage.capacity)
    if started > 0.0:
        for item in items:
            item.on_hand = max(0.0, item.on_hand - started * item.quantity)
        time = drawn(net, stage.processing_time, run, period)
        stage.on_hand += delay(net.batches, stage.work, stage.work.clock, time, started)
        if stage.moved:
            stage.response_cost += started * (stage.moved_unit_cost - stage.unit_cost)
    stage.started, stage.ready = started, ready - started
