"""Reads a results folder back."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ..core.errors import warn
from ..worlds import InputError, Scenario, load
from ..worlds.base.catalog import MANIFEST
from ..worlds.inputs.spreadsheets import unguarded
from ..worlds.loading.stored import edited_scenario, reading_warnings
from .folders import listed_files, read_manifest
from .truncation import cut_tables

# pandas reads the last bit of a number exactly from 3.1 on, and before that only when asked.
_IS_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT_FLOATS: dict[str, Any] = {"float_precision": "round_trip"} if _IS_OLD_PANDAS else {}
_AGAIN = "Copy the folder again, or run the command again."


@dataclass(frozen=True, eq=False)
class Results:
    """A results folder. Each table is an attribute too, such as `summary` or `replications`.

    Attributes
    ----------
    folder
        Where it was read from.
    manifest
        The contents of `manifest.json`.
    tables
        Every table, by the name of its file without the ending.
    """

    folder: Path
    manifest: dict[str, Any] = field(repr=False)
    tables: dict[str, pd.DataFrame] = field(repr=False)

    command = property(lambda self: self.manifest["command"])
    seed = property(lambda self: self.manifest["seed"])
    options = property(lambda self: self.manifest["options"])
    warnings = property(lambda self: self.manifest.get("warnings", []))

    @cached_property
    def scenario(self) -> Scenario:
        """The scenario as it was run."""
        if "scenario" not in self.manifest:
            raise InputError.at(self.folder, f"is of `{self.command}`, which has no one scenario.")
        return load(self.manifest["scenario"]).read_with(reading_warnings(self.manifest))

    def __getattr__(self, name: str) -> pd.DataFrame:
        tables = vars(self).get("tables", {})
        if name not in tables:
            raise AttributeError(f'There is no table "{name}", only {", ".join(tables)}.')
        return tables[name]


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Read back what a command, or `save`, wrote to a folder.

    Parameters
    ----------
    folder
        A results folder.

    Returns
    -------
    Results
        Its tables, with names as they were typed and numbers to the last bit.
    """
    folder = Path(folder)
    manifest = read_manifest(folder)
    if manifest is None:
        raise InputError.at(folder, f"holds no {MANIFEST} of ours. Name a results folder.")
    if not manifest.get("finished"):
        raise InputError.at(folder, "is of a run that has not finished. Run it again to resume.")
    present, tables = listed_files(folder, manifest), {}
    for name, text_columns in manifest.get("text_columns", {}).items():
        if name not in present:
            raise InputError.at(folder / name, "is missing. Run the command again.")
        try:
            table = tables[Path(name).stem] = _read_table(folder / name, text_columns)
        except (OSError, ValueError, IndexError) as error:
            reason = f"cannot be read: {error}. Run the command again."
            raise InputError.at(folder / name, reason) from None
        _check_whole(folder / name, len(table), manifest.get("rows", {}).get(name))
    if "rows" not in manifest:
        for name, lack in cut_tables(manifest.get("command", ""), tables).items():
            warn(folder / f"{name}.csv", f"{lack}, so it seems to have been cut short. {_AGAIN}")
    if edited := edited_scenario(folder, manifest):
        warn(edited, "was edited after the run. These results are of the scenario as it was run.")
    return Results(folder, manifest, tables)


def _check_whole(file: Path, rows: int, written: int | None) -> None:
    """`written` is `None` in a folder of release 0.1, which counted no rows."""
    if written is not None and rows < written:
        raise InputError.at(file, f"was cut short: it has {rows:,} of {written:,} rows. {_AGAIN}")
    if file.suffix == ".csv":
        with file.open("rb") as stream:
            stream.seek(-1, os.SEEK_END)
            if stream.read() not in b"\r\n":
                raise InputError.at(file, f"was cut short within its last line. {_AGAIN}")
    if written is not None and rows > written:
        warn(file, f"was changed after the run: it has {rows:,} rows, and had {written:,}.")


def _read_table(file: Path, text_columns: list[int]) -> pd.DataFrame:
    if file.suffix != ".csv":
        return pd.read_parquet(file)
    table = pd.read_csv(
        file,
        encoding="utf-8-sig",
        dtype=dict.fromkeys(text_columns, str),
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        low_memory=False,
        **_EXACT_FLOATS,
    )
    for column in table.columns[text_columns]:
        table[column] = table[column].map(unguarded)
    return table.rename(columns=unguarded)
