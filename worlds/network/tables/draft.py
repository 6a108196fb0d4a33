"""The stages that tables give, under the keys of the scenario file, and the cell of each key."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ....core.errors import warn
from ...inputs.asides import is_number
from ...inputs.paths import Document, Location
from ..names import STAGE_GROUPS
from ..specs import STAGE_STOCK_KEYS, DefenderSpec, FirmSpec, StageSpec
from .sheets import Sheet

_SPECS = {"suppliers": StageSpec, "firms": FirmSpec, "defenders": DefenderSpec}
# The column that a message names when a whole row is at fault: the first that its table has.
_SUBJECTS = ("name", "supplier", "component", "part", "site")
_BY_WEIGHT = ("on_hand", "safety_stock", "cover", "service_level")


class Row(NamedTuple):
    """A row of a table, and the keys that it gives."""

    sheet: Sheet
    number: int
    keys: Document

    def place(self, key: Location | str | None = None) -> str:
        """The cell of a key, or else the one that says what the row is about."""
        key = key or next(each for each in _SUBJECTS if each in self.sheet.layout.required)
        return self.sheet.place(self.number, (key,) if isinstance(key, str) else key)

    def refuse(self, key: str | None, message: str) -> None:
        """Note a problem with one of its keys, or with all of it."""
        self.sheet.refuse(self.place(key), message)


class Draft:
    """A network as it is put together. `document` holds the keys of the scenario file."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.groups = {
            name: group
            for group in STAGE_GROUPS
            if isinstance(document.get(group), dict)
            for name in document[group]
        }
        self.stages: dict[str, Document] = {}
        self.stage_rows: dict[str, Sequence[Row]] = {}
        self.link_rows: dict[tuple[str, str], Sequence[Row]] = {}
        self._site_rows: dict[str, Row] = {}
        self._overridden: set[Location] = set()
        self._said: set[tuple[str, str]] = set()

    def add_stage(self, name: str, stage: Document, rows: Sequence[Row], holds_none: bool) -> None:
        """With `holds_none`, a stage that says nothing of its stock has a safety stock of 0."""
        self._settle_stock(stage, rows)
        if holds_none and stage.keys().isdisjoint((*STAGE_STOCK_KEYS, "policy")):
            stage["safety_stock"] = 0
        self.stages[name], self.stage_rows[name] = without_idle_outage(stage), rows

    def add_link(self, supplier: str, customer: str, link: Document, rows: Sequence[Row]) -> None:
        """The customer may be a stage that only the scenario file gives."""
        self._settle_stock(link, rows)
        stage = self.stages.setdefault(customer, {})
        stage["suppliers"] = _as_links(stage.get("suppliers", {}))
        if isinstance(stage["suppliers"], dict):
            stage["suppliers"][supplier] = without_idle_outage(link)
        self.link_rows[supplier, customer] = rows

    def add_site(self, name: str, row: Row) -> None:
        """Give a site the keys of a row."""
        self._site_rows[name] = row

    def say_once(self, sheet: Sheet, number: int | None, key: str, message: str) -> None:
        """Warn of a column, or of the first of its cells that are all treated alike."""
        if (sheet.layout.sheet, key) not in self._said:
            self._said.add((sheet.layout.sheet, key))
            if number is None:
                warn(sheet.table.place(header=sheet.header_of(key)), message)
            else:
                warn(sheet.place(number, (key,)), f"{message} So it is in any other such row.")

    def _settle_stock(self, keys: Document, rows: Sequence[Row]) -> None:
        """Leave one figure for the stock, where an export has several."""
        stated = [key for key in _BY_WEIGHT if key in keys]
        kept = None if "policy" in keys else _telling_stock(keys, stated)
        for key in stated:
            row, value = _giving(rows, key), keys[key]
            if key == "service_level" == kept and is_number(value) and not 0 < value < 1:
                message = f"is {value:g}, which no stock can promise, and is ignored."
                if 1 < keys.pop(key) < 100:
                    keys[key], message = value / 100, f"is {value:g}, and is taken as {value:g}%."
                self.say_once(row.sheet, row.number, key, message)
            elif key != kept:
                del keys[key]
                if not kept:
                    message = "is ignored, since the row gives a level."
                    self.say_once(row.sheet, row.number, key, message)
                elif {key, kept} == {"on_hand", "safety_stock"}:
                    message = (
                        "is used only where it is above on_hand, so that the shortfall would be "
                        "ordered. Elsewhere a stage holds its on_hand."
                    )
                    sheet = _giving(rows, "safety_stock").sheet
                    self.say_once(sheet, None, "safety_stock", message)
                else:
                    message = f"is ignored, since the row gives {kept}."
                    self.say_once(row.sheet, row.number, key, message)

    def merged(self) -> Document:
        """The whole scenario."""
        supplying = {supplier for supplier, _ in self.link_rows}
        sites = {name: without_idle_outage(row.keys) for name, row in self._site_rows.items()}
        tabled: Document = {"sites": sites} if sites else {}
        for name, stage in self.stages.items():
            if name in supplying and is_nothing(stage.get("demand")):
                del stage["demand"]
            implied = "defenders" if "effort" in stage else "firms" if "demand" in stage else None
            group = self.groups.get(name) or implied or "suppliers"
            self._refuse_keys_of_others(name, stage, group)
            tabled.setdefault(group, {})[name] = stage
        return self._overlaid(tabled, self.document, ())

    def _refuse_keys_of_others(self, name: str, stage: Document, group: str) -> None:
        known = _SPECS[group].model_fields
        for key in [key for key in stage if key not in known]:
            owners = "firms" if key in FirmSpec.model_fields else "defenders"
            sign = "a demand" if owners == "firms" else "an effort"
            mend = f"move it to [{owners}]" if name in self.groups else f"give the row {sign}"
            row = _giving(self.stage_rows[name], key)
            message = f'is for {owners}, and "{name}" is one of the {group}.'
            if row.sheet.is_sure_of(key):
                row.refuse(key, f"{message} Empty the cell, or {mend}.")
            else:
                self.say_once(row.sheet, row.number, key, f"is ignored, since it {message}")
            del stage[key]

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
        group, name, keys = location[0], str(location[1]), location[2:]
        if group == "sites" and name in self._site_rows:
            return self._site_rows[name].place(keys)
        rows = self.stage_rows.get(name) if group in STAGE_GROUPS else None
        if keys[1:] and keys[0] == "suppliers" and (str(keys[1]), name) in self.link_rows:
            rows, keys = self.link_rows[str(keys[1]), name], keys[2:]
        return _giving(rows, keys[0] if keys else "").place(keys) if rows else None


def _giving(rows: Sequence[Row], key: object) -> Row:
    """The row that gives a key, or else the first."""
    return next((row for row in rows if key in row.keys), rows[0])


def _telling_stock(keys: Document, stated: list[str]) -> str | None:
    """What is there counts before what is planned, and a 0 is how exports leave a cell empty."""
    if len(stated) < 2:
        return next(iter(stated), None)
    # A figure that cannot be right is kept, so that it is refused.
    faulty = [key for key in stated[:2] if not isinstance(keys[key], int | float) or keys[key] < 0]
    are_units = stated[:2] == ["on_hand", "safety_stock"]
    if are_units and (faulty or keys["safety_stock"] > keys["on_hand"]):
        return (*faulty, "safety_stock")[0]
    return next((key for key in stated if keys[key] != 0), stated[0])


def _without_other_stock(tabled: Document, given: Document) -> Document:
    """A stock figure in the scenario file replaces that of a row, whichever kind each is."""
    has_stock = not given.keys().isdisjoint(STAGE_STOCK_KEYS)
    if not (has_stock or "policy" in given):
        return tabled
    policy = tabled.get("policy")
    is_level = has_stock and isinstance(policy, dict) and policy.get("kind") == "base_stock"
    replaced = (*STAGE_STOCK_KEYS, "policy") if is_level else STAGE_STOCK_KEYS
    return {key: value for key, value in tabled.items() if key not in replaced}


def _are_names(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(name, str) for name in value)


def _as_links(value: Any) -> Any:
    return {name: {} for name in value} if _are_names(value) else value


def is_nothing(demand: Any) -> bool:
    """People fill a column of demand with zeros for the stages that have none."""
    return demand in (0, {"kind": "gamma", "mean": 0, "sd": 0})


def without_idle_outage(keys: Document) -> Document:
    """The same keys, less two chances of 0. That of a repair would be refused."""
    never = {"kind": "markov", "fail_prob": 0}
    if "disruption" in keys and keys["disruption"] in (never, never | {"repair_prob": 0}):
        del keys["disruption"]
    return keys
