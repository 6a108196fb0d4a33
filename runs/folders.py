"""Results folders: which files in them are ours, and how those are replaced without harm."""

import json
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.metadata import version
from itertools import count
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from ..core.errors import warn
from ..worlds import InputError
from ..worlds.base.catalog import MANIFEST
from ..worlds.loading.stored import edited_scenario, file_digest, scenario_file
from .folder_lock import LOCK, locked

FORMAT = 1
CHECKPOINT = "checkpoint.sqlite"

_PROGRAM = "supplyshock"
_DRAFT = ".supplyshock-draft-"


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """The folder's manifest, if it has one of ours. One in a newer format is refused."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        ours, newer = manifest["program"] == _PROGRAM, manifest["format"] > FORMAT
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return None
    if ours and newer:
        raise InputError.at(
            folder,
            f"holds results in format {manifest['format']}, and this supplyshock knows up to "
            f"{FORMAT}. Upgrade supplyshock.",
        )
    return manifest if ours else None


def check_folder(folder: Path) -> None:
    """Refuse a place that is not ours to write to. Call it before a long run."""
    with _writing(folder):
        nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
        if not nearest.is_dir():
            raise InputError.at(nearest, "is a file. Name a folder with --out.")
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise unwritable(folder, "Permission denied")
        held = folder.is_dir() and any(
            not file.name.startswith((_DRAFT, LOCK)) for file in folder.iterdir()
        )
    if held and read_manifest(folder) is None:
        raise InputError.at(
            folder, "holds files that supplyshock did not write. Name another folder with --out."
        )


def claim_folder(folder: Path) -> Path:
    """Mark a folder as ours before work starts, and leave any results in it as they are."""
    check_folder(folder)
    if read_manifest(folder) is None:
        with _drafts(folder) as drafts:
            _draft_manifest(drafts / MANIFEST, {"finished": False}, set())
            (drafts / MANIFEST).replace(folder / MANIFEST)
    return folder


@contextmanager
def replacing(folder: Path, manifest: Mapping[str, Any]) -> Iterator[Path]:
    """An empty folder to fill, whose files then take the place of our earlier ones.

    Nothing stored is touched until every new file is whole, and a user's own files never are.
    If one file cannot be replaced, none is.
    """
    check_folder(folder)
    with _drafts(folder) as drafts:
        filled = drafts / "files"
        filled.mkdir()
        yield filled
        earlier = read_manifest(folder) or {}
        old = listed_files(folder, earlier)
        new = {file.relative_to(filled).as_posix() for file in filled.rglob("*") if file.is_file()}
        for name in sorted(new - old):
            if os.path.lexists(folder / name):
                raise InputError.at(
                    folder / name,
                    "was not written by supplyshock. Move it, or name another folder with --out.",
                )
        file = scenario_file(filled, list(new))
        digest = {"scenario_digest": file_digest(file)} if file else {}
        # A crash between the two manifests leaves a folder that says it is unfinished.
        _draft_manifest(drafts / "between", {"finished": False}, old | new)
        _draft_manifest(drafts / "after", {"finished": True, **digest, **manifest}, new)
        edited = edited_scenario(folder, earlier)
        kept = edited and _free_name(edited)
        changes = [
            (MANIFEST, drafts / "between"),
            *(
                [(kept.name, Path(shutil.copy(edited, drafts / "edited")))]
                if edited and kept
                else []
            ),
            *((name, filled / name) for name in sorted(new)),
            *((name, None) for name in sorted(old - new)),
            (MANIFEST, drafts / "after"),
        ]
        _change_all(folder, changes, drafts)
    if kept:
        warn(edited, f"had been edited, and now holds this run's scenario. The edit is in {kept}.")


def _free_name(edited: Path) -> Path:
    names = (edited.with_stem(f"edited-{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def listed_files(folder: Path, manifest: Mapping[str, Any]) -> set[str]:
    """The files that a manifest lists. A name that leads out of the folder counts for nothing."""
    names, inside = manifest.get("files"), folder.resolve()
    return {
        name
        for name in (names if isinstance(names, list) else ())
        if isinstance(name, str)
        and name.isprintable()
        and (folder / name).parent.resolve().is_relative_to(inside)
        and (folder / name).is_file()
    }


def _change_all(folder: Path, changes: list[tuple[str, Path | None]], drafts: Path) -> None:
    """Replace some files, and delete those without a new one. If any fails, undo the others."""
    done: list[tuple[Path, Path | None]] = []
    try:
        for name, new in changes:
            target = folder / name
            try:
                spare = _spare(target, drafts / f"spare-{len(done)}")
                _put(new, target, folder)
            except OSError as error:
                raise InputError.at(
                    target,
                    f"cannot be replaced: {error.strerror or error}. Close it in any program that "
                    "holds it open, and run the command again. The earlier results are whole.",
                ) from None
            done.append((target, spare))
    except BaseException:
        for target, spare in reversed(done):
            _put(spare, target, folder)
        raise


def _spare(file: Path, place: Path) -> Path | None:
    """A second name for a file, if there is such a file, or on some drives a copy."""
    if not file.exists():
        return None
    try:
        place.hardlink_to(file)
    except OSError:
        shutil.copy2(file, place)
    return place


def _put(file: Path | None, target: Path, folder: Path) -> None:
    if file:
        target.parent.mkdir(parents=True, exist_ok=True)
        file.replace(target)
        return
    target.unlink(missing_ok=True)
    if target.parent != folder:
        with suppress(OSError):
            target.parent.rmdir()


def _draft_manifest(file: Path, facts: Mapping[str, Any], files: set[str]) -> None:
    heading = {"program": _PROGRAM, "format": FORMAT, "version": version(_PROGRAM)}
    text = json.dumps({**heading, "files": sorted(files), **facts}, indent=2)
    file.write_text(text + "\n", encoding="utf-8")


@contextmanager
def _drafts(folder: Path) -> Iterator[Path]:
    """A hidden folder inside a results folder, in place of any that a killed run left."""
    with _writing(folder), locked(folder):
        folder.mkdir(parents=True, exist_ok=True)
        for left in folder.glob(f"{_DRAFT}*"):
            shutil.rmtree(left, ignore_errors=True)
        drafts = Path(mkdtemp(prefix=_DRAFT, dir=folder))
        try:
            yield drafts
        finally:
            shutil.rmtree(drafts, ignore_errors=True)


@contextmanager
def atomically(target: Path) -> Iterator[Path]:
    """A file to write, which takes the target's place only once it is whole."""
    with _writing(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f"{_DRAFT}{os.getpid()}-{target.name}")
        try:
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _writing(place: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise unwritable(place, error.strerror or error) from None


def unwritable(place: Path, reason: object) -> InputError:
    """The error for a full disk, or for a place that may not be written to."""
    return InputError.at(
        place, f"cannot be written: {reason}. Make room or allow writing, or use another --out."
    )
