"""Finds the cell in which a part or a site is misspelt, by the loose end that it leaves."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import islice

from .....core.errors import warn
from ....inputs.hints import misspelt
from ....inputs.lookalikes import as_seen, loosely
from ..draft import Row
from .company import Company, Held

_MOST_NAMED = 5  # of each kind
_LONGEST = 60  # letters of a name that are compared
_NUMBER = re.compile(r"\d+")


def warn_of_slips(company: Company, loose_ends: Collection[Held]) -> None:
    """Name the cells whose name is in no other table, and is a letter away from a common one.

    `loose_ends` lead to no demand, or come from nowhere.
    """
    for at, thing in enumerate(("part", "site")) if loose_ends else ():
        rows: dict[str, dict[int, Row]] = defaultdict(dict)
        for held, row in company.mentions():
            rows[held[at]][id(row)] = row
        for site, row in company.sites.items() if thing == "site" else ():
            rows[site][id(row)] = row
        once = sorted({held[at] for held in loose_ends if len(rows[held[at]]) == 1})
        common = [name for name in rows if len(rows[name]) > 1]
        for name, meant in islice(_slips(once, common), _MOST_NAMED):
            [row] = rows[name].values()
            message = f'the {thing} "{name}" is in no other table. Did you mean "{meant}"?'
            warn(_cell(row, name), message)


def _slips(doubted: list[str], known: list[str]) -> Iterator[tuple[str, str]]:
    """Each doubted name that is nearly a known one. Names whose numbers differ never are."""
    numbers, near = set(map(_numbers, doubted)), defaultdict(list)
    for name in (name for name in known if _numbers(name) in numbers):
        for stem in _stems(name):
            near[stem].append(name)
    for name in doubted if near else ():
        alike = {each for stem in _stems(name) for each in near.get(stem, ())}
        meant = misspelt(name, sorted(each for each in alike if _numbers(each) == _numbers(name)))
        if meant and loosely(meant) != loosely(name):  # Those have a warning of their own.
            yield name, meant


def _stems(name: str) -> set[str]:
    """Two names share one if a letter was added, dropped or changed, or two were swapped."""
    text = name[:_LONGEST].casefold()
    return {text[:at] + text[at + 1 :] for at in range(len(text) + 1)}


def _numbers(name: str) -> tuple[str, ...]:
    return tuple(_NUMBER.findall(name))


def _cell(row: Row, name: str) -> str:
    sheet = row.sheet
    cells = (each for each in sheet.table.line(row.number) if each[0] in sheet.matches)
    headers = (header for header, cell in cells if as_seen(str(cell)) == as_seen(name))
    return sheet.table.place(row.number, next(headers, None))
