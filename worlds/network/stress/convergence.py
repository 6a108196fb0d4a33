"""Whether two runs of one network have come to the same state, and so have the same future."""

from collections.abc import Iterator
from functools import cache
from typing import Any, get_args, get_type_hints

import numpy as np

from ....core.arithmetic import EPSILON
from ....core.compiling import rule
from ....core.kernels import compiled
from ....core.records import integers, state_fields
from ..batches import Batches, Queue
from ..state import Network

_KINDS = (float, int, bool, Queue)
_REAL, _, _FLAG, _QUEUE = range(len(_KINDS))


def agree(one: Network, other: Network) -> bool:
    """Compare every field of every record, but for those that are marked as a `Report`."""
    return all(
        _rows_agree(
            rows.view(np.uint8).reshape(len(rows), -1),
            twins.view(np.uint8).reshape(len(rows), -1),
            _fields(record),
            rows["slack"].copy() if "slack" in rows.dtype.names else np.full(len(rows), EPSILON),
            one.batches,
            other.batches,
        )
        for record, rows, twins in _tables(one, other)
    )


def _tables(one: Any, other: Any) -> Iterator[tuple[type, Any, Any]]:
    for (name, kind), mine, theirs in zip(_hints(type(one)).items(), one, other, strict=True):
        if isinstance(mine, tuple):
            yield from _tables(mine, theirs)
        elif name != "batches" and np.size(mine) and np.asarray(mine).dtype.names:
            yield get_args(kind)[0], mine, theirs


_hints = cache(get_type_hints)


@cache
def _fields(record: type) -> Any:
    fields = state_fields(record, Queue)
    return integers(n for kind, at in fields for n in (_KINDS.index(kind), at)).reshape(-1, 2)


@compiled
def _rows_agree(rows: Any, twins: Any, fields: Any, slacks: Any, batches: Any, others: Any) -> bool:
    for index in range(len(rows)):
        row, twin, slack = rows[index], twins[index], slacks[index]
        for field in range(len(fields)):
            kind, at = fields[field, 0], fields[field, 1]
            if kind == _FLAG:
                same = row[at] == twin[at]
            elif kind == _REAL:
                mine, theirs = row.view(np.float64)[at // 8], twin.view(np.float64)[at // 8]
                same = mine == theirs or abs(mine - theirs) <= slack
            else:
                own, other = row.view(np.int64)[at // 8 :], twin.view(np.int64)[at // 8 :]
                same = own[0] == other[0]
                if kind == _QUEUE:  # It starts with its first slot and its clock.
                    same = _alike(batches, own[0], others, other[0], other[1] - own[1], slack)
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
