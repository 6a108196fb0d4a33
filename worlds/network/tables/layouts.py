"""The tables `nodes` and `links`."""

from functools import cache

from ....core import limits
from ...inputs.grids import folded
from ..specs import DefenderSpec, FirmSpec, LinkSpec
from .columns import TableColumn, TableLayout, layout_of

# Other names that mean the same in any table. A name that may mean something else is not here.
SYNONYMS = {
    "demand_mean": "mean demand, average demand, avg demand, demand avg, demand average",
    "demand_sd": "sd demand, demand std, demand stdev, demand std dev, demand standard deviation",
    "base_stock": "base stock level, order up to, order up to level",
    "processing_time": "process time, production time",
    "holding_cost": "carrying cost",
    "fail_prob": "failure prob, failure probability, fail probability",
    "repair_prob": "repair probability",
    "price": "selling price, sales price",
    "on_hand": "stock on hand, inventory on hand, on hand stock, on hand inventory",
    "cover": "stock cover",
    "min_order": "moq, minimum order, min order qty, min order quantity, minimum order quantity",
    "lead_time": "transit time, transport time",
    "quantity": "qty, qty per, quantity per",
}


@cache
def node_layout() -> TableLayout:
    """`name`, every dotted key of a stage, and the short forms."""
    sure = (
        "name suppliers sourcing processing_time capacity policy initial_stock holding_cost "
        "stockout_cost order_cost disruption price unit_cost relocation demand shortage market "
        "switch_prob service_weight alternate_costs alternate_breaks effort value effort_cost "
        "shortage_cost"
    )
    return layout_of(
        "nodes",
        ["name"],
        limits.AGENTS,
        specs=[FirmSpec, DefenderSpec],
        own=[TableColumn("suppliers", ("suppliers",), "text")],
        synonyms={**SYNONYMS, "name": "node, node name, stage, stage name, node id, id"},
        ambiguous=dict.fromkeys(
            ["stock", "inventory", "stock level", "inventory level"],
            "on_hand, safety_stock, base_stock",
        ),
        usual="demand_mean, demand_sd, on_hand, safety_stock, processing_time and capacity",
        sure_keys=frozenset(sure.split()),
        patterned=_of_a_supplier,
    )


@cache
def link_layout() -> TableLayout:
    """The two ends, and every dotted key of a link."""
    ends = {
        "supplier": "from, source, origin, vendor, seller, upstream, from node, supplier name",
        "customer": "to, target, destination, buyer, downstream, to node, customer name",
    }
    return layout_of(
        "links",
        list(ends),
        limits.LINKS,
        specs=[LinkSpec],
        synonyms=SYNONYMS | ends,
        usual="item, rank, share, quantity, lead_time and premium",
        sure_keys=frozenset([*ends, "item", "rank", "quantity", "lead_time", "premium"]),
    )


def _of_a_supplier(header: str) -> TableColumn | None:
    """A column of nodes such as `suppliers.plant.lead_time`."""
    first, _, rest = header.partition(".")
    supplier, _, key = rest.rpartition(".")
    if folded(first) == "suppliers" and supplier and (link := link_layout().column(key)):
        return link._replace(name=header, key=("suppliers", supplier.strip("\"'"), *link.key))
    return None
