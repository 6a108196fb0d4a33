"""Finds a company's planning tables by their names, among files or among sheets."""

from collections.abc import Collection, Iterable
from pathlib import Path

from ...core.errors import InputError
from .files import names_in_folder
from .grids import folded
from .workbooks import SUFFIXES

# Each table, with the other names that its file or its sheet may have.
PLANNING_TABLES = {
    "sites": ("site", "locations"),
    "stock": ("stocks", "inventory"),
    "bom": ("boms", "bill of materials", "bills of materials"),
    "sources": ("source", "sourcing"),
    "demand": ("demands", "demand history"),
}


def planning_sheets(titles: Iterable[str]) -> dict[str, str]:
    """The title that each table has among these, if any."""
    spelt = {folded(title): title for title in titles}
    return {
        table: found[0]
        for table, others in PLANNING_TABLES.items()
        if (found := [spelt[name] for name in map(folded, (table, *others)) if name in spelt])
    }


def planning_files(folder: Path) -> dict[str, list[str]]:
    """The files of a folder that are named for each table, if any."""
    files: dict[str, list[str]] = {}
    for file in map(Path, sorted(names_in_folder(folder))):
        if file.suffix.lower() in (".csv", ".tsv", *SUFFIXES):
            files.setdefault(folded(file.stem), []).append(file.name)
    return {table: files[stem] for table, stem in planning_sheets(files).items()}


def only_file(table: str, files: list[str], folder: Path) -> str:
    """The one file of a table. Of two, either may be out of date."""
    if files[1:]:
        mend = f'Remove one, or choose in scenario.toml: {table} = "{files[0]}".'
        raise InputError.at(folder, f"holds both {files[0]} and {files[1]}. {mend}")
    return files[0]


def are_planning(tables: Iterable[str]) -> bool:
    """Whether these tables are meant as a company's. A file of demand alone may be a series."""
    return not {"sources", "bom"}.isdisjoint(tables)


def is_planning_book(titles: Collection[str]) -> bool:
    """Whether a workbook with these sheets holds planning tables, and not nodes and links."""
    return are_planning(planning_sheets(titles)) and "nodes" not in map(folded, titles)


def stage_name(part: str, site: str) -> str:
    """What a part at a site is called."""
    return f"{part} @ {site}"


def is_stage_name(name: str) -> bool:
    """Whether a name has the form of a part at a site."""
    return stage_name("", "") in name


def part_of(name: str, site: str | None) -> str | None:
    """The part that a stage is named for, if it is named so."""
    part = name.removesuffix(stage_name("", site or ""))
    return part if site and part != name else None
