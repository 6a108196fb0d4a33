"""The places where work can run: processes on this machine, and a Dask cluster."""

import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from ...worlds import InputError

# Marks an error that a task raised, as in a user's own agent. It is no fault of the workers.
IN_TASK = "raised_in_task"

_CONNECTION_SECONDS = 10
_IDLE_SECONDS = 600


class SizedExecutor(NamedTuple):
    """An executor, and a way to ask how many tasks it can run at once."""

    executor: Executor
    size: Callable[[], int]


@lru_cache
def core_count() -> int:
    """The cores that this process may use, within any limit that a container sets."""
    import loky

    return loky.cpu_count()


@contextmanager
def processes(count: int) -> Iterator[SizedExecutor]:
    """Fresh processes, which need no `__main__` guard and take classes from a notebook."""
    import loky

    executor = loky.ProcessPoolExecutor(
        count, timeout=_IDLE_SECONDS, initializer=_serve, initargs=(os.getpid(),)
    )
    try:
        with _interrupts_ignored():
            executor.submit(int)  # The first task starts the processes.
        yield SizedExecutor(executor, lambda: count)
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """Children inherit this, so Ctrl-C draws no traceback from one that is still starting."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive a parent that is killed."""
    from loky import process_executor

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # loky would take the loading of the compiler for a leak, and start the worker again.
    process_executor._MAX_MEMORY_LEAK_SIZE = sys.maxsize

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    # On Windows a launcher may stand between the two, and the idle timeout has to serve.
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster(address: str) -> Iterator[SizedExecutor]:
    """The workers of a Dask scheduler. Dask itself runs a lost worker's tasks again."""
    place = f"--cluster {address}"
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError.at(place, "needs Dask. Install supplyshock[cluster].") from None
    try:
        client = Client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError.at(
            place, "no Dask scheduler answers. Give its address, as in tcp://127.0.0.1:8786."
        ) from None

    @lru_cache(maxsize=1)
    def threads(_second: int) -> int:
        return sum(client.nthreads().values())  # pyright: ignore[reportAttributeAccessIssue]

    try:
        if not threads(-1):
            logging.getLogger("supplyshock").info("Waiting for a worker to join the cluster.")
        executor = client.get_executor(pure=False)
        yield SizedExecutor(executor, lambda: max(threads(int(time.monotonic())), 1))
    except (CancelledError, KilledWorker, OSError) as error:
        if hasattr(error, IN_TASK):
            raise
        raise InputError.at(
            place,
            f"failed midway ({type(error).__name__}). "
            "Check the logs of its scheduler and workers, and run the command again.",
        ) from error
    finally:
        client.close(timeout=1)
