"""The five planning tables, and the names that ERP and planning tools give their columns."""

from functools import cache

from .....core import limits
from ....inputs.grids import folded
from ...place_specs import SiteSpec
from ...specs import FirmSpec, LinkSpec, StageSpec
from ..columns import TableColumn, TableLayout, layout_of
from ..headers import match_of
from ..layouts import SYNONYMS


def _coded(names: str) -> str:
    """Each name, and the headers of its codes: "item", "item no", "item id" and so on."""
    ends = ("", "id", "no", "no.", "nr", "number", "code")
    return ", ".join(f"{name} {end}" for name in names.split(", ") for end in ends)


_PART = _coded("part, item, material, product, sku, article") + ", matnr"
_SITE = _coded("site, location, plant, facility, warehouse") + ", werks, werk"
_SUPPLIER = _coded("supplier, vendor, source") + ", lifnr"
_PARENT = _coded("parent, parent item, parent part, assembly, product")
_QUANTITY = "qty, menge, units"
_COST = "cost, standard cost, std cost, cost per unit, unit price, purchase price"
_LEAD_TIME = "planned delivery time, delivery time, transit time, transport time, plifz"
_LOTS = {
    "min_order": f"{SYNONYMS['min_order']}, minimum lot size, min lot size, bstmi, minbm",
    "order_multiple": "rounding value, lot multiple, pack size, bstrf",
}
# In the tables whose rows are stages.
_OF_STAGES = {
    **SYNONYMS,
    **_LOTS,
    "part": _PART,
    "site": _SITE,
    "safety_stock": "safety stock qty, safety stock level, eisbe",
    "processing_time": f"{SYNONYMS['processing_time']}, in house production time, dzeit",
    "stockout_cost": "shortage cost, backorder cost",
}
_LOT_SIZE = {"lot size": "min_order, order_multiple", "batch size": "min_order, order_multiple"}
# The rows of the tables say who supplies whom.
_STRUCTURAL = ("suppliers", "sourcing", "item")


@cache
def planning_layouts() -> dict[str, TableLayout]:
    """The layout of each table, by its name."""
    layouts = (_sites(), _stock(), _bom(), _sources(), _demand())
    return {
        layout.sheet: layout._replace(
            columns={k: each for k, each in layout.columns.items() if k not in _STRUCTURAL}
        )
        for layout in layouts
    }


def fitted(layout: TableLayout, headers: list[str]) -> TableLayout:
    """In a bill of materials with no other word for it, the item under a parent is a component."""
    component = layout.column("component")
    matches = filter(None, (match_of(header, layout, {}) for header in headers))
    names = [matched.column.name for matched in matches]
    if not component or "component" in names or names.count("part") != 2:
        return layout
    words = {*map(folded, _PART.split(","))} - {*map(folded, _PARENT.split(","))}
    return layout._replace(synonyms={**layout.synonyms, **dict.fromkeys(words, component)})


def _sites() -> TableLayout:
    return layout_of(
        "sites",
        ["site"],
        limits.AGENTS,
        specs=[SiteSpec],
        synonyms=SYNONYMS
        | {
            "site": f"{_SITE}, {_SUPPLIER}, name, site name",
            "region": "country",
            "recovery_time": "time to recover, time to recovery, ttr",
        },
        usual="region, recovery_time and capacity",
    )


def _stock() -> TableLayout:
    on_hand = "quantity, stock, inventory, stock level, qty on hand, quantity on hand, unrestricted"
    return layout_of(
        "stock",
        ["site", "part"],
        limits.ROWS,
        specs=[StageSpec],
        own=_like(LinkSpec, "lead_time"),
        synonyms=_OF_STAGES
        | {
            "on_hand": f"{SYNONYMS['on_hand']}, {on_hand}, {_QUANTITY}, labst",
            "unit_cost": f"{_COST}, standard price, moving average price, stprs, verpr",
            "lead_time": _LEAD_TIME,
        },
        ambiguous=_LOT_SIZE,
        usual="on_hand, safety_stock, cover, unit_cost, processing_time and capacity",
    )


def _bom() -> TableLayout:
    return layout_of(
        "bom",
        ["part", "component"],
        limits.LINKS,
        specs=[LinkSpec],
        own=[TableColumn("site", ("site",), "text")],
        synonyms={
            "part": f"{_PART}, {_PARENT}",
            "component": _coded("component, component item, child, child item, child part")
            + ", idnrk",
            "quantity": f"{SYNONYMS['quantity']}, {_QUANTITY}, component quantity, usage",
            "site": _SITE,
        },
        usual="quantity and site",
    )


def _sources() -> TableLayout:
    return layout_of(
        "sources",
        ["part", "supplier", "site"],
        limits.LINKS,
        specs=[LinkSpec],
        own=_like(StageSpec, "unit_cost"),
        synonyms=SYNONYMS
        | _LOTS
        | {
            "part": _PART,
            "supplier": f"{_SUPPLIER}, from, from site, source site, source location, origin",
            "site": f"{_SITE}, to, to site, destination, ship to, receiving plant",
            "lead_time": f"{_LEAD_TIME}, aplfz",
            "share": "quota, split",
            "unit_cost": f"{_COST}, price, net price, netpr",
            "quantity": "qty per, quantity per",
        },
        ambiguous=_LOT_SIZE | dict.fromkeys(["qty", "menge", "order qty"], "min_order, share"),
        usual="lead_time, share, rank, min_order and unit_cost",
    )


def _demand() -> TableLayout:
    dates = "order date, ship date, delivery date, posting date, invoice date, day, week, month"
    return layout_of(
        "demand",
        ["site", "part"],
        limits.ROWS,
        specs=[FirmSpec],
        own=[TableColumn("date", ("date",), "date"), TableColumn("quantity", ("quantity",))],
        synonyms=_OF_STAGES
        | {
            "price": f"{SYNONYMS['price']}, unit price, list price, net price, netpr",
            "date": f"{dates}, period, datum, audat, budat, erdat",
            "quantity": f"{_QUANTITY}, order qty, order quantity, units sold, forecast, kwmeng",
        },
        ambiguous=dict.fromkeys(["amount", "sales"], "quantity, price"),
        usual="demand_mean, demand_sd, price and stockout_cost, or date and quantity",
    )


def _like(spec: type[LinkSpec | StageSpec], key: str) -> list[TableColumn]:
    """The columns of one key of another kind of table."""
    columns = layout_of("", [], 0, specs=[spec], usual="").columns
    return [column for column in columns.values() if column.key[0] == key]
