"""The replications of one source so far, and how they are stored and resumed."""

from collections.abc import Iterator
from io import BytesIO

import numpy as np

from ...core import limits
from ...core.records import Floats
from ..statistics import Moments, RunningMoments
from .checkpoints import Checkpoint
from .precision import StoppingRule
from .variants import ReplicationSource


class Sample:
    """The replications of one source so far. With `keep`, their values as well as the tally."""

    def __init__(
        self, source: ReplicationSource, goal: StoppingRule, *, keep: bool = False
    ) -> None:
        self.source, self.goal, self.target = source, goal, goal.first()
        self.tally, self.key = RunningMoments(), ""
        # Rows by the number of their first replication, while there are few enough to keep.
        self.kept: dict[int, Floats] | None = {} if keep else None

    @property
    def count(self) -> int:
        """How many replications are in."""
        return self.tally.stop

    def estimates(self) -> Floats:
        """The mean, standard error and interval of each column."""
        return self.source.estimates(self.tally.total())

    def rows(self) -> Floats | None:
        """The values of every replication, if they were kept."""
        return np.vstack(list(self.kept.values())) if self.kept else None

    def is_open(self) -> bool:
        """Whether it needs more replications. A precision that is not met raises the target."""
        if self.goal.precision and self.count == self.target:
            self.target = self.goal.after(self.count, self.estimates(), self._watched())
        if self.target * len(self.source.columns) > limits.KEPT_VALUES:
            self.kept = None
        return self.count < self.target

    def falls_short(self) -> bool:
        """Whether it has not reached the precision that was asked for."""
        precision = self.goal.precision
        if not precision:
            return False
        return precision.needed(self.count, self.estimates()[self._watched()]) > self.count

    def _watched(self) -> list[int]:
        return self.source.places(self.goal.precision.column) if self.goal.precision else []

    def take(self, later: RunningMoments, rows: Floats | None, checkpoint: Checkpoint) -> None:
        """Add the next replications, and store them."""
        start = self.count
        self.tally.extend(later)
        if self.kept is not None and rows is not None:
            self.kept[start] = rows
        # Stored before the tally that counts them, so that a stored tally has all its rows.
        if checkpoint and rows is not None:
            checkpoint.put(f"{self.key} {start}", lambda: _packed(rows))
        if checkpoint:
            target, blocks = self.target, list(self.tally.blocks)
            lengths, moments = [length for length, _ in blocks], [each for _, each in blocks]
            checkpoint.put(self.key, lambda: _packed([target, *lengths], moments))

    def resume(self, checkpoint: Checkpoint) -> None:
        """Go on from what an earlier run stored of the very same work."""
        facts = [self.source.facts(), self.goal.options(), self.kept is not None]
        self.key = checkpoint.key(facts)
        if not (stored := checkpoint.get(self.key)):
            return
        numbers, moments = _unpacked(stored)
        self.target, *lengths = numbers.tolist()
        for length, each in zip(lengths, moments, strict=True):
            self.tally.push(length, Moments(*each))
        start = 0
        while self.kept is not None and start < self.count:
            if rows := checkpoint.get(f"{self.key} {start}"):
                (self.kept[start],) = _unpacked(rows)
                start += len(self.kept[start])
            else:
                self.kept = None


def _packed(*arrays: object) -> bytes:
    file = BytesIO()
    for array in arrays:
        np.save(file, np.asarray(array), allow_pickle=False)
    return file.getvalue()


def _unpacked(data: bytes) -> Iterator[Floats]:
    file = BytesIO(data)
    while file.tell() < len(data):
        yield np.load(file, allow_pickle=False)
