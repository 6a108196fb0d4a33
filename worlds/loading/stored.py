"""The scenario in a results folder, which is held twice: in the manifest, and as a file."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from ...core import limits
from ...core.errors import InputError, Problem
from ..base.catalog import MANIFEST, SCENARIO_FILE
from ..base.custom_agents import MISSING_CLASSES
from ..inputs.documents import read_document
from ..inputs.paths import Document

# A comparison's manifest holds the first of its scenarios.
_FILES = (SCENARIO_FILE, "scenario-1.toml")


def large_manifest(file: Path) -> Document | None:
    """A manifest of ours that the limits on files may refuse, since it spells out every default."""
    with suppress(OSError, ValueError, RecursionError):
        if file.name == MANIFEST and file.stat().st_size > limits.CELLS:
            with file.open("rb") as stream:
                if b'"program": "supplyshock"' in stream.read(64):
                    return json.loads(file.read_bytes())
    return None


def as_it_was_run(manifest: Document) -> Document:
    """A manifest's scenario, with the seed and the replications of that run."""
    options = manifest.get("options")
    count = options.get("replications") if isinstance(options, dict) else None
    used = {"seed": manifest.get("seed"), "replications": count or None}
    return manifest["scenario"] | {key: value for key, value in used.items() if value is not None}


def reading_warnings(manifest: Document) -> list[Problem]:
    """What was said when a manifest's scenario was first read, and what it lacks."""
    stored = manifest.get("reading_warnings")
    return _missing_classes(manifest) + [
        Problem(*map(str, each))
        for each in (stored if isinstance(stored, list) else ())
        if isinstance(each, list) and len(each) == 2
    ]


def _missing_classes(manifest: Document) -> list[Problem]:
    if not isinstance(options := manifest.get("agents"), dict):
        return []
    lists = ((name, each) for name, each in options.items() if isinstance(each, list))
    flags = " ".join(f"--{name} {value}" for name, each in lists for value in each)
    message = f"is needed again, or the usual rules are run. These results were made with {flags}."
    return [Problem(MISSING_CLASSES, message)]


def scenario_file(folder: Path, names: object) -> Path | None:
    """The file, among some names in a folder, that holds the manifest's scenario."""
    files = (folder / name for name in _FILES if isinstance(names, list) and name in names)
    return next((file for file in files if file.is_file()), None)


def file_digest(file: Path) -> str:
    """A digest of a file's bytes."""
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def edited_scenario(folder: Path, manifest: Document) -> Path | None:
    """The folder's scenario file, if it no longer says what the manifest does."""
    file = scenario_file(folder, manifest.get("files"))
    try:
        # Parsing a large file is slow, and one that is byte for byte as written needs none.
        if file is None or manifest.get("scenario_digest") == file_digest(file):
            return None
        return None if read_document(file) == manifest.get("scenario") else file
    except (InputError, OSError):
        return file
