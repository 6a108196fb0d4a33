"""Opens the planning tables of a scenario: those that it names, and those of a folder or book."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .....core.errors import InputError, Problem, shown
from ....base.origin import Origin
from ....inputs.files import beside, names_in_folder
from ....inputs.paths import Document
from ....inputs.planning import (
    PLANNING_TABLES,
    is_planning_book,
    only_file,
    planning_files,
    planning_sheets,
)
from ....inputs.workbooks import sheet_titles
from ..headers import check_renaming
from ..opening import open_table
from ..sheets import Sheet
from .layouts import fitted, planning_layouts

_REQUIRED = {
    "sources": "part, supplier and site",
    "demand": "site, part and demand_mean",
}


def named_tables(document: Document) -> dict[str, Any]:
    """The planning tables that a document names. Its `sites` may be their keys instead."""
    named = {table: document[table] for table in PLANNING_TABLES if document.get(table) is not None}
    return {t: each for t, each in named.items() if t != "sites" or not isinstance(each, Mapping)}


def has_planning_tables(document: Document, source: Origin) -> bool:
    """Whether a document's stages come from planning tables, and not from nodes and links."""
    named = [*named_tables(document), *(["tables"] if "tables" in document else [])]
    if others := [key for key in ("nodes", "links") if document.get(key) is not None]:
        if named:
            mend = "Give either nodes and links, or the planning tables."
            raise InputError.at(source.place((named[0],)), f"cannot go with {others[0]}. {mend}")
        return False
    return is_planning_book(_titles(document, source)) or bool(named)


def open_planning(document: Document, source: Origin, problems: list[Problem]) -> dict[str, Sheet]:
    """The tables that there are. Raises `InputError` if one is missing or cannot be read."""
    layouts, sheets, failures = planning_layouts(), {}, []
    check_renaming(source.reading.columns, list(layouts.values()), source.place(("columns",)))
    found = _whereabouts(document, source)
    for name, layout in layouts.items():
        if name in found:
            key, named, title = found[name]
            others = [other for other in layouts.values() if other is not layout]
            try:
                table = open_table(named, layout, source.place((key,)), source, title)
                layout = fitted(layout, table.headers)
                sheets[name] = Sheet(table, layout, problems, source.reading, others)
            except InputError as error:
                failures += error.problems
        elif name in _REQUIRED:
            mend = f"Add a sheet or a CSV file of that name, with the columns {_REQUIRED[name]}."
            failures.append(Problem(source.label, f'has no table "{name}". {mend}'))
    if failures:
        raise InputError(*dict.fromkeys([*failures, *problems]))
    return sheets


def _whereabouts(document: Document, source: Origin) -> dict[str, tuple[str, Any, str]]:
    """For each table, the key that leads to it, its file or its DataFrame, and its sheet."""
    found, named = {}, named_tables(document)
    if (name := document.get("tables")) is not None:
        place = source.place(("tables",))
        folder = source.folder / str(name).replace("\\", "/")
        if not (isinstance(name, str | Path) and names_in_folder(folder)):
            raise InputError.at(place, f"is {shown(name)}. Name a folder of planning tables.")
        for table, files in planning_files(folder).items():
            if table not in named:
                found[table] = "tables", Path(name, only_file(table, files, folder)), table
    for table, title in planning_sheets(_titles(document, source)).items():
        found[table] = "workbook", document["workbook"], title
    found |= {table: (table, each, table) for table, each in named.items()}
    return {table: each for table, each in found.items() if not _is_left_out(each[1])}


def _is_left_out(named: Any) -> bool:
    return not named if isinstance(named, str) else getattr(named, "shape", None) == (0, 0)


def _titles(document: Document, source: Origin) -> list[str]:
    name, place = document.get("workbook"), source.place(("workbook",))
    return sheet_titles(beside(source.folder, name, place)) if isinstance(name, str | Path) else []
