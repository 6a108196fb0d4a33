"""Writes an outcome to a results folder."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import pandas as pd

from ..worlds import InputError
from ..worlds.inputs.spreadsheets import write_csv
from .as_json import plain
from .folders import CHECKPOINT, replacing
from .outcome import Answer


def save(
    outcome: Answer,
    folder: str | os.PathLike[str],
    add: Callable[[Answer, Path], None] | None = None,
) -> Path:
    """Write a result to a folder, in place of any earlier results of ours.

    Parameters
    ----------
    outcome
        What `run`, `replicate`, `sweep` or another experiment gave.
    folder
        Where to write its manifest, inputs and tables.
    add
        A function of the result and a folder, which may write more files there, such as a
        report.

    Returns
    -------
    Path
        The folder.
    """
    if not isinstance(outcome, Answer):
        mend = "Give what `run`, `replicate`, `sweep` or another experiment returns."
        raise InputError.at("outcome", f"is a {type(outcome).__name__}. {mend}")
    folder, tables = Path(folder), outcome.tables()
    manifest = {
        "command": outcome.command,
        "seed": outcome.seed,
        "options": outcome.options,
        "repeat": outcome.command_line(),
        "warnings": outcome.warnings,
        "rows": {name: len(table) for name, table in tables.items()},
        # A CSV file cannot say that 007 is a name.
        "text_columns": {name: _text_columns(table) for name, table in tables.items()},
        **outcome.subject(),
    }
    with replacing(folder, plain(manifest)) as drafts:
        for name, text in outcome.files().items():
            (drafts / name).write_text(text, encoding="utf-8", newline="\n")
        for name, table in tables.items():
            if name.endswith(".csv"):
                write_csv(table, drafts / name)
            else:
                table.to_parquet(drafts / name, index=False)
        if add:
            add(outcome, drafts)
    if not outcome.keeps_checkpoint:
        with suppress(OSError):
            (folder / CHECKPOINT).unlink()
    return folder


def _text_columns(table: pd.DataFrame) -> list[int]:
    """Which columns hold any text, counted from 0."""
    return [
        place
        for place, (_, cells) in enumerate(table.items())
        if cells.dtype.kind not in "biuf" and any(isinstance(cell, str) for cell in cells)
    ]
