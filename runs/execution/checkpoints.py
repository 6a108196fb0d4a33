"""Keeps finished work in a results folder as it arrives, so that a stopped run can resume.

Work is filed under a digest of all that it depends on, the simulator's code included. So a run
with another scenario, seed or rule finds nothing to mix with its own.
"""

import hashlib
import json
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from os import PathLike
from pathlib import Path
from time import monotonic
from typing import Any

from ...core.errors import InputError
from ..folder_lock import locked
from ..folders import CHECKPOINT, check_folder, claim_folder, unwritable

Folder = str | PathLike[str] | None

_SECONDS_BETWEEN_COMMITS = 0.25
_SECONDS_FOR_A_LOCK = 30


@cache
def code_digest() -> str:
    """A digest of the code that the numbers depend on."""
    return source_digest(Path(__file__).parents[2])


def source_digest(root: Path) -> str:
    """A digest of the source under a folder, whatever its line endings and its platform's order."""
    folders = ("core", "agents", "worlds", "runs")
    files = {
        f.relative_to(root).as_posix(): f for each in folders for f in (root / each).rglob("*.py")
    }
    return digest([files[name].read_text(encoding="utf-8").splitlines() for name in sorted(files)])


def digest(facts: Any) -> str:
    """A digest of plain data."""
    return hashlib.blake2b(json.dumps(facts).encode(), digest_size=16).hexdigest()


class Checkpoint:
    """Finished work, by key. Without a database it keeps nothing."""

    def __init__(self, database: sqlite3.Connection | None = None) -> None:
        self._database, self._committed = database, monotonic()
        self._waiting: dict[str, Callable[[], bytes]] = {}
        self._used: set[str] = set()

    def __bool__(self) -> bool:
        return self._database is not None

    def key(self, facts: Any) -> str:
        """The key of the work that some plain data describes."""
        return digest([code_digest(), facts]) if self else ""

    def get(self, key: str) -> bytes | None:
        """The work that is stored under a key."""
        if not self._database:
            return None
        self._used.add(key)
        if key in self._waiting:
            return self._waiting[key]()
        found = self._database.execute("SELECT data FROM work WHERE key = ?", [key]).fetchone()
        return found[0] if found else None

    def put(self, key: str, data: Callable[[], bytes]) -> None:
        """Store work under a key. It is turned into bytes only if nothing replaces it first."""
        if self._database:
            self._used.add(key)
            self._waiting[key] = data
            if monotonic() - self._committed >= _SECONDS_BETWEEN_COMMITS:
                self.commit()

    def commit(self) -> None:
        """Write all that is waiting, or if that fails, none of it."""
        if self._database and self._waiting:
            rows = ((key, data()) for key, data in self._waiting.items())
            with self._database:
                self._database.executemany("REPLACE INTO work VALUES (?, ?)", rows)
            self._waiting.clear()
        self._committed = monotonic()

    def drop_unused(self) -> None:
        """Forget the work that this run had no use for."""
        if self._database:
            stored = self._database.execute("SELECT key FROM work").fetchall()
            with self._database:
                unused = (row for row in stored if row[0] not in self._used)
                self._database.executemany("DELETE FROM work WHERE key = ?", unused)


@contextmanager
def checkpoint_in(folder: Folder) -> Iterator[Checkpoint]:
    """The checkpoint of a results folder, for the length of one run."""
    if folder is None:
        yield Checkpoint()
        return
    check_folder(Path(folder))
    with locked(Path(folder)), _opened(claim_folder(Path(folder))) as checkpoint:
        yield checkpoint


@contextmanager
def _opened(folder: Path) -> Iterator[Checkpoint]:
    file = folder / CHECKPOINT
    try:
        with closing(sqlite3.connect(file, timeout=_SECONDS_FOR_A_LOCK)) as database:
            database.execute("PRAGMA auto_vacuum = FULL")
            database.execute("CREATE TABLE IF NOT EXISTS work (key TEXT PRIMARY KEY, data BLOB)")
            checkpoint = Checkpoint(database)
            try:
                yield checkpoint
            except BaseException as error:
                with suppress(sqlite3.Error):
                    checkpoint.commit()
                error.add_note(f"Finished work is stored in {folder}.")
                raise
            checkpoint.commit()
            checkpoint.drop_unused()
    except sqlite3.OperationalError as error:
        raise unwritable(file, error) from None
    except sqlite3.DatabaseError:
        raise InputError.at(file, "is damaged. Delete it to start afresh.") from None
