"""Finds the cell in which a part or a site is misspelt, by the loose end that it leaves."""

import re
from collections import defaultdict
from collections.abc import Collection
from difflib import get_close_matches

from .....core.errors import warn
from ....inputs.hints import misspelt
from ....inputs.lookalikes import as_seen, loosely
from ..draft import Row
from .company import Company, Held

_MOST_TRIED = 10  # of each kind. An export can hold thousands of parts that are rightly left out.
_NUMBER = re.compile(r"\d+")


def warn_of_slips(company: Company, loose_ends: Collection[Held]) -> None:
    """Name the cells whose name is in no other row, and is nearly one that several rows have.

    `loose_ends` lead to no demand, or come from nowhere. Names whose numbers differ are never
    taken for one another.
    """
    for at, thing in enumerate(("part", "site")):
        rows: dict[str, dict[int, Row]] = defaultdict(dict)
        for held, row in company.mentions():
            rows[held[at]][id(row)] = row
        for site, row in company.sites.items() if thing == "site" else ():
            rows[site][id(row)] = row
        known = defaultdict(list)
        for name in (name for name in rows if len(rows[name]) > 1):
            known[_numbers(name)].append(name)
        once = {held[at] for held in loose_ends if len(rows[held[at]]) == 1}
        for name in sorted(name for name in once if known[_numbers(name)])[:_MOST_TRIED]:
            meant = misspelt(name, get_close_matches(name, known[_numbers(name)]))
            if meant and loosely(meant) != loosely(name):  # Those have a warning of their own.
                [row] = rows[name].values()
                message = f'no other row names the {thing} "{name}". Did you mean "{meant}"?'
                warn(_cell(row, name), message)


def _numbers(name: str) -> tuple[str, ...]:
    return tuple(_NUMBER.findall(name))


def _cell(row: Row, name: str) -> str:
    table = row.sheet.table
    headers = (h for h, cell in table.line(row.number) if as_seen(str(cell)) == as_seen(name))
    return table.place(row.number, next(headers, None))
