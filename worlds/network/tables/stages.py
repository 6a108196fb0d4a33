"""Turns a scenario that names tables into one that spells out every stage."""

from collections import defaultdict
from functools import partial
from typing import Any

from ....core.errors import Problem, Suggestions, warn
from ...base.origin import Origin
from ...inputs.documents import parse_value
from ...inputs.lookalikes import as_seen, twins
from ...inputs.paths import Document
from ..specs import STAGE_STOCK_KEYS, FirmSpec, LinkSpec
from .clashes import clashes
from .draft import Draft, Row
from .misfits import Misfits
from .opening import NODE_KEYS, open_sheets
from .planning.network import with_planning_tables
from .planning.opening import has_planning_tables
from .sheets import Sheet
from .spelling import Items, Names, Spellings, unify_places

_LEVELS = (("policy",), ("policy", "level"), ("policy", "levels"))


def with_tables(document: Document, source: Origin) -> tuple[Document, Origin]:
    """The document with its tables read in, and a source that knows the cell of each key."""
    if has_planning_tables(document, source):
        return with_planning_tables(document, source)
    if NODE_KEYS.keys().isdisjoint(document):
        return document, source
    problems: list[Problem] = []
    nodes, links = open_sheets(document, source, problems)
    draft = Draft({key: each for key, each in document.items() if key not in NODE_KEYS})
    network = _Network(draft, source)
    ends = links.names() if links else []
    if nodes:
        network.add_nodes(nodes, ends)
    if links:
        network.add_links(links)
    network.warn_of_strays()
    network.warn_of_slips()
    network.warn_of_whole_shares()
    sheets = [(sheet.table, sheet.matches) for sheet in (nodes, links) if sheet]
    problems += clashes(sheets, source.reading.currency)
    return draft.merged(), source._replace(cell=draft.cell, problems=tuple(problems))


class _Network:
    """Adds to a draft the rows of nodes and links."""

    def __init__(self, draft: Draft, source: Origin) -> None:
        self._draft, self._source, self._spellings = draft, source, Spellings(draft.groups)

    def add_nodes(self, sheet: Sheet, ends: list[str]) -> None:
        entries = sheet.entries(self._used(sheet, ends), must_be_used=bool(ends))
        by_stock = sheet.has(*((key,) for key in STAGE_STOCK_KEYS)) and not sheet.has(*_LEVELS)
        misfits = Misfits(FirmSpec, self._source)
        unify_places((Row(sheet, number, stage) for number, stage in entries.items()), "site")
        for number, stage in entries.items():
            name, row = self._spellings.of(stage.pop("name")), Row(sheet, number, stage)
            if name in self._draft.stage_rows:
                first = sheet.table.row_name(self._draft.stage_rows[name][0].number)
                row.refuse("name", f'"{name}" is also in {first}. Rename one of them.')
                continue
            if isinstance(listed := stage.get("suppliers"), str):
                stage["suppliers"] = _listed(listed)
            misfits.drop(row)
            self._draft.add_stage(name, stage, [row], holds_none=by_stock)

    def _used(self, nodes: Sheet, ends: list[str]) -> Names:
        """The names that a link or the scenario file uses."""
        lists = [*map(_listed, nodes.texts("suppliers"))]
        for name, group in self._draft.groups.items():
            if isinstance(keys := self._draft.document[group][name], dict):
                lists.append(keys.get("suppliers"))
        listed = [str(name) for each in lists if isinstance(each, list | dict) for name in each]
        keys = [matched.column.key for matched in nodes.matches.values()]
        listed += [key[1] for key in keys if key[0] == "suppliers" and key[1:]]
        return Names([*ends, *listed, *nodes.names(having="suppliers"), *self._draft.groups])

    def add_links(self, sheet: Sheet) -> None:
        draft = self._draft
        names, suggest, items = {**draft.stages, **draft.groups}, Suggestions(), defaultdict(Items)
        misfits = Misfits(LinkSpec, self._source)
        for number, link in sheet.entries(Names(names), must_be_used=True).items():
            row = Row(sheet, number, link)
            ends = {end: self._spellings.of(link.pop(end)) for end in ("supplier", "customer")}
            unknown = {end: name for end, name in ends.items() if name not in names}
            for end, name in unknown.items():
                row.refuse(end, f'no stage is named "{name}". {suggest(name, names)}')
            supplier, customer = ends.values()
            if (supplier, customer) in draft.link_rows:
                first = sheet.table.row_name(draft.link_rows[supplier, customer][0].number)
                repeat = f'the link from "{supplier}" to "{customer}" is also in {first}'
                row.refuse("supplier", f"{repeat}. Keep one of them.")
            elif not unknown:
                if "item" in link:
                    link["item"] = items[customer].of(link["item"], partial(row.place, "item"))
                misfits.drop(row)
                draft.add_link(supplier, customer, link, [row])

    def warn_of_strays(self) -> None:
        """A misspelt name in the scenario file makes a new firm, and overrides nothing."""
        draft = self._draft
        strays = [
            name
            for name, group in draft.groups.items()
            if group == "firms" and name not in draft.stages and draft.stage_rows
            if isinstance(keys := draft.document[group][name], dict) and "suppliers" not in keys
        ]
        suggest = Suggestions()
        for name in strays:
            message = "is not among the nodes, so it is a new firm with no suppliers."
            place = self._source.place(("firms", name))
            warn(place, f"{message} {suggest(name, draft.stage_rows)}")

    def warn_of_slips(self) -> None:
        """Name the firms that the links leave out, and names that differ only in case."""
        draft = self._draft
        linked = {name for ends in draft.link_rows for name in ends}
        alike = twins(draft.stage_rows, lambda name: as_seen(name).casefold())
        for name, [row] in draft.stage_rows.items():
            if twin := alike.get(name):
                other = f'"{twin}" in {row.sheet.table.row_name(draft.stage_rows[twin][0].number)}'
                message = f'"{name}" differs only in case from {other}, and is another stage.'
                warn(row.place(), f"{message} If they are one, delete a row.")
            stage = draft.stages[name]
            given = draft.document[draft.groups[name]][name] if name in draft.groups else {}
            is_supplied = "suppliers" in stage or (isinstance(given, dict) and "suppliers" in given)
            if linked and name not in linked and "demand" in stage and not is_supplied:
                message = f'"{name}" has no link, so it draws on an unlimited source.'
                warn(row.place(), f"{message} Add its suppliers to the links.")

    def warn_of_whole_shares(self) -> None:
        """A share of 100% on each link is more often the mark of a sole source than a split."""
        whole = defaultdict(list)
        for (_, customer), [row] in self._draft.link_rows.items():
            if "item" not in row.keys and row.keys.get("share") in (1, 100):
                whole[customer].append(row)
        for customer, rows in whole.items():
            if rows[1:] and "share" in rows[0].sheet.doubtful_keys:
                message = f'makes the suppliers of "{customer}" alternatives, with equal shares.'
                warn(rows[0].place("share"), f"{message} If all are needed, give each an item.")
                return


def _listed(suppliers: str) -> Any:
    return parse_value(suppliers) if suppliers[0] in "[{" else [suppliers]
