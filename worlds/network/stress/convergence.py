"""Whether two runs of one network have come to the same state, and so have the same future.

State is every field of every record that is not marked as a `Report`.
"""

from typing import get_type_hints

import numpy as np

from ....core.arithmetic import EPSILON
from ....core.compiling import on_demand, rule
from ....core.records import integers, state_fields, tables_in, word_of, words_of
from ..batches import Batch, Batches, Queue
from ..records import NONE
from ..state import Network

_REAL, _WHOLE, _QUEUE = range(3)


def _fields(record: type) -> list[tuple[int, int, int]]:
    """For each field of state: its kind, its word in a row, and the bits of that which count."""
    if record in (int, Batch):  # One never changes, and the other is compared queue by queue.
        return []
    flags = np.diag(np.full(8, 255, np.uint8)).view(np.int64).ravel()
    kinds = {float: _REAL, Queue: _QUEUE}
    return [
        (kinds.get(kind, _WHOLE), at // 8, flags[at % 8] if kind is bool else -1)
        for kind, at in state_fields(record, Queue)
    ]


def _slack(record: type) -> int:
    return word_of(record, "slack") if "slack" in get_type_hints(record) else NONE


_RECORDS = [record for _, record in tables_in(Network)]
_FIELDS = np.array([field for record in _RECORDS for field in _fields(record)], np.int64)
_ENDS = np.cumsum([0, *(len(_fields(record)) for record in _RECORDS)])  # of each table's fields
_SLACKS = integers(map(_slack, _RECORDS))


@on_demand
def agree(net: Network, twin: Network, lag: int) -> bool:
    """Whether two runs agree up to their slack, if the twin lags that far."""
    for table in range(len(_SLACKS)):
        if _ENDS[table] == _ENDS[table + 1]:
            continue
        words, others = words_of(net, table), words_of(twin, table)
        reals, other_reals = words.view(np.float64), others.view(np.float64)
        for row in range(len(words)):
            slack = EPSILON if _SLACKS[table] == NONE else reals[row, _SLACKS[table]]
            for field in range(_ENDS[table], _ENDS[table + 1]):
                kind, at = _FIELDS[field, 0], _FIELDS[field, 1]
                mine, theirs = words[row, at], others[row, at]
                same = (mine ^ theirs) & _FIELDS[field, 2] == 0
                if kind == _REAL:
                    same = same or abs(reals[row, at] - other_reals[row, at]) <= slack
                elif kind == _QUEUE:  # It starts with its first slot and its clock.
                    clock = words[row, at + 1]
                    shift = others[row, at + 1] - clock if clock else -lag
                    same = _alike(net.batches, mine, twin.batches, theirs, shift, slack)
                if not same:
                    return False
    return True


@rule
def _alike(
    batches: Batches, slot: int, twin_batches: Batches, twin_slot: int, shift: int, slack: float
) -> bool:
    """Whether two queues hold the same units under each date, once the first is shifted."""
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
