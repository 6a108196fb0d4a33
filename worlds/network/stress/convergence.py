"""Whether two runs of one network have come to the same state, and so have the same future."""

from collections.abc import Iterator, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from ....core.arithmetic import EPSILON
from ....core.compiling import on_demand, rule
from ....core.records import as_bytes, blank, integers, state_fields
from ..batches import Batch, Batches, Queue
from ..state import Network

_KINDS = (float, int, bool, Queue)
_REAL, _, _FLAG, _QUEUE = range(len(_KINDS))


def compared(one: Network, other: Network) -> Any:
    """For each table, its rows in both runs as bytes, and where its state lies in a row.

    State is every field of every record that is not marked as a `Report`.
    """
    return tuple(
        (as_bytes(table(one)), as_bytes(table(other)), fields, slack_at)
        for table, fields, slack_at in _tables_with_state()
    )


@cache
def _tables_with_state() -> list[tuple[Any, Any, int]]:
    found = ((attrgetter(path), *_fields(record)) for path, record in _tables(Network))
    return [each for each in found if len(each[1])]


def _tables(state: type, prefix: str = "") -> Iterator[tuple[str, type]]:
    """The path to each table of records in a named tuple, and its kind of record."""
    for name, kind in get_type_hints(state).items():
        if hasattr(kind, "_fields"):
            yield from _tables(kind, f"{prefix}{name}.")
        elif get_origin(kind) is Sequence and get_args(kind)[0] not in (int, float, Batch):
            yield prefix + name, get_args(kind)[0]


def _fields(record: type) -> tuple[Any, int]:
    """The kind and the offset of each field of state, and the offset of the slack, or -1."""
    dtype = np.asarray(blank(record, 0)).dtype
    places: Any = dtype.fields
    fields = integers(
        n for kind, at in state_fields(record, Queue) for n in (_KINDS.index(kind), at)
    )
    return fields.reshape(-1, 2), places["slack"][1] if "slack" in places else -1


@on_demand
def agree(tables: Any, batches: Batches, twin_batches: Batches, lag: int) -> bool:
    """Whether the `compared` tables agree up to their slack, if the twin lags that far."""
    for rows, twins, fields, slack_at in tables:
        for index in range(len(rows)):
            row, twin = rows[index], twins[index]
            reals, twin_reals = row.view(np.float64), twin.view(np.float64)
            slack = reals[slack_at // 8] if slack_at >= 0 else EPSILON
            for field in range(len(fields)):
                kind, at = fields[field, 0], fields[field, 1]
                if kind == _FLAG:
                    same = row[at] == twin[at]
                elif kind == _REAL:
                    mine, theirs = reals[at // 8], twin_reals[at // 8]
                    same = mine == theirs or abs(mine - theirs) <= slack
                else:
                    own, other = row.view(np.int64), twin.view(np.int64)
                    first, twin_first = own[at // 8], other[at // 8]
                    same = first == twin_first
                    if kind == _QUEUE:  # It starts with its first slot and its clock.
                        clock = own[at // 8 + 1]
                        shift = other[at // 8 + 1] - clock if clock else -lag
                        same = _alike(batches, first, twin_batches, twin_first, shift, slack)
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
