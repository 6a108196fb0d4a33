"""What a scenario takes from the files that it does not name: tables, and a workbook's keys."""

from pathlib import Path
from typing import Any

from ...core.errors import InputError, Problem, warn
from ..base.catalog import SCENARIO_FILE, TABLE_WORLD
from ..inputs.documents import read_document
from ..inputs.files import beside, is_file, names_in_folder
from ..inputs.grids import folded
from ..inputs.paths import Document, split_path
from ..inputs.planning import are_planning, is_planning_book, is_stage_name, planning_files
from ..inputs.tables import read_table
from ..inputs.workbooks import SUFFIXES, sheet_titles

KEYS_SHEET = "scenario"


def implied_tables(document: Document, folder: Path) -> Document:
    """The key that leads to the planning tables in a folder, unless the document has stages."""
    if not _lacks_stages(document) or "workbook" in document:
        return {}
    if are_planning([*planning_files(folder), *document]):
        return {"world": TABLE_WORLD, "tables": "."}
    books = [
        name
        for name in sorted(names_in_folder(folder))
        if name.lower().endswith(SUFFIXES) and _is_planning(folder / name)
    ]
    if books[1:]:
        mend = f'Name one, or choose in {SCENARIO_FILE}: workbook = "{books[0]}".'
        raise InputError.at(folder, f"holds the workbooks {books[0]} and {books[1]}. {mend}")
    return {"world": TABLE_WORLD, "workbook": books[0]} if books else {}


def of_workbook(file: Path) -> Document:
    """The scenario of a workbook. Planning tables take the keys of a scenario file beside them."""
    document, keys = {"world": TABLE_WORLD, "workbook": file.name}, file.parent / SCENARIO_FILE
    if is_file(keys) and _is_planning(file):
        given = read_document(keys)
        if _lacks_stages(given) and given.get("workbook", file.name) == file.name:
            warn(file, f"takes its other keys from {keys}.")
            return given | document
    return document


def with_sheet_of_keys(document: Document, folder: Path, workbook: object) -> Document:
    """A document, over the keys that a workbook lists in a sheet with `key` and `value`."""
    if not isinstance(workbook, str | Path):
        return document
    try:  # What is wrong with the file is said when its tables are read.
        file = beside(folder, workbook, "")
        if KEYS_SHEET not in map(folded, sheet_titles(file)):
            return document
        table = read_table(file, KEYS_SHEET, lambda header: folded(header) in ("key", "value"))
        key, value = table.find("key"), table.find("value")
    except InputError:
        return document
    # Beside nodes, a sheet of that name may be a person's notes.
    if not (key and value and (_is_planning(file) or "world" in table.column(key).values())):
        return document
    keys: Document = {}
    for number, row in table.rows([value], [key]).items():
        if key in row and value in row:
            entry = row[value]
            for part in reversed(split_path(row[key])):
                entry = {part or "*": entry}
            if _overlaid(entry, keys) != (keys := _overlaid(keys, entry)):
                message = "is given in an earlier row too. Keep one of the two."
                raise InputError(Problem(table.place(number, key), message))
    return _overlaid(keys, document)


def _overlaid(under: Any, over: Any) -> Any:
    if not (isinstance(under, dict) and isinstance(over, dict)):
        return over
    if over.get("kind", under.get("kind")) != under.get("kind", over.get("kind")):
        return over
    return under | {key: _overlaid(under.get(key), value) for key, value in over.items()}


def _is_planning(workbook: Path) -> bool:
    return is_planning_book(sheet_titles(workbook))


def _lacks_stages(document: Document) -> bool:
    """Whether it is no network by itself, and at most changes stages such as "Bike @ Brno"."""
    groups = [document.get(group) for group in ("firms", "defenders")]
    names = [name for group in groups if isinstance(group, dict) for name in group]
    is_stored = names and {"format", "seed", "replications"} <= document.keys()
    return (
        document.get("world", TABLE_WORLD) == TABLE_WORLD
        and {"nodes", "links", "tables"}.isdisjoint(document)
        and all(is_stage_name(name) for name in names)
        and not is_stored
    )
