"""Queues of dated batches: order books, goods in transit and work in process.

All the queues of a network are linked lists in one flat array, so memory follows the batches
that exist and not the length of the run. Slot 0 is no batch. It keeps the array's own books:
its `later` is the first free slot, and its `earlier` is the highest slot used so far.
"""

from collections.abc import Sequence

from ...core.compiling import rule


class Batch:
    when: int
    units: float
    earlier: int
    later: int


class Queue:
    """Batches in the order of their dates, at most one for each date."""

    first: int
    clock: int  # the present date, in a queue that does not go by the calendar
    last: int
    units: float


Batches = Sequence[Batch]


@rule
def has_room(batches: Batches, count: int) -> bool:
    """Whether that many more batches are sure to fit."""
    return batches[0].earlier + count < len(batches)


@rule
def put(batches: Batches, queue: Queue, when: int, units: float) -> None:
    """Add units under a date."""
    queue.units += units
    earlier, later = queue.last, 0
    while earlier and batches[earlier].when > when:
        earlier, later = batches[earlier].earlier, earlier
    if earlier and batches[earlier].when == when:
        batches[earlier].units += units
        return
    books = batches[0]
    slot = books.later
    if slot:
        books.later = batches[slot].later
    else:
        slot = books.earlier = books.earlier + 1
    batch = batches[slot]
    batch.when, batch.units, batch.earlier, batch.later = when, units, earlier, later
    _relink(batches, queue, batch, slot, slot)


@rule
def take_due(batches: Batches, queue: Queue, when: int) -> float:
    """Remove the batches dated up to `when`, and give their units."""
    units = 0.0
    while queue.first and batches[queue.first].when <= when:
        units += _remove(batches, queue, queue.first)
    return units


@rule
def units_until(batches: Batches, queue: Queue, when: int) -> float:
    """The units dated up to `when`. It is quick where few batches are later."""
    units, slot = queue.units, queue.last
    while slot and batches[slot].when > when:
        units, slot = units - batches[slot].units, batches[slot].earlier
    return units if slot else 0.0


@rule
def take_oldest(batches: Batches, queue: Queue, units: float, slack: float) -> None:
    """Remove units from the front. A batch that would keep only `slack` goes whole."""
    while queue.first and units > 0.0:
        units -= take_from(batches, queue, queue.first, units, slack)


@rule
def take_from(batches: Batches, queue: Queue, slot: int, units: float, slack: float) -> float:
    """Remove up to that many units from one batch, and give how many went."""
    batch = batches[slot]
    if batch.units <= units + slack:
        return _remove(batches, queue, slot)
    batch.units -= units
    queue.units -= units
    return units


@rule
def _remove(batches: Batches, queue: Queue, slot: int) -> float:
    batch, books = batches[slot], batches[0]
    _relink(batches, queue, batch, batch.later, batch.earlier)
    batch.later, books.later = books.later, slot
    queue.units = queue.units - batch.units if queue.first else 0.0  # Empty leaves no rounding.
    return batch.units


@rule
def _relink(batches: Batches, queue: Queue, batch: Batch, forward: int, back: int) -> None:
    """Point the neighbour before a batch `forward` to one slot, and the one after it `back`."""
    if batch.earlier:
        batches[batch.earlier].later = forward
    else:
        queue.first = forward
    if batch.later:
        batches[batch.later].earlier = back
    else:
        queue.last = back
