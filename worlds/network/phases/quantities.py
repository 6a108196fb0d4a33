"""Quantities that several phases read."""

from ....core.compiling import rule
from ....core.sampling import draw
from ..state import NONE, Draw, Item, Network, StageState


@rule
def drawn(net: Network, amount: Draw, run: int, period: int) -> float:
    """An amount's value in a period."""
    if amount.at == NONE:
        return amount.mean
    return draw(net.pool, amount.at, run ^ amount.stream, period)


@rule
def cover(stage: StageState, item: Item) -> float:
    """What a stage could still deliver, beyond its backlog, if no more of an item were shipped."""
    made = stage.on_hand + stage.work.units - stage.backlog
    return made + (item.on_hand + item.transit.units) / item.quantity


@rule
def has_working_supplier(net: Network, item: Item, besides: int) -> bool:
    """Whether an item can be had from some stage, other than the one named."""
    choice = item.first_choice
    while choice != NONE:
        link = net.links[choice]
        if link.supplier != besides and not net.stages[link.supplier].closed:
            return True
        choice = link.next_choice
    return item.first_choice == NONE
