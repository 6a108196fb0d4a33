"""What each column of the tables means, for the sheet that explains a workbook."""

from collections.abc import Iterator

from ...inputs.grids import folded
from ...inputs.specs import Spec
from ..place_specs import SiteSpec
from ..specs import FirmSpec, LinkSpec, StageSpec
from .columns import TableLayout
from .layouts import link_layout, node_layout
from .planning.layouts import planning_layouts

_SPECS: dict[str, type[Spec]] = {"sites": SiteSpec, "stock": StageSpec}
_SPECS |= {"nodes": FirmSpec, "demand": FirmSpec}
_SPECS |= dict.fromkeys(["links", "bom", "sources"], LinkSpec)
# The table where the further columns of another are at home, and are explained.
_ALSO_IN = {"bom": "sources", "demand": "stock"}
# The columns that are no key of a scenario, or that mean more in one table.
_OWN = {
    "name": "The name of a stage.",
    "site": "The place where the part is.",
    "part": "A part's name or number. Format the column as text to keep zeros, as in 000123.",
    "supplier": "The stage that supplies.",
    "customer": "The stage that is supplied.",
    "component": "A part that goes into it, at the site where it is made.",
    "date": "The day of an order, if the table has a row for each order in place of means.",
    "demand_mean": "What outside customers ask for in a period, on average.",
    "demand_sd": "The standard deviation of a period's demand. Without it, demand is constant.",
    "base_stock": "The level up to which it orders, counting all that is on its way.",
    "fail_prob": "The chance that an outage starts, in each period without one.",
    "repair_prob": "The chance that an outage ends, in each period of one.",
    "sites.site": "A plant, a warehouse or a vendor.",
    "stock.lead_time": "That of each source that states none, or else the time to make the part.",
    "bom.quantity": "Units of the component that go into one unit of the part.",
    "bom.part": "The part that is made.",
    "bom.site": "The one site for which the row holds. If it is empty, the row holds for all.",
    "sources.supplier": "The vendor, or another site of yours. Rows of one part are alternatives.",
    "sources.site": "The site that gets the part.",
    "sources.unit_cost": "The purchase price, for a part that has no unit_cost in stock.",
    "demand.site": "The site that sells the part.",
    "demand.quantity": "The units of an order, beside its date.",
}


def column_meanings(table: str, headers: list[str]) -> Iterator[tuple[str, str, str]]:
    """Columns of a table, each with how much it is needed and what it means.

    They are its `headers`, and then the other columns that have an explanation.
    """
    layout = {"nodes": node_layout(), "links": link_layout(), **planning_layouts()}[table]
    shared = planning_layouts()[_ALSO_IN[table]].columns if table in _ALSO_IN else {}
    names = [c.name for c in layout.columns.values() if "." not in c.name]
    names = [n for n in names if folded(n) not in shared or f"{table}.{n}" in _OWN]
    for name in dict.fromkeys([*headers, *names]):
        if (meaning := _meaning(layout, name)) or name in headers:
            need = "in use" if name in headers else "may be added"
            yield name, "required" if name in layout.required else need, meaning


def _meaning(layout: TableLayout, name: str) -> str:
    if own := _OWN.get(f"{layout.sheet}.{name}") or _OWN.get(name):
        return own
    column = layout.columns[folded(name)]
    field = _SPECS[layout.sheet].model_fields.get(column.key[0])
    return " ".join(((field and field.description) or "").replace("`", "").split())
