"""Runs tasks on every core or on a cluster, and gives their results in order."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import ExitStack
from dataclasses import dataclass, field
from numbers import Integral
from time import perf_counter, thread_time
from typing import Any, NamedTuple, Self, TypeVar

import cloudpickle

from ...core import limits
from ...worlds import InputError
from .checkpoints import code_digest
from .executors import IN_TASK, SizedExecutor, cluster, core_count, processes
from .progress import Progress

# A number of cores (by default, all), the address of a Dask scheduler, or any executor.
Workers = int | str | Executor | None
Task = TypeVar("Task")
Result = TypeVar("Result")

# A batch lasts this long: far longer than sending it takes, and short enough to lose.
_BATCH_SECONDS = 0.4
# A process takes a few seconds to import the simulator.
_WORTH_PROCESSES_SECONDS = 8.0
_MOST_GROWTH = 32
# How far the workers may run ahead of a slow batch, in batches for each worker.
_MOST_AHEAD = 16
_POLL_SECONDS = 0.1
_DEAD_WORKER = (
    "one of them died midway, most often because the machine ran out of memory. "
    "Run the command again with fewer --workers."
)


class BatchSize:
    """Learns how many units of work fill a batch. It starts from one."""

    def __init__(self) -> None:
        self.units = 1

    def record(self, units: int, seconds: float) -> None:
        """Take note of how long some work took."""
        fitting = math.ceil(_BATCH_SECONDS * units / max(seconds, 1e-9))
        self.units = min(fitting, _MOST_GROWTH * max(units, self.units))


class _Finished(NamedTuple):
    results: list[Any]
    seconds: float
    cpu_seconds: float


# Dask names a task by its repr, which would spell out every scenario.
@dataclass(frozen=True, repr=False)
class _Batch:
    """Consecutive tasks that go to one worker together."""

    function: Callable[[Any], Any]
    tasks: list[Any]
    code: str | None
    sender: int = field(default_factory=os.getpid)

    def __call__(self) -> _Finished:
        if self.code and self.code != code_digest():
            raise InputError.at(
                "workers", "one has another version of supplyshock. Install this one everywhere."
            )
        started, cpu_started = perf_counter(), thread_time()
        try:
            results = [self.function(task) for task in self.tasks]
        except Exception as error:
            if os.getpid() != self.sender and not _survives_sending(error):
                raise RuntimeError(f"{type(error).__name__}: {error}") from error
            setattr(error, IN_TASK, True)
            raise
        return _Finished(results, perf_counter() - started, thread_time() - cpu_started)


class Pool:
    """The workers of one run, and its progress. Use it in a `with` block.

    `compiled` says that the tasks spend their time in kernels, which threads can run side by
    side. Other tasks start in one thread, and move to processes if enough work is left.
    """

    def __init__(self, workers: Workers, progress: Progress, *, compiled: bool = False) -> None:
        self.progress = progress
        # A caller that finds its compiled tasks to spend much time in Python may set this.
        self.needs_processes = not compiled
        self._workers, self._compiled = checked_workers(workers), compiled
        self._foreign = not isinstance(self._workers, int)
        self._may_spawn = not self._foreign and self._workers != 1
        self._pace, self._exits = BatchSize(), ExitStack()
        # The CPU seconds that a unit took in the last two full batches. One may include compiling.
        self._costs = deque([0.0], maxlen=2)

    def __enter__(self) -> Self:
        self._sized = self._first_executor()
        self._exits.callback(self.progress.close)
        return self

    def __exit__(self, *error: Any) -> None:
        self._exits.__exit__(*error)

    def _first_executor(self) -> SizedExecutor:
        workers = self._workers
        if isinstance(workers, str):
            return self._exits.enter_context(cluster(workers))
        if isinstance(workers, Executor):
            return SizedExecutor(
                workers, lambda: getattr(workers, "_max_workers", 4 * core_count())
            )
        # Even one worker gets a thread, since a kernel would keep this one from seeing Ctrl-C.
        count = workers if self._compiled else 1
        threads = ThreadPoolExecutor(count, thread_name_prefix="supplyshock")
        self._exits.callback(threads.shutdown, wait=False, cancel_futures=True)
        return SizedExecutor(threads, lambda: count)

    def map(
        self,
        function: Callable[[Task], Result],
        tasks: Iterable[Task],
        units: Callable[[Task], int] = lambda _: 1,
    ) -> Iterator[Result]:
        """The function's result for each task, in order. Tasks are drawn only as they are needed.

        `units` gives a task's share of the progress's total.
        """
        batches = self._batches(function, tasks, units)
        sent: deque[Future[_Finished]] = deque()
        running: dict[Future[_Finished], int] = {}
        try:
            while True:
                while self._has_room(len(running), len(sent)) and (drawn := next(batches, None)):
                    sent.append(self._submit(drawn[0]))
                    running[sent[-1]] = drawn[1]
                if not sent:
                    return
                for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    self._record(running.pop(future), future.result())
                self.progress.show()
                while sent and sent[0] not in running:
                    yield from sent.popleft().result().results
        except BrokenExecutor as error:
            raise InputError.at("workers", _DEAD_WORKER) from error
        finally:
            # Processes of our own are killed instead, which fails on a cancelled future.
            for future in running if self._foreign else ():
                future.cancel()

    def _batches(
        self, function: Callable[[Task], Any], tasks: Iterable[Task], units: Callable[[Task], int]
    ) -> Iterator[tuple[_Batch, int]]:
        code = code_digest() if self._foreign else None
        batch, size = [], 0
        for task in tasks:
            batch.append(task)
            size += units(task)
            if size >= self.batch_units():
                yield _Batch(function, batch, code), size
                batch, size = [], 0
        if batch:
            yield _Batch(function, batch, code), size

    def batch_units(self, least: int = 1) -> int:
        """The units that fill a batch, or `least`; but never so many that a worker would idle."""
        left = self.progress.total - self.progress.done
        fair_share = max(math.ceil(left / (2 * self._sized.size())), 1)
        return min(max(self._pace.units, least), fair_share)

    def _has_room(self, running: int, sent: int) -> bool:
        size = self._sized.size()
        return running < 2 * size and sent < _MOST_AHEAD * size

    def _record(self, units: int, finished: _Finished) -> None:
        self._pace.record(units, finished.seconds)
        # The small batches with which a run starts are mostly overhead.
        if finished.seconds > _BATCH_SECONDS / 2:
            self._costs.append(finished.cpu_seconds / units)
        self.progress.advance(units)

    def _submit(self, batch: _Batch) -> Future[_Finished]:
        left = min(self._costs) * (self.progress.total - self.progress.done)
        if self._may_spawn and self.needs_processes and left > _WORTH_PROCESSES_SECONDS:
            self._may_spawn = False
            if _can_be_sent(batch) and isinstance(self._workers, int):
                self._sized = self._exits.enter_context(processes(self._workers))
        return self._sized.executor.submit(batch)


def _can_be_sent(batch: _Batch) -> bool:
    try:
        cloudpickle.dumps(batch)
    except (TypeError, cloudpickle.pickle.PicklingError):
        return False
    return True


def _survives_sending(error: Exception) -> bool:
    """An error that cannot be rebuilt on arrival would look like a fault of the workers."""
    try:
        cloudpickle.loads(cloudpickle.dumps(error))
    except Exception:
        return False
    return True


def checked_workers(workers: Workers) -> int | str | Executor:
    """The workers that were asked for, or by default as many as there are cores."""
    if workers is None:
        return core_count()
    if isinstance(workers, Executor) or (isinstance(workers, str) and workers.strip()):
        return workers
    if isinstance(workers, Integral) and 1 <= int(workers) <= limits.WORKERS:
        return int(workers)
    raise InputError.at(
        "workers",
        f"is {workers!r}. Give a number from 1 to {limits.WORKERS:,}, "
        "the address of a Dask scheduler, or an executor.",
    )
