"""Runs each request's work in a thread, streams what it tells, and stops it when it is not wanted.

An answer is a run of frames. Each has two lengths of 4 bytes, a JSON document, and any arrays.
"""

import asyncio
import json
import logging
import struct
import threading
from collections.abc import AsyncIterator, Callable, Hashable, Mapping
from contextlib import suppress
from time import monotonic
from typing import Any

from ..core.errors import InputError, collected_warnings
from ..core.memory import is_out_of_memory
from ..runs.execution.progress import Progress, watched
from ..worlds.inputs.files import reading_only
from . import limits

_MOST_PROBLEMS = 100
_SECONDS_BETWEEN_REPORTS = 0.2
_TOO_LONG = f"This took over {limits.JOB_SECONDS // 60} minutes. Run it on the command line."
_OUT_OF_MEMORY = "The app is out of memory. Use fewer periods, or a larger machine."
_BROKEN = "Something went wrong in supplyshock. The terminal has the details."


class _UnwantedError(BaseException):
    """Not an `Exception`, so that nothing on the way out takes it for a failure."""


def frame(document: Mapping[str, Any], arrays: bytes = b"") -> bytes:
    """One part of an answer."""
    text = json.dumps(document, allow_nan=False, separators=(",", ":")).encode()
    return b"".join([struct.pack("<II", len(text), len(arrays)), text, arrays])


def refusal(error: InputError) -> bytes:
    """The frame that says what was wrong with a request."""
    shown = [each._asdict() for each in error.problems[:_MOST_PROBLEMS]]
    return frame({"problems": shown, "more": len(error.problems) - len(shown)})


class Job:
    """What a piece of work speaks through."""

    def __init__(self) -> None:
        self.unwanted = threading.Event()
        self.frames: asyncio.Queue[bytes | None] = asyncio.Queue()
        self._loop = asyncio.get_running_loop()
        self._started = self._reported = monotonic()

    def tell(self, document: Mapping[str, Any], arrays: bytes = b"") -> None:
        """Send a frame to the page."""
        self.check()
        self._put(frame(document, arrays))

    def check(self) -> None:
        """Stop here if the answer is no longer wanted, or is overdue."""
        if self.unwanted.is_set():
            raise _UnwantedError
        if monotonic() - self._started > limits.JOB_SECONDS:
            raise InputError.at("", _TOO_LONG)

    def run(self, work: Callable[["Job"], None], turns: threading.Semaphore) -> None:
        """Do the work, which can read no file unless it says so itself."""
        try:
            with turns, reading_only(), watched(self._report), collected_warnings(quiet=True):
                self.check()
                work(self)
        except _UnwantedError:
            pass
        except InputError as error:
            self._put(refusal(error))
        except Exception as error:
            if is_out_of_memory(error):
                self._put(refusal(InputError.at("", _OUT_OF_MEMORY)))
            else:
                logging.getLogger("supplyshock").exception("A request of the app failed.")
                self._put(refusal(InputError.at("", _BROKEN)))
        finally:
            self._put(None)

    def _report(self, progress: Progress) -> None:
        self.check()
        if monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS:
            self._reported = monotonic()
            share = min(progress.done / progress.total, 1) if progress.total else None
            self.tell({"progress": {"label": progress.label, "share": share}})

    def _put(self, data: bytes | None) -> None:
        with suppress(RuntimeError):  # The server has stopped.
            self._loop.call_soon_threadsafe(self.frames.put_nowait, data)


class Jobs:
    """The jobs of all tabs."""

    def __init__(self) -> None:
        self._latest: dict[Hashable, Job] = {}
        self._turns = threading.Semaphore(limits.JOBS)

    async def answer(self, slot: Hashable, work: Callable[[Job], None]) -> AsyncIterator[bytes]:
        """The frames of some work. It stops when the page hangs up, or another takes its slot."""
        if older := self._latest.get(slot):
            older.unwanted.set()
        job = self._latest[slot] = Job()
        threading.Thread(target=job.run, args=(work, self._turns), daemon=True).start()
        try:
            while data := await job.frames.get():
                yield data
        finally:
            job.unwanted.set()
            if self._latest.get(slot) is job:
                del self._latest[slot]
