"""Whether two runs of one network have come to the same state, and so have the same future."""

from ...agents.rules.engines import EPSILON, rule
from ..compiling import compiled
from .batches import Batches, Queue
from .state import Network


@compiled
def agree(one: Network, other: Network) -> bool:
    """Compare all that bears on later material and costs. A contest's history does not."""
    for index, process in enumerate(one.scheduler.processes):
        twin = other.scheduler.processes[index]
        if process.down != twin.down or (process.down and process.ends != twin.ends):
            return False
    for index in range(len(one.stages)):  # noqa: SIM110 (numba has no generators)
        if not _stage_agrees(one, other, index):
            return False
    return True


@rule
def _stage_agrees(one: Network, other: Network, index: int) -> bool:
    stage, twin = one.stages[index], other.stages[index]
    slack, behind = stage.slack, twin.periods_worked - stage.periods_worked
    same = (
        stage.moved == twin.moved
        and stage.level == twin.level
        and (abs(stage.next_theta - twin.next_theta) <= EPSILON or not stage.can_move)
        and abs(stage.on_hand - twin.on_hand) <= slack
        and _alike(one.batches, stage.work, other.batches, twin.work, behind, slack)
    )
    for at in range(stage.first_link, stage.last_link):
        book, twin_book = one.links[at].book, other.links[at].book
        same = same and _alike(one.batches, book, other.batches, twin_book, 0, slack)
    for at in range(stage.first_item, stage.last_item):
        item, twin_item = one.items[at], other.items[at]
        margin = slack * item.quantity
        same = (
            same
            and abs(item.on_hand - twin_item.on_hand) <= margin
            and _alike(one.batches, item.transit, other.batches, twin_item.transit, 0, margin)
        )
    return same


@rule
def _alike(
    batches: Batches, queue: Queue, twin_batches: Batches, twin: Queue, shift: int, slack: float
) -> bool:
    """Whether two queues hold the same units under each date, once the first is shifted."""
    slot, twin_slot = queue.first, twin.first
    while slot or twin_slot:
        batch, twin_batch = batches[slot], twin_batches[twin_slot]
        lead = twin_batch.when - batch.when - shift if slot and twin_slot else slot - twin_slot
        difference = 0.0
        if lead >= 0:
            difference, slot = batch.units, batch.later
        if lead <= 0:
            difference, twin_slot = difference - twin_batch.units, twin_batch.later
        if abs(difference) > slack:
            return False
    return True
