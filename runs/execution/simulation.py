"""Runs replications in pieces that any worker can take, and merges the pieces in order."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import perf_counter, thread_time
from typing import NamedTuple

import numpy as np

from ...core import limits
from ...core.errors import warn
from ...core.records import Floats
from ..statistics import RunningMoments
from .checkpoints import Checkpoint, Folder, checkpoint_in
from .pool import BatchSize, Pool, Workers
from .progress import Progress
from .sample import Sample
from .variants import ReplicationSource

# A worker holds this many values at a time, however long its piece is.
_VALUES_AT_ONCE = 1 << 16
# Engines are built in Python, which threads cannot run side by side.
_MOST_BUILDING = 0.25


class _Piece(NamedTuple):
    sample: int
    source: ReplicationSource
    replications: range
    keep: bool


class _Done(NamedTuple):
    sample: int
    tally: RunningMoments
    rows: Floats | None
    length: int
    building: float  # seconds
    running: float


def _run_piece(piece: _Piece) -> _Done:
    started = thread_time()
    sampler, estimator = piece.source.sampler(), piece.source.estimator()
    building, started = thread_time() - started, perf_counter()
    replications, kept = piece.replications, []
    tally = RunningMoments(replications.start)
    # A power of two, so that the tally can take each lot as one block.
    lot = 1 << max(_VALUES_AT_ONCE // max(len(piece.source.columns), 1), 1).bit_length() - 1
    while tally.stop < replications.stop:
        rows = sampler(range(tally.stop, min((tally.stop // lot + 1) * lot, replications.stop)))
        tally.add(*estimator.tallied(rows))
        kept += [rows.values] if piece.keep else []
    values = np.vstack(kept) if kept else None
    return _Done(piece.sample, tally, values, len(replications), building, perf_counter() - started)


class Simulator:
    """Runs samples to their goals on a pool of workers."""

    def __init__(self, pool: Pool, checkpoint: Checkpoint) -> None:
        self._pool, self._checkpoint = pool, checkpoint
        self._pace = BatchSize()
        self._building = self._running = 0.0
        self._told_of_resuming = False

    def complete(self, samples: Sequence[Sample]) -> None:
        """Run what the samples lack. The progress's total grows if it does not cover them."""
        if self._checkpoint:
            self._resume(samples)
        progress, waiting = self._pool.progress, samples
        while waiting := [sample for sample in waiting if sample.is_open()]:
            lacking = sum(sample.target - sample.count for sample in waiting)
            progress.total = max(progress.total, progress.done + lacking)
            pieces = self._pieces(waiting)
            for done in self._pool.map(_run_piece, pieces, lambda piece: len(piece.replications)):
                sample = waiting[done.sample]
                sample.take(done.tally, done.rows, self._checkpoint)
                if sample.count == sample.target and len(waiting) > 1:
                    sample.source.release()
                self._learn(done)
        for sample in samples:
            sample.source.release()
        _warn_of_shortfall(samples)

    def _resume(self, samples: Sequence[Sample]) -> None:
        for sample in samples:
            sample.resume(self._checkpoint)
        stored = sum(sample.count for sample in samples)
        self._pool.progress.total -= stored
        if stored and not self._told_of_resuming:
            self._told_of_resuming = True
            logging.getLogger("supplyshock").info(f"Resuming: {stored:,} replications are stored.")

    def _pieces(self, samples: Sequence[Sample]) -> Iterator[_Piece]:
        for index, sample in enumerate(samples):
            start = sample.count
            while start < sample.target:
                stop = min(start + self._pool.batch_units(self._pace.units), sample.target)
                yield _Piece(index, sample.source, range(start, stop), sample.kept is not None)
                start = stop

    def _learn(self, done: _Done) -> None:
        self._pace.record(done.length, done.running)
        # Old measurements fade, the first among them, which may include compiling.
        self._building = 0.9 * self._building + done.building
        self._running = 0.9 * self._running + done.running
        if done.sample > 1 and self._building > _MOST_BUILDING * self._running:
            self._pool.needs_processes = True


@contextmanager
def simulator(
    label: str, workers: Workers, checkpoint: Folder, *, compiled: bool, total: int = 0
) -> Iterator[Simulator]:
    """A simulator for an experiment of several rounds, with about `total` replications in all."""
    pool = Pool(workers, Progress(label, total), compiled=compiled)
    with pool, checkpoint_in(checkpoint) as stored:
        yield Simulator(pool, stored)


def simulate(samples: Sequence[Sample], label: str, workers: Workers, checkpoint: Folder) -> None:
    """Run samples to their goals."""
    compiled = all(sample.source.compiled for sample in samples)
    with simulator(label, workers, checkpoint, compiled=compiled) as running:
        running.complete(samples)


def _warn_of_shortfall(samples: Sequence[Sample]) -> None:
    if short := [sample for sample in samples if sample.falls_short()]:
        goal, where = short[0].goal, f" at {len(short):,} points" if len(samples) > 1 else ""
        reason = (
            f"within {goal.replications:,} replications. Allow more"
            if goal.replications
            else f"and would take over {limits.REPLICATIONS:,} replications. Watch another metric"
        )
        warn("", f"The precision {goal.precision} was not reached{where} {reason}, or widen it.")
