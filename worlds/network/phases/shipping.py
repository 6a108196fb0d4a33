"""How a stage fills the orders that it can, and sends them off."""

from ....core.arithmetic import EPSILON
from ....core.compiling import rule
from ....core.decisions import ALLOCATES
from ..batches import Batches, Queue, put
from ..records import NONE, StageState
from ..state import Network
from .asking import allocate
from .quantities import drawn
from .rationing import fill, ration


@rule
def ship(net: Network, stage: StageState, run: int, period: int) -> None:
    """Fill what orders a stage can, and file the rest. A closed stage fills none."""
    links = net.links[stage.first_link : stage.last_link]
    fills = stage.on_hand > stage.slack and not stage.closed
    if fills and stage.own.methods & ALLOCATES:
        allocate(net, stage, period)
        fills = False
    elif fills and len(links) > 1 and stage.on_hand < stage.backlog - stage.slack:
        ration(net, stage, period, False)
        fills = False
    backlog, on_time = 0.0, 0.0
    for link in links:
        if fills and stage.on_hand > 0.0:
            fill(net.batches, stage, link, link.book.units + link.fresh, period)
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
