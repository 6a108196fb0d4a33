"""Shows on standard error how far a long run has come, and how long it has left."""

import logging
import math
import multiprocessing
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import Any

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 10.0
_SECONDS_REMEMBERED = 60

_WATCHER: ContextVar[Callable[["Progress"], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watched(watcher: Callable[["Progress"], None]) -> Iterator[None]:
    """Within it, this thread's runs show their progress to `watcher`, which may raise to stop."""
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        _WATCHER.reset(token)


class Progress:
    """A bar in a terminal, a line in a notebook, and elsewhere a log. Short runs show nothing."""

    def __init__(self, label: str, total: float = 0) -> None:
        self.label, self.total, self.done = label, total, 0.0
        self._started = self._logged = monotonic()
        self._marks: deque[tuple[float, float]] = deque(maxlen=_SECONDS_REMEMBERED)
        self._bar: Any = None
        self._in_terminal = bool(sys.stderr and sys.stderr.isatty())
        self._in_notebook, self._line = "ipykernel" in sys.modules, ""
        # A run inside a worker's task leaves the terminal to the run that gave the task.
        self._shown = (
            threading.current_thread() is threading.main_thread()
            and multiprocessing.current_process().name == "MainProcess"
        )

    def advance(self, units: float) -> None:
        """Count some work as finished."""
        self.done += units
        if not self._marks or monotonic() - self._marks[-1][0] >= 1:
            self._marks.append((monotonic(), self.done))

    def show(self) -> None:
        """Bring the display up to date."""
        if watcher := _WATCHER.get():
            watcher(self)
        now = monotonic()
        if not self._shown or now - self._started < _QUIET_SECONDS:
            return
        if self._in_notebook:
            self._write(f"{self.label}: {self.status()}")
        elif self._in_terminal:
            self._draw()
        elif self.done and now - self._logged >= _SECONDS_BETWEEN_LINES:
            self._logged = now
            logging.getLogger("supplyshock").info("%s: %s", self.label, self.status())

    def status(self) -> str:
        """The share that is done and the time that is left, such as "40%, 0:01:30 left"."""
        share = f"{math.floor(100 * min(self.done / max(self.total, 1), 1))}%"
        # The pace is taken from the second mark on, since a run starts with compiling and loading.
        if len(self._marks) < 3:
            return share
        then, done_then = self._marks[1]
        left = max(self.total - self.done, 0) * (monotonic() - then) / (self.done - done_then)
        minutes, seconds = divmod(math.ceil(left), 60)
        return f"{share}, {minutes // 60}:{minutes % 60:02}:{seconds:02} left"

    def close(self) -> None:
        """Take the bar away."""
        if self._bar:
            self._bar.stop()
        self._write("")

    def _write(self, line: str) -> None:
        """Write over a notebook's last line."""
        if line != self._line:
            print(
                f"\r{line.ljust(len(self._line))}",
                end="" if line else "\r",
                file=sys.stderr,
                flush=True,
            )
            self._line = line

    def _draw(self) -> None:
        from rich import console, progress

        if not self._bar:
            self._bar = progress.Progress(
                progress.TextColumn(self.label, markup=False),
                progress.BarColumn(),
                progress.TextColumn("{task.description}"),
                console=console.Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
            )
            self._bar.add_task("")
            self._bar.start()
        (task,) = self._bar.task_ids
        self._bar.update(
            task, description=self.status(), total=self.total, completed=self.done, refresh=True
        )
