"""What the planning tables say, by site and by part, with each thing said once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

from .....core.errors import InputError, warn
from .....core.formatting import counted
from ....inputs.asides import is_amount
from ....inputs.lookalikes import as_typed
from ....inputs.reading import Reading
from ..draft import Row
from ..sheets import Sheet
from ..spelling import Names, Spellings, unify_places
from .history import is_history, summarised

_PARTS, _SITES = ("part", "component"), ("site", "supplier")
# What adds up, where a table has a row for each shelf or each position of a drawing.
_ADDITIVE = {"stock": "on_hand", "bom": "quantity"}

Held = tuple[str, str]  # a part, and the site where it is


class Company(NamedTuple):
    """The rows of the five tables, without their key columns."""

    sites: dict[str, Row]
    stock: dict[Held, Row]
    demand: dict[Held, Row]
    sources: dict[Held, dict[str, Row]]  # by supplier
    boms: dict[Held, dict[str, Row]]  # by component. The site is "" for a row that holds at all.

    def components(self, part: str, site: str) -> dict[str, Row]:
        """A site's own row replaces the general one, and a quantity of 0 drops a component."""
        rows = self.boms.get((part, ""), {}) | self.boms.get((part, site), {})
        return {name: row for name, row in rows.items() if row.keys.get("quantity") != 0}

    def mentions(self) -> Iterator[tuple[Held, Row]]:
        """Each part that a row names, with a site if it names one."""
        yield from self.demand.items()
        yield from self.stock.items()
        for (part, site), rows in self.sources.items():
            for supplier, row in rows.items():
                yield (part, site), row
                yield (part, supplier), row
        for (part, site), rows in self.boms.items():
            for component, row in rows.items():
                yield (part, site), row
                yield (component, site), row


def company_in(sheets: Mapping[str, Sheet], reading: Reading) -> Company:
    """Read the tables. What is wrong with a row is added to the problems of its sheet."""
    used, spellings = {name: _used_beside(name, sheets) for name in sheets}, Spellings()
    spelt = cache(lambda name: spellings.of(as_typed(name)))
    tables: dict[str, dict[tuple[str, ...], Row]] = defaultdict(dict)
    for name, sheet in sheets.items():
        keys = [key for key in (*_PARTS, *_SITES) if sheet.layout.column(key)]
        rows = [
            (tuple(spelt(entry.pop(key, "")) for key in keys), Row(sheet, number, entry))
            for number, entry in sheet.entries(used[name]).items()
        ]
        if name == "demand" and is_history(sheet):
            rows = summarised(rows, sheet, reading)
        elif name == "demand":
            _take_means(sheet, [row for _, row in rows])
        tables[name] = _once_each(rows, _ADDITIVE.get(name))
    sources, boms = defaultdict(dict), defaultdict(dict)
    for (part, site, supplier), row in tables["sources"].items():
        sources[part, site][supplier] = row
    for (part, component, site), row in tables["bom"].items():
        boms[part, site][component] = row
    stock, demand = (
        {(p, s): row for (p, s), row in tables[t].items()} for t in ("stock", "demand")
    )
    sites = {site: row for (site,), row in tables["sites"].items()}
    unify_places(sites.values(), "region")
    return Company(sites, stock, demand, dict(sources), dict(boms))


def _used_beside(table: str, sheets: Mapping[str, Sheet]) -> Names:
    """The names that show a row of this table to be neither a total nor a note."""
    keys = _SITES if table == "sites" else _PARTS
    names = {n for other in sheets if other != table for k in keys for n in sheets[other].texts(k)}
    if table == "bom":
        names |= set(sheets[table].texts("part")) & set(sheets[table].texts("component"))
    return Names(names)


def _take_means(sheet: Sheet, rows: list[Row]) -> None:
    """Without dates, a quantity is a period's demand."""
    has_means = any(matched.column.key[0] == "demand" for matched in sheet.matches.values())
    if not (has_means or sheet.has(("quantity",))):
        mend = "Add a column demand_mean, or give each order a row with its date and quantity."
        raise InputError.at(sheet.table.label, f"does not say how much is demanded. {mend}")
    for key in ("date", "quantity"):
        if header := sheet.header_of(key):
            ignored = "is ignored, since the table gives the demand of a period."
            taken = "is taken as the demand of each period, since the table has no dates."
            warn(sheet.table.place(header=header), ignored if has_means else taken)
    for row in rows:
        row.keys.pop("date", None)
        quantity = row.keys.pop("quantity", None)
        if not has_means and quantity is not None:
            if is_amount(quantity):
                row.keys["demand"] = quantity
            else:
                row.refuse("quantity", "is no quantity. Give a number of 0 or more.")


def _once_each(
    rows: Iterable[tuple[tuple[str, ...], Row]], additive: str | None
) -> dict[tuple[str, ...], Row]:
    """The rows by their key columns. Two with the same are added up if they can be, or refused."""
    found: dict[tuple[str, ...], Row] = {}
    added = []
    for names, row in rows:
        first = found.setdefault(names, row)
        if first is row:
            continue
        if additive and _are_lots_of_one(first, row, additive):
            first.keys[additive] += row.keys[additive]
            added.append((first, row))
            continue
        said = ", ".join(f'"{name}"' for name in names if name)
        mend = "Merge the two rows."
        if row.sheet.layout.sheet == "demand":
            mend = "Merge the two rows, or add a column of dates if they are orders."
        row.refuse(None, f"repeats {said} of {row.sheet.table.row_name(first.number)}. {mend}")
    for first, row in added[:1]:
        earlier = row.sheet.table.row_name(first.number)
        message = f"is added to that of {earlier}, which is for the same part."
        warn(row.place(additive), f"{message} In all, {counted(len(added), 'rows')} went so.")
    return found


def _are_lots_of_one(first: Row, row: Row, additive: str) -> bool:
    """Whether two rows agree but for an amount, and a column that is not read tells them apart."""
    amounts = first.keys.get(additive), row.keys.get(additive)
    return (
        all(map(is_amount, amounts))
        and first.keys | {additive: 0} == row.keys | {additive: 0}
        and row.sheet.unread(first.number) != row.sheet.unread(row.number)
    )
