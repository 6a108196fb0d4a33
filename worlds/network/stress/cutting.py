"""The kernels that copy some stages of a network, with all that belongs to them, into a part.

They work on *marks*: a `Network` with a whole number in place of each row, and one more at the
end of each table. A mark first says whether its row is in the part. It is then turned into the
number of rows before it that are, which is the row's position in the part.
"""

from collections.abc import MutableSequence, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from ....core.compiling import rule
from ....core.kernels import kernel
from ....core.records import Floats, integers, restore, tables_in, word_of, words_of
from ..batches import Batches, Queue, put
from ..records import NONE, StageState
from ..state import Network, Slice

_RECORDS = {path.rpartition(".")[2]: record for path, record in tables_in(Network)}
TABLES = list(_RECORDS)
TABLE_GETTERS = [attrgetter(path) for path, _ in tables_in(Network)]

_MEMBERS = ("sellers", "priced", "promisers", "losers", "feeders", "learners", "input_holders")
_MEMBERS += ("rivals", "sharers")
# For each table, the fields that name a row of another. "" is the whole row.
_POINTERS = {
    "stages": {"watches": "stages", "site": "sites", "attacker": "attackers"},
    "items": {"first_choice": "links", "sourcing": "sourcings", "stage": "stages"},
    "links": {"supplier": "stages", "item": "items", "next_choice": "links", "source": "sources"},
    "borders": {"link": "links"},
    "sourcings": {"item": "items"},
    "sources": {"link": "links"},
    "turns": {"sourcing": "sourcings", "source": "sources"},
    **{name: {"": "stages"} for name in _MEMBERS},
}
# And those that bound a stretch of another, with "first" or "last" for the braces.
_STRETCHES = {
    "stages": {"{}_item": "items", "{}_link": "links"},
    "tiers": {"{}": "stages", "sourcings.{}": "sourcings", "rounds.{}": "rounds"},
    "sourcings": {"{}": "sources"},
    "rounds": {"{}": "turns"},
    "sites": {"{}": "sharers"},
    "markets": {"{}": "rivals"},
}
_UNCUT = ("memories", "system", "alarm")
# These change no order, shipment or cost in a calm run, so a part has none of their rows.
_IDLE = ("attackers", "targets", "effects", "closings", "defenders", "watchers", "affected")
_IDLE += ("processes", "memberships")
KNOWN_TABLES = {*_POINTERS, *_STRETCHES, *_UNCUT, *_IDLE, "batches", "statuses"}


def _places(tables: dict[str, dict[str, str]], *ends: str) -> Any:
    """A row for each field: its table, its word, and the table into which it points."""
    return np.array(
        [
            (TABLES.index(name), word_of(_RECORDS[name], field.format(end)), TABLES.index(target))
            for name, fields in tables.items()
            for field, target in fields.items()
            for end in ends
        ],
        np.int64,
    )


_POINTER_PLACES, _STRETCH_PLACES = _places(_POINTERS, ""), _places(_STRETCHES, "first", "last")
_MEMBER_TABLES = integers(map(TABLES.index, _MEMBERS))
_FIRST_MARKS = integers(name in _UNCUT for name in TABLES)
_BATCHES = TABLES.index("batches")


class Cut(NamedTuple):
    """One cut. Inputs of a *kind* stay alike, so one that comes from outside stands for all."""

    whole: Network  # with a border for every link
    marks: Any
    is_inside: Sequence[int]  # by stage
    stand_in: Sequence[StageState]  # a single row, for a supplier outside
    kinds: Sequence[int]  # by item
    counts: MutableSequence[int]  # by kind: its items that come from outside
    holding_costs: Floats  # by kind: of those together, for each unit that the buyer makes
    lengths: MutableSequence[int]  # of the part's tables


@kernel
def mark(cut: Cut) -> None:
    """Set the marks, the counts, the holding costs and the lengths."""
    whole, marks, batches = cut.whole, cut.marks, 1
    for table, first in enumerate(_FIRST_MARKS):
        own = words_of(marks, table)
        for row in range(len(own)):
            own[row, 0] = first
    for index, stage in enumerate(whole.stages):
        if cut.is_inside[index]:
            _mark_stage(cut, index)
            batches += _batches_in(whole.batches, stage.work) + _mark_inputs(cut, stage)
            batches += _mark_claims(cut, stage)
    _mark_the_rest(cut)
    for table in range(len(_FIRST_MARKS)):
        own, before = words_of(marks, table), 0
        for row in range(len(own)):
            own[row, 0], before = before, before + own[row, 0]
        cut.lengths[table] = own[len(own) - 1, 0]
    cut.lengths[_BATCHES] = batches


@rule
def _mark_stage(cut: Cut, index: int) -> None:
    cut.marks.stages[index] = cut.marks.scheduler.statuses[index] = 1


@rule
def _mark_inputs(cut: Cut, stage: StageState) -> int:
    """Like `_mark_claims`, it gives the batches that wait in what it marks."""
    whole, marks, batches = cut.whole, cut.marks, 0
    for at in range(stage.first_item, stage.last_item):
        item, kind = whole.items[at], cut.kinds[at]
        link = whole.links[max(0, item.first_choice)]
        if item.first_choice != NONE and not cut.is_inside[link.supplier]:
            cut.counts[kind] += 1
            cut.holding_costs[kind] += item.holding_cost * item.quantity
            if cut.counts[kind] > 1:
                continue
            _mark_stage(cut, link.supplier)
            marks.links[item.first_choice] = marks.borders[item.first_choice] = 1
            batches += _batches_in(whole.batches, link.book)
        marks.items[at] = 1
        batches += _batches_in(whole.batches, item.transit)
    return batches


@rule
def _mark_claims(cut: Cut, stage: StageState) -> int:
    whole, marks, batches = cut.whole, cut.marks, 0
    for at in range(stage.first_link, stage.last_link):
        marks.links[at] = 1
        marks.borders[at] = 1 - cut.is_inside[whole.borders[at].buyer]
        batches += _batches_in(whole.batches, whole.links[at].book)
    return batches


@rule
def _batches_in(batches: Batches, queue: Queue) -> int:
    count, slot = 0, queue.first
    while slot:
        count, slot = count + 1, batches[slot].later
    return count


@rule
def _mark_the_rest(cut: Cut) -> None:
    """Mark all that belongs to the stages and the items that are marked."""
    whole, marks = cut.whole, cut.marks
    for table in _MEMBER_TABLES:
        members, own = words_of(whole, table), words_of(marks, table)
        for row in range(len(members)):
            own[row, 0] = cut.is_inside[members[row, 0]]
    for at, sourcing in enumerate(whole.sourcings):
        marks.sourcings[at] = marks.items[sourcing.item]
        for source in range(sourcing.first, sourcing.last):
            marks.sources[source] = marks.sourcings[at]
    for at, turn in enumerate(whole.turns):
        marks.turns[at] = marks.sourcings[turn.sourcing]
    _mark_stretches(whole.tiers, marks.tiers, marks.stages)
    _mark_stretches(whole.rounds, marks.rounds, marks.turns)
    _mark_stretches(whole.sites, marks.sites, marks.roles.sharers)
    _mark_stretches(whole.roles.markets, marks.roles.markets, marks.roles.rivals)


@rule
def _mark_stretches(stretches: Sequence[Slice], own: Any, of_rows: Sequence[int]) -> None:
    for at, stretch in enumerate(stretches):
        for is_marked in of_rows[stretch.first : stretch.last]:
            own[at] |= is_marked


@kernel
def fill(cut: Cut, part: Network) -> None:
    """Fill a network whose tables have the lengths that `mark` has found."""
    for table in range(len(_FIRST_MARKS)):
        rows, own = words_of(cut.whole, table), words_of(part, table)
        marks = words_of(cut.marks, table)[:, 0]
        for row in range(len(marks) - 1):
            if marks[row + 1] > marks[row]:
                restore(own[marks[row]], rows[row])
    _stand_in(cut, part)
    _renumber(cut, part)
    books = part.batches[0]
    books.earlier = books.later = 0
    for stage in part.stages:
        _refile(cut.whole.batches, part.batches, stage.work)
    for item in part.items:
        _refile(cut.whole.batches, part.batches, item.transit)
    for link in part.links:
        _refile(cut.whole.batches, part.batches, link.book)


@rule
def _stand_in(cut: Cut, part: Network) -> None:
    """Replace each supplier outside by one that never keeps an order waiting."""
    whole, marks = cut.whole, cut.marks
    for border in part.borders:
        link = whole.links[border.link]
        border.is_inward = not cut.is_inside[link.supplier]
        if border.is_inward:
            at, supplier = marks.stages[link.supplier], whole.stages[link.supplier]
            restore(part.stages[at : at + 1], cut.stand_in)
            stage, item = part.stages[at], part.items[marks.items[link.item]]
            stage.first_link, stage.last_link = supplier.first_link, supplier.last_link
            stage.slack = supplier.slack
            item.holding_cost = cut.holding_costs[cut.kinds[link.item]] / item.quantity


@rule
def _renumber(cut: Cut, part: Network) -> None:
    """Make each row name the others by their new positions. One that is gone becomes NONE."""
    for place in range(len(_POINTER_PLACES)):
        table, at, target = _POINTER_PLACES[place]
        rows, marks = words_of(part, table), words_of(cut.marks, target)[:, 0]
        for row in range(len(rows)):
            old = rows[row, at]
            rows[row, at] = marks[old] if old != NONE and marks[old + 1] > marks[old] else NONE
    for place in range(len(_STRETCH_PLACES)):
        table, at, target = _STRETCH_PLACES[place]
        rows, marks = words_of(part, table), words_of(cut.marks, target)[:, 0]
        for row in range(len(rows)):
            rows[row, at] = marks[rows[row, at]]


@rule
def _refile(old: Batches, new: Batches, queue: Queue) -> None:
    """Copy a queue's batches from one table to another, and keep its total to the last bit."""
    slot, units = queue.first, queue.units
    queue.first = queue.last = 0
    while slot:
        put(new, queue, old[slot].when, old[slot].units)
        slot = old[slot].later
    queue.units = units
