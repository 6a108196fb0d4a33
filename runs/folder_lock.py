"""Keeps two runs from writing to one results folder at the same time."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from itertools import takewhile
from pathlib import Path

from filelock import FileLock, Timeout

from ..worlds import InputError

LOCK = ".supplyshock-lock"

_HELD: ContextVar[tuple[Path, ...]] = ContextVar("held", default=())


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Have a folder to ourselves. The system lifts the lock of a run that is killed.

    A folder that is made for the lock is removed again, if nothing else is put in it.
    """
    folder, given = folder.resolve(), folder
    if folder in _HELD.get():
        yield
        return
    with ExitStack() as exits:
        for made in list(takewhile(lambda p: not p.exists(), [folder, *folder.parents]))[::-1]:
            exits.callback(_remove, made)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            exits.enter_context(FileLock(folder / LOCK, timeout=0))
            exits.callback(_remove, folder / LOCK)
        except Timeout:
            mend = "Wait for it to end, or name another folder with --out."
            raise InputError.at(given, f"is in use by another run. {mend}") from None
        except (OSError, NotImplementedError):
            _remove(folder / LOCK)  # Some network drives have no locks, and can be written to.
        exits.callback(_HELD.reset, _HELD.set((*_HELD.get(), folder)))
        yield


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.rmdir() if path.is_dir() else path.unlink()
