"""Scenario files to start from: a copy of an example, or a converted chain."""

from contextlib import suppress
from itertools import takewhile
from os import PathLike
from pathlib import Path

import tomli_w

from ...core.errors import InputError, Problem
from ..base.catalog import SCENARIO_FILE, TABLE_WORLD, example_file, world_named
from ..base.origin import Origin
from ..inputs.documents import read_document
from ..inputs.files import is_file
from ..inputs.reading import reading_of
from .template_book import workbook_of


def convert(file: str | PathLike[str], folder: str | PathLike[str]) -> Path:
    """Turn a chain of Willems (2008) into `scenario.toml`, `nodes.csv` and `links.csv`.

    Parameters
    ----------
    file
        The chain's XML file.
    folder
        Where to write the three files. Nothing is overwritten.

    Returns
    -------
    Path
        The scenario file, whose comments give the assumptions.
    """
    converted = world_named(TABLE_WORLD).convert
    assert converted
    return _written(converted(Path(file)), Path(folder))


def copy_example(name: str, folder: Path) -> Path:
    """Copy an example and any tables of it to a folder, and return the scenario file.

    A `folder` that ends in .xlsx is written as one workbook, if the example has tables.
    """
    file = example_file(name)
    tables = list(file.parent.glob("*.csv")) if file.name == SCENARIO_FILE else []
    if folder.suffix.lower() == ".xlsx" and not folder.is_dir():
        if not tables:
            mend = "Name a folder with --out, or an example with tables, such as pumps."
            raise InputError.at(name, f"has no tables to put in a workbook. {mend}")
        _written({folder.name: workbook_of(file, tables)}, folder.parent)
        return folder
    files = {SCENARIO_FILE: file.read_bytes(), **{each.name: each.read_bytes() for each in tables}}
    return _written(files, folder)


def example_text(name: str) -> str:
    """An example as one TOML file that needs no other."""
    file = example_file(name)
    text = file.read_text(encoding="utf-8")
    if file.name != SCENARIO_FILE:
        return text
    document = read_document(file)
    schema = world_named(document["world"]).scenario
    source = Origin(name, file.parent, reading=reading_of(document, str))
    whole, _ = schema.expanded(document, source)
    comments = takewhile(lambda line: line.startswith("#"), text.splitlines(keepends=True))
    note = (
        f"# Its tables are spelt out here. For CSV files: supplyshock examples {name} --out DIR\n"
    )
    return "".join([*comments, note, tomli_w.dumps(whole)])


def _written(files: dict[str, bytes], folder: Path) -> Path:
    """Write all of the files or none. One that is there already may have been edited."""
    targets = {folder / name: data for name, data in files.items()}
    created: list[Path] = []
    try:
        if taken := [each for each in targets if is_file(each) and not _holds(each, targets[each])]:
            message = "is there already, and differs. Move it, or name another folder with --out."
            raise InputError(*(Problem(str(each), message) for each in taken))
        folder.mkdir(parents=True, exist_ok=True)
        for target in [each for each in targets if not is_file(each)]:
            with target.open("xb") as stream:
                created.append(target)
                stream.write(targets[target])
    except OSError as error:
        for target in created:
            with suppress(OSError):
                target.unlink()
        mend = "Name another folder with --out."
        raise InputError.at(folder, f"cannot be written: {error.strerror}. {mend}") from None
    return folder / SCENARIO_FILE


def _holds(file: Path, data: bytes) -> bool:
    return file.stat().st_size == len(data) and file.read_bytes() == data
