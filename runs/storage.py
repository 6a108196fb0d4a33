"""Results folders: a manifest and tables, each written whole or not at all."""

import json
import math
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from ..worlds import InputError
from ..worlds.inputs.spreadsheets import write_csv
from .outcome import Outcome

FORMAT = 1
MANIFEST = "manifest.json"


def check_folder(folder: Path) -> None:
    """Refuse a place that holds anything but results of ours. Call it before a long run."""
    if folder.exists() and not folder.is_dir():
        raise InputError.at(folder, "is a file. Name a folder with --out.")
    if folder.is_dir() and any(folder.iterdir()) and not _is_ours(folder):
        raise InputError.at(
            folder, "holds files that supplyshock did not write. Name another folder with --out."
        )


def _is_ours(folder: Path) -> bool:
    try:
        return json.loads((folder / MANIFEST).read_bytes())["program"] == "supplyshock"
    except (OSError, ValueError, KeyError, TypeError):
        return False


def save(outcome: Outcome, folder: str | os.PathLike[str]) -> Path:
    """Write an outcome's manifest and tables to a results folder."""
    folder = Path(folder)
    check_folder(folder)
    manifest = {
        "program": "supplyshock",
        "format": FORMAT,
        "version": version("supplyshock"),
        "command": outcome.command,
        "seed": outcome.seed,
        "options": outcome.options,
        "scenario": outcome.scenario.document(),
    }
    with atomically(folder / MANIFEST) as file:
        file.write_text(to_json(manifest), encoding="utf-8")
    for name, table in outcome.tables().items():
        with atomically(folder / name) as file:
            if name.endswith(".csv"):
                write_csv(table, file)
            else:
                table.to_parquet(file, index=False)
    return folder


@contextmanager
def atomically(target: Path) -> Iterator[Path]:
    """A file to write, which takes the target's place only once it is whole."""
    draft = target.with_name(f".{os.getpid()}.{target.name}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(target)
    except OSError as error:
        raise InputError.at(
            target,
            f"cannot be written: {error.strerror or error}. "
            "Free some space, or name another folder with --out.",
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def to_json(document: Any) -> str:
    """A document as JSON, with tables as lists of rows, and null for what is undefined."""
    return json.dumps(_defined(document), indent=2, allow_nan=False)


def _defined(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _defined(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_defined(item) for item in value]
    undefined = value is pd.NA or (isinstance(value, float) and not math.isfinite(value))
    return None if undefined else value
