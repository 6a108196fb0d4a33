"""Turns a scenario that names tables into one that spells out every stage."""

from collections import defaultdict
from functools import partial
from typing import Any

from ....core.errors import Problem, Suggestions, warn
from ...base.scenario import Source
from ...inputs.documents import parse_value
from ...inputs.paths import Document, Location
from ..names import STAGE_GROUPS
from ..specs import DefenderSpec, FirmSpec, StageSpec
from .cells import clashes
from .sheets import Sheet
from .sources import TABLE_KEYS, open_sheets
from .spelling import Items, Names, Spellings, as_seen

_SPECS = {"suppliers": StageSpec, "firms": FirmSpec, "defenders": DefenderSpec}
# The ways to say how much a stage holds, other than its policy's level.
_STOCK_KEYS = ("safety_stock", "cover", "on_hand", "service_level")
_LEVELS = (("policy",), ("policy", "level"), ("policy", "levels"))


def with_tables(document: Document, source: Source) -> tuple[Document, Source]:
    """The document with its tables read in, and a source that knows the cell of each key."""
    if TABLE_KEYS.keys().isdisjoint(document):
        return document, source
    problems: list[Problem] = []
    nodes, links = open_sheets(document, source, problems)
    network = _Network({key: each for key, each in document.items() if key not in TABLE_KEYS})
    ends = links.names() if links else []
    if nodes:
        network.add_nodes(nodes, ends)
    if links:
        network.add_links(links)
    network.warn_of_strays(source)
    network.warn_of_slips()
    sheets = [(sheet.table, sheet.claims) for sheet in (nodes, links) if sheet]
    problems += clashes(sheets, source.reading.currency)
    return network.merged(), source._replace(cell=network.cell, problems=tuple(problems))


class _Network:
    """The stages that the tables give, under those that the scenario file gives."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._groups = {
            name: group
            for group in STAGE_GROUPS
            if isinstance(document.get(group), dict)
            for name in document[group]
        }
        self._spellings = Spellings(self._groups)
        self._stages: dict[str, Document] = {}
        self._node_rows: dict[str, tuple[Sheet, int]] = {}
        self._link_rows: dict[tuple[str, str], tuple[Sheet, int]] = {}
        self._overridden: set[Location] = set()
        self._ignored: set[str] = set()

    def add_nodes(self, sheet: Sheet, ends: list[str]) -> None:
        entries = sheet.entries(self._used(sheet, ends), must_be_used=bool(ends))
        by_stock = sheet.has(*((key,) for key in _STOCK_KEYS)) and not sheet.has(*_LEVELS)
        for number, stage in entries.items():
            name = self._spellings.of(stage.pop("name"))
            if name in self._node_rows:
                first = sheet.table.row_name(self._node_rows[name][1])
                sheet.refuse(number, ("name",), f'"{name}" is also in {first}. Rename one of them.')
                continue
            if isinstance(listed := stage.get("suppliers"), str):
                stage["suppliers"] = _listed(listed)
            if by_stock and stage.keys().isdisjoint((*_STOCK_KEYS, "policy")):
                stage["safety_stock"] = 0
            for key in _STOCK_KEYS if "policy" in stage else ():
                if key in stage:
                    self._ignore(sheet, number, key, "is ignored, since the row gives a level.")
                    del stage[key]
            if _never_fails(stage.get("disruption")):
                del stage["disruption"]
            self._stages[name], self._node_rows[name] = stage, (sheet, number)

    def _used(self, nodes: Sheet, ends: list[str]) -> Names:
        """The names that a link or the scenario file uses."""
        lists = [*map(_listed, nodes.texts("suppliers"))]
        for name, group in self._groups.items():
            if isinstance(keys := self._document[group][name], dict):
                lists.append(keys.get("suppliers"))
        listed = [str(name) for each in lists if isinstance(each, list | dict) for name in each]
        keys = [claim.column.key for claim in nodes.claims.values()]
        listed += [key[1] for key in keys if key[0] == "suppliers" and key[1:]]
        return Names([*ends, *listed, *nodes.names(having="suppliers"), *self._groups])

    def add_links(self, sheet: Sheet) -> None:
        names, suggest, items = {**self._stages, **self._groups}, Suggestions(), defaultdict(Items)
        for number, link in sheet.entries(Names(names), must_be_used=True).items():
            ends = {end: self._spellings.of(link.pop(end)) for end in ("supplier", "customer")}
            unknown = {end: name for end, name in ends.items() if name not in names}
            for end, name in unknown.items():
                sheet.refuse(number, (end,), f'no stage is named "{name}". {suggest(name, names)}')
            supplier, customer = ends.values()
            if (supplier, customer) in self._link_rows:
                first = sheet.table.row_name(self._link_rows[supplier, customer][1])
                repeat = f'the link from "{supplier}" to "{customer}" is also in {first}'
                sheet.refuse(number, ("supplier",), f"{repeat}. Keep one of them.")
            elif not unknown:
                if "item" in link:
                    place = partial(sheet.place, number, ("item",))
                    link["item"] = items[customer].of(link["item"], place)
                if _never_fails(link.get("disruption")):
                    del link["disruption"]
                stage = self._stages.setdefault(customer, {})
                stage["suppliers"] = _as_links(stage.get("suppliers", {}))
                if isinstance(stage["suppliers"], dict):
                    stage["suppliers"][supplier] = link
                self._link_rows[supplier, customer] = sheet, number

    def warn_of_strays(self, source: Source) -> None:
        """A misspelt name in the scenario file makes a new firm, and overrides nothing."""
        strays = [
            name
            for name, group in self._groups.items()
            if group == "firms" and name not in self._stages and self._node_rows
            if isinstance(keys := self._document[group][name], dict) and "suppliers" not in keys
        ]
        suggest = Suggestions()
        for name in strays:
            message = "is not among the nodes, so it is a new firm with no suppliers."
            warn(source.place(("firms", name)), f"{message} {suggest(name, self._node_rows)}")

    def warn_of_slips(self) -> None:
        """Name the firms that the links leave out, and names that differ only in case."""
        linked, first = {name for ends in self._link_rows for name in ends}, {}
        for name, (sheet, number) in self._node_rows.items():
            if (twin := first.setdefault(as_seen(name).casefold(), name)) != name:
                other = f'"{twin}" in {sheet.table.row_name(self._node_rows[twin][1])}'
                message = f'"{name}" differs only in case from {other}, and is another stage.'
                warn(sheet.place(number, ("name",)), f"{message} If they are one, delete a row.")
            stage = self._stages[name]
            given = self._document[self._groups[name]][name] if name in self._groups else {}
            is_supplied = "suppliers" in stage or (isinstance(given, dict) and "suppliers" in given)
            if linked and name not in linked and "demand" in stage and not is_supplied:
                message = f'"{name}" has no link, so it draws on an unlimited source.'
                warn(sheet.place(number, ("name",)), f"{message} Add its suppliers to the links.")

    def merged(self) -> Document:
        """The whole scenario."""
        supplying = {supplier for supplier, _ in self._link_rows}
        tabled: Document = {}
        for name, stage in self._stages.items():
            if name in supplying and _is_nothing(stage.get("demand")):
                del stage["demand"]
            implied = "defenders" if "effort" in stage else "firms" if "demand" in stage else None
            group = self._groups.get(name) or implied or "suppliers"
            self._refuse_keys_of_others(name, stage, group)
            tabled.setdefault(group, {})[name] = stage
        return self._overlaid(tabled, self._document, ())

    def _refuse_keys_of_others(self, name: str, stage: Document, group: str) -> None:
        for key in [key for key in stage if key not in _SPECS[group].model_fields]:
            owners = "firms" if key in FirmSpec.model_fields else "defenders"
            sign = "a demand" if owners == "firms" else "an effort"
            mend = f"move it to [{owners}]" if name in self._groups else f"give the row {sign}"
            sheet, number = self._node_rows[name]
            message = f'is for {owners}, and "{name}" is one of the {group}.'
            if sheet.is_sure_of(key):
                sheet.refuse(number, (key,), f"{message} Empty the cell, or {mend}.")
            else:
                self._ignore(sheet, number, key, f"is ignored, since it {message}")
            del stage[key]

    def _ignore(self, sheet: Sheet, number: int, key: str, message: str) -> None:
        """Name the first cell of a column that is ignored in some rows."""
        if key not in self._ignored:
            self._ignored.add(key)
            warn(sheet.place(number, (key,)), f"{message} So it is in any other such row.")

    def _overlaid(self, tabled: Any, given: Any, here: Location) -> Any:
        """Tables of keys are merged, unless their kinds differ. Anything else is replaced."""
        if here[2:] == ("suppliers",):
            tabled = _as_links(tabled)
            if isinstance(tabled, dict) and _are_names(given) and len(set(given)) == len(given):
                tabled = {name: tabled[name] for name in given if name in tabled}
                given = _as_links(given)
        if isinstance(tabled, dict) and isinstance(given, dict):
            if len(here) == 2 or (len(here) == 4 and here[2] == "suppliers"):
                tabled = _without_other_stock(tabled, given)
            kinds = tabled.get("kind"), given.get("kind")
            if not all(isinstance(kind, str) for kind in kinds) or kinds[0] == kinds[1]:
                changes = {k: self._overlaid(tabled.get(k), given[k], (*here, k)) for k in given}
                return tabled | changes
        self._overridden.add(here)
        return given

    def cell(self, location: Location) -> str | None:
        """Where in the tables a key of the merged scenario was read, if it was."""
        depths = range(len(location) + 1)
        if len(location) < 2 or any(location[:depth] in self._overridden for depth in depths):
            return None
        group, name, *keys = location
        if group not in STAGE_GROUPS or name not in self._stages:
            return None
        ends = (str(keys[1]), str(name)) if keys[1:] and keys[0] == "suppliers" else None
        if ends in self._link_rows:
            sheet, number = self._link_rows[ends]
            return sheet.place(number, tuple(keys[2:]) or ("supplier",))
        if name not in self._node_rows:
            return None
        sheet, number = self._node_rows[name]
        return sheet.place(number, tuple(keys) or ("name",))


def _without_other_stock(tabled: Document, given: Document) -> Document:
    """A stock figure in the scenario file replaces that of a row, whichever kind each is."""
    has_stock = not given.keys().isdisjoint(_STOCK_KEYS)
    if not (has_stock or "policy" in given):
        return tabled
    policy = tabled.get("policy")
    is_level = has_stock and isinstance(policy, dict) and policy.get("kind") == "base_stock"
    replaced = (*_STOCK_KEYS, "policy") if is_level else _STOCK_KEYS
    return {key: value for key, value in tabled.items() if key not in replaced}


def _listed(suppliers: str) -> Any:
    return parse_value(suppliers) if suppliers[0] in "[{" else [suppliers]


def _are_names(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(name, str) for name in value)


def _as_links(value: Any) -> Any:
    return {name: {} for name in value} if _are_names(value) else value


def _is_nothing(demand: Any) -> bool:
    """People fill a column of demand with zeros for the stages that have none."""
    return demand in (0, {"kind": "gamma", "mean": 0, "sd": 0})


def _never_fails(disruption: Any) -> bool:
    """Likewise for the two chances, where a chance of repair of 0 would be refused."""
    never = {"kind": "markov", "fail_prob": 0}
    return disruption in (never, never | {"repair_prob": 0})
