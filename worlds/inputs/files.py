"""Finds and reads the files that a scenario names, and only those that it may."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ...core import limits
from ...core.errors import InputError, nearest, shown

_READABLE: ContextVar[frozenset[str] | None] = ContextVar("readable", default=None)


@contextmanager
def reading_only(*paths: Path) -> Iterator[None]:
    """Within it, this thread's scenarios can see these files and folders, and no other."""
    token = _READABLE.set(frozenset(map(str, paths)))
    try:
        yield
    finally:
        _READABLE.reset(token)


def _is_readable(path: Path) -> bool:
    """It goes by the name alone, so that a refusal says nothing of what is on the disk."""
    return (paths := _READABLE.get()) is None or str(path) in paths


def _check_readable(file: Path, name: object, place: object) -> None:
    if not _is_readable(file):
        message = f"{shown(str(name))} is not among the files that were given. Give them together."
        raise InputError.at(place, message)


def is_file(path: Path) -> bool:
    """Whether there is something to read, at a path that may be too long or odd to exist."""
    try:
        return _is_readable(path) and path.exists() and not path.is_dir()
    except OSError:
        return False


def names_in_folder(path: Path) -> list[str]:
    """What a folder holds. Anything that is not a folder holds nothing."""
    try:
        return [each.name for each in path.iterdir()] if _is_readable(path) else []
    except (OSError, ValueError):
        return []


def beside(folder: Path, name: str | Path, place: str) -> Path:
    """The file that a scenario names at some place, counted from the scenario's folder."""
    file = folder / str(name).replace("\\", "/")
    _check_readable(file, name, place)
    if is_file(file):
        return file
    match = nearest(file.name, names_in_folder(file.parent))
    mend = f'Did you mean "{match}"?' if match else "Give its path from the scenario's folder."
    raise InputError.at(place, f"there is no file {shown(str(name))} in {folder.resolve()}. {mend}")


def read_bytes(file: Path) -> bytes:
    """The contents of a file that is within the size limit."""
    _check_readable(file, file.name, "")
    try:
        with file.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError.at(file, f"cannot be read: {reason}. Check the path.") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError.at(
            file, f"is over the limit of {limits.FILE_BYTES // 10**6} MB. Keep only what is needed."
        )
    return data
