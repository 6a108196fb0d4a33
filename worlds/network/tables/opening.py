"""Opens the tables that a scenario names."""

from functools import cache
from pathlib import Path
from typing import Any

from ....core.errors import InputError, Problem, shown
from ...base.origin import Origin
from ...inputs.files import beside
from ...inputs.paths import Document
from ...inputs.tables import Table, frame_table, read_table
from ...inputs.workbooks import SUFFIXES
from .columns import TableLayout
from .headers import check_renaming, match_of
from .layouts import link_layout, node_layout
from .sheets import Sheet

NODE_KEYS = {
    "nodes": "A CSV file or a workbook with a row for each stage.",
    "links": "A CSV file or a workbook with a row for each link.",
    "workbook": "A workbook with the sheets nodes and links, or with the planning tables.",
}
TABLE_KEYS = NODE_KEYS | {
    "tables": "A folder of planning tables: sources.csv, demand.csv and so on.",
    "sites": "A CSV file or a workbook with a row for each site.",
    "stock": "A CSV file or a workbook with a row for each part at each site.",
    "bom": "A CSV file or a workbook with a row for each component of each part.",
    "sources": "A CSV file or a workbook with a row for each supplier of a part to a site.",
    "demand": "A CSV file or a workbook with a row for each part that a site sells, or each order.",
}


def open_sheets(
    document: Document, source: Origin, problems: list[Problem]
) -> tuple[Sheet | None, Sheet | None]:
    """The nodes and the links. Raises `InputError` if either cannot be read at all."""
    sheets: dict[str, Sheet] = {}
    failures: list[Problem] = []
    layouts, opened = (node_layout(), link_layout()), set()
    check_renaming(source.reading.columns, layouts, source.place(("columns",)))
    for layout in layouts:
        try:
            if not (key := _key_for(layout.sheet, document)):
                continue
            table = open_table(document[key], layout, source.place((key,)), source)
            if table.label not in opened:
                opened.add(table.label)
                others = [other for other in layouts if other is not layout]
                sheets[layout.sheet] = Sheet(table, layout, problems, source.reading, others)
            # A workbook that is named as `nodes` alone need not have a sheet of links.
            elif key != "nodes" and not failures:
                mend = 'Add a sheet named "links", with the columns supplier and customer.'
                raise InputError.at(
                    table.label, f"holds the nodes, and there is no sheet of links. {mend}"
                )
        except InputError as error:
            failures += error.problems
    if failures:
        raise InputError(*dict.fromkeys([*failures, *problems]))
    return sheets.get("nodes"), sheets.get("links")


def _key_for(sheet: str, document: Document) -> str | None:
    """The key that says where a table is."""
    named = [key for key in (sheet, "workbook") if document.get(key) is not None]
    nodes = document.get("nodes")
    is_workbook = isinstance(nodes, str) and nodes.lower().endswith(SUFFIXES)
    return named[0] if named else "nodes" if is_workbook else None


def open_table(
    named: Any, layout: TableLayout, place: str, source: Origin, sheet: str | None = None
) -> Table:
    """The table in a DataFrame, or in the file that a scenario names at `place`.

    `sheet` is its title in a workbook, if that is not the table's own name.
    """
    if hasattr(named, "to_numpy") and hasattr(named, "columns"):  # pandas is slow to import.
        return frame_table(named, layout.sheet)
    if not isinstance(named, str | Path):
        example = f'"{layout.sheet}.csv"'
        raise InputError.at(place, f"is {shown(named)}. Give a file's name, such as {example}.")
    renamed = source.reading.renamed(layout.sheet)
    known = cache(lambda header: match_of(header, layout, renamed))
    file = beside(source.folder, named, place)
    return read_table(file, sheet or layout.sheet, known, layout.most_rows, source.reading.encoding)
