"""Quantities that several phases read."""

from ....core.compiling import rule
from ....core.sampling import SERIES, draw, series_value
from ..batches import units_until
from ..records import NONE, Draw, Item, Link, StageState
from ..state import Network


@rule
def drawn(net: Network, amount: Draw, run: int, period: int) -> float:
    """An amount's value in a period."""
    if amount.at == NONE:
        return amount.mean
    if net.pool[amount.at] == SERIES:  # So a calm run in Python need not start the compiler.
        return series_value(net.pool, amount.at, period)
    return draw(net.pool, amount.at, run ^ amount.stream, period)


@rule
def uncommitted(stage: StageState) -> float:
    """A stage's finished stock and work in process, less the backlog that it can hope to fill."""
    return stage.on_hand + stage.work.units - stage.backlog + stage.doomed


@rule
def cover(stage: StageState, item: Item) -> float:
    """What a stage could still deliver, beyond its backlog, if no more of an item were shipped."""
    return uncommitted(stage) + (item.on_hand + item.transit.units) / item.quantity


@rule
def finished_within(net: Network, stage: StageState, periods: int) -> float:
    """Before a stage works: its finished stock, and the work that is done that many periods on."""
    if stage.halted and periods == 0:
        return stage.on_hand
    return stage.on_hand + units_until(net.batches, stage.work, stage.work.clock + 1 + periods)


@rule
def is_cut_off(net: Network, link: Link) -> bool:
    """Whether a link's supplier is closed, or its lane is shut."""
    return net.stages[link.supplier].closed or link.limit == 0.0


@rule
def has_working_supplier(net: Network, item: Item, besides: int) -> bool:
    """Whether an item can be had in time from some stage, other than the one named."""
    choice = item.first_choice
    while choice != NONE:
        link = net.links[choice]
        is_late = link.source != NONE and net.sources[link.source].late
        if link.supplier != besides and not (is_late or is_cut_off(net, link)):
            return True
        choice = link.next_choice
    return item.first_choice == NONE


@rule
def place(net: Network, buyer: StageState, link: Link, units: float) -> None:
    """Put an order on a link."""
    supplier = net.stages[link.supplier]
    if supplier.closed and link.supplier == buyer.watches:
        return
    link.ordered += units
    link.fresh = link.ordered
    supplier.booked += units
    supplier.backlog += units
    buyer.has_ordered = True
    buyer.response_cost += link.premium * units
