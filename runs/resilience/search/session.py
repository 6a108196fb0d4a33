"""The workers, the progress and the stopping of a search."""

import math
from collections.abc import Callable, Sequence
from time import monotonic
from typing import Any, Self, TypeVar

from ...execution.pool import Pool, Workers
from ...execution.progress import Progress

Task = TypeVar("Task")
Result = TypeVar("Result")

# Work is counted in periods of one stage or link, so that a plan does not depend on the clock.
CALL = 5e4  # what it takes to set up a run of any size
_WORTH_SHARING = 2e5  # for one task


class Stopped(Exception):
    """The time is up, or the caller has cancelled. It holds the reason."""


class Session:
    """One search. Use it in a `with` block."""

    def __init__(
        self, workers: Workers, time_limit: float | None, cancel: Callable[[], object] | None
    ) -> None:
        self.may_stop, self._cancel = False, cancel
        self._deadline = monotonic() + (math.inf if time_limit is None else time_limit)
        self._progress, self._goal = Progress("Hardening", 1), 0.0
        self.pool = Pool(workers, _Tasks(self.check), compiled=True)

    def __enter__(self) -> Self:
        self.pool.__enter__()
        return self

    def __exit__(self, *error: Any) -> None:
        self.pool.__exit__(*error)
        self._progress.close()

    def head_for(self, share: float) -> None:
        """The last part of the work is done, and the next ends at that share of the whole."""
        self._progress.advance(max(0.0, self._goal - self._progress.done))
        self._goal = share

    def step(self) -> None:
        """A step of the present part is done. How many it will take is not known."""
        self._progress.advance(0.02 * max(0.0, self._goal - self._progress.done))
        self.check()

    def check(self) -> None:
        """Show the progress, and raise `Stopped` if it is time to."""
        self._progress.show()
        if self.may_stop and self._cancel and self._cancel():
            raise Stopped("cancelled")
        if self.may_stop and monotonic() >= self._deadline:
            raise Stopped("time_limit")

    def pool_for(self, work: float) -> Pool | None:
        """The workers, if tasks of that much work each are worth sending to them."""
        self.step()
        return self.pool if work >= _WORTH_SHARING else None

    def map(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], work: float
    ) -> list[Result]:
        """The results of some tasks, each of about that much work."""
        if pool := self.pool_for(work):
            pool.progress.total = pool.progress.done + len(tasks)
            return list(pool.map(function, tasks))
        return [self.check() or function(task) for task in tasks]


class _Tasks(Progress):
    """Counts the pool's tasks, whose number says little of how far the search has come."""

    def __init__(self, check: Callable[[], None]) -> None:
        super().__init__("")
        self._check = check

    def show(self) -> None:
        self._check()
