"""A capacity that the stages of a site share, in proportion to the work that waits at each."""

from ....core.compiling import on_demand, rule
from ..batches import units_until
from ..records import NONE, StageState
from ..state import Network
from .quantities import is_cut_off


@on_demand
def share_capacity(net: Network, period: int, is_first: bool) -> bool:
    """Give each stage its quota, and say whether any has work for it.

    The first time in a period, work counts whose inputs are owed to it and could come at once.
    So a site that makes a part and builds it in keeps capacity for both. Later, what is left goes
    to the work that is really there.
    """
    has_work = False
    for site in net.sites:
        sharers = net.roles.sharers[site.first : site.last]
        site.spare, load = site.capacity, 0.0
        for index in sharers:
            stage = net.stages[index]
            started = 0.0 if is_first else stage.started
            work = _hoped_for(net, stage, period) if is_first else stage.ready
            work = min(work, stage.capacity - started)
            stage.quota = work if work > stage.slack and not stage.closed else 0.0
            if not stage.moved:
                site.spare -= started * stage.capacity_use
                load += stage.quota * stage.capacity_use
        is_full = site.spare <= 1e-12 * site.capacity
        for index in sharers:
            stage = net.stages[index]
            if load > site.spare and not stage.moved:
                stage.quota = 0.0 if is_full else stage.quota * (site.spare / load)
            has_work = has_work or stage.quota > stage.slack
    return has_work


@rule
def _hoped_for(net: Network, stage: StageState, period: int) -> float:
    """What a stage could start in this period, if its nearest suppliers sent all that they owe."""
    work = stage.capacity
    for item in net.items[stage.first_item : stage.last_item]:
        units = item.on_hand + units_until(net.batches, item.transit, period)
        choice = item.first_choice
        while choice != NONE:
            link = net.links[choice]
            if link.lead_time.mean + link.delay < 1.0 and not is_cut_off(net, link):
                units += link.book.units + link.fresh
            choice = link.next_choice
        work = min(work, min(units, item.called) / item.quantity)
    return work
