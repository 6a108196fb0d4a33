"""Cuts some stages out of a calm network, as a network that can be run by itself."""

from collections.abc import Collection
from functools import reduce
from operator import getitem
from typing import Any, NamedTuple

import numpy as np

from ....core.records import as_bytes, blank, records, taken
from ....core.sampling import SERIES
from ...disruptions.scheduler import Alarm, Status
from ..batches import Batch
from ..records import NONE, StageState
from ..state import Replay
from .orders import Orders
from .search import Border

# For each table, the fields that name a row of another, and those that bound a stretch of one.
_POINTERS = {
    "stages": {"watches": "stages", "site": "sites", "attacker": "attackers"},
    "items": {"first_choice": "links", "sourcing": "sourcings", "stage": "stages"},
    "links": {"supplier": "stages", "item": "items", "next_choice": "links", "source": "sources"},
    "sourcings": {"item": "items"},
    "sources": {"link": "links"},
    "turns": {"sourcing": "sourcings", "source": "sources"},
}
_BOUNDS = {
    "stages": {"{}_item": "items", "{}_link": "links", "work.{}": "batches"},
    "items": {"transit.{}": "batches"},
    "links": {"book.{}": "batches"},
    "tiers": {"{}": "stages", "sourcings.{}": "sourcings", "rounds.{}": "rounds"},
    "sourcings": {"{}": "sources"},
    "rounds": {"{}": "turns"},
    "sites": {"{}": "sharers"},
    "markets": {"{}": "rivals"},
}
_QUEUES = {"stages": "work", "items": "transit", "links": "book"}
_MEMBERS = ("sellers", "priced", "promisers", "losers", "feeders", "learners", "input_holders")
_MEMBERS += ("rivals", "sharers")
# These change no order, shipment or cost in a calm run.
_IDLE = ("attackers", "targets", "effects", "closings", "defenders", "watchers", "affected")
_KNOWN = {*_POINTERS, *_BOUNDS, *_MEMBERS, *_IDLE, "batches", "memories", "system"}
_KNOWN |= {"pool", "cost_curves"}

# Stands in for a supplier outside the part, which never keeps an order waiting.
_STAND_IN = records(
    StageState,
    [
        {"on_hand": 1e200, "review_period": 1, **dict.fromkeys(_POINTERS["stages"], NONE)}
        | {draw: {"at": NONE} for draw in ("outside_demand", "processing_time")}
    ],
)


class Subnetwork(NamedTuple):
    """Some stages as a network, with the positions that its stages and links have in the whole."""

    net: Any
    borders: Any
    stages: Any
    links: Any


def can_be_cut(net: Any) -> bool:
    """Whether every table that has rows is one that a `Cutter` knows."""
    tables = net._asdict() | net.roles._asdict()
    return all(
        name in _KNOWN or not np.size(rows)
        for name, rows in tables.items()
        if isinstance(rows, np.ndarray)
    )


class Cutter:
    """Cuts parts out of one warmed-up network."""

    def __init__(self, net: Any, orders: Orders) -> None:
        self._net, self._orders = net, orders
        self._tables = {
            k: v for k, v in (net._asdict() | net.roles._asdict()).items() if k in _KNOWN
        }
        self._tables["batches"] = net.batches[: net.batches["earlier"][0] + 1]
        links, items = net.links, net.items
        self._supplier, self._item = links["supplier"].copy(), links["item"].copy()
        self._item_stage, self._item_link = items["stage"].copy(), items["first_choice"].copy()
        self._item_source = np.where(
            self._item_link == NONE, self._item_stage, self._supplier[self._item_link]
        )
        self._owners = {table: self._slots_of(table) for table in _QUEUES}

        # Inputs of one buyer that are ordered alike, from suppliers that never keep it waiting,
        # stay alike whatever happens to the buyer. One of them can stand for all.
        scaled = (
            items["stock_level"],
            items["on_hand"],
            items["transit"]["units"],
            items["called"],
        )
        lead_time = links["lead_time"][self._item_link]
        is_plain = (items["sourcing"] == NONE) & (lead_time["at"] == NONE)
        traits = [self._item_stage, np.where(is_plain, NONE, np.arange(len(items)))]
        traits += [lead_time["mean"], items["offset"], items["is_stocked"]]
        traits += [(units / items["quantity"]).round(7) for units in scaled]
        self._kind = np.unique(np.transpose(traits), axis=0, return_inverse=True)[1].ravel()
        self._holding = items["holding_cost"] * items["quantity"]

    def _slots_of(self, table: str) -> tuple[Any, Any]:
        """The batches in a table's queues, and the row that each belongs to."""
        first = self._tables[table][_QUEUES[table]]["first"]
        slots, rows = [first[first > 0]], [np.flatnonzero(first)]
        while len(slots[-1]):
            later = self._net.batches["later"][slots[-1]]
            slots.append(later[later > 0])
            rows.append(rows[-1][later > 0])
        return np.concatenate(slots), np.concatenate(rows)

    def cut(self, positions: Collection[int]) -> Subnetwork:
        """The part with these stages, and what it needs of their neighbours."""
        inside = np.zeros(len(self._net.stages), bool)
        inside[list(positions)] = True
        items = inside[self._item_stage]
        from_outside = np.flatnonzero(items & ~inside[self._item_source])
        _, first, kind = np.unique(self._kind[from_outside], return_index=True, return_inverse=True)
        inward = from_outside[first]
        items[from_outside], items[inward] = False, True
        kept = self._kept(inside, items, self._item_link[inward])
        rows = {table: np.flatnonzero(mask) for table, mask in kept.items()}
        cut = {table: taken(self._tables[table], at) for table, at in rows.items()}
        stages, links = cut["stages"], cut["links"]

        is_stand_in = ~inside[rows["stages"]]
        own = {name: stages[name][is_stand_in] for name in ("first_link", "last_link", "slack")}
        as_bytes(stages)[is_stand_in] = as_bytes(_STAND_IN)
        for name, values in own.items():
            stages[name][is_stand_in] = values
        at = np.searchsorted(rows["items"], inward)
        cut["items"]["holding_cost"][at] = (
            np.bincount(kind, self._holding[from_outside]) / cut["items"]["quantity"][at]
        )
        had_item = links["item"] != NONE
        _renumber(cut, kept)
        outward = np.flatnonzero(had_item & (links["item"] == NONE))
        crossing = np.append(np.flatnonzero(is_stand_in[links["supplier"]]), outward)
        borders: Any = blank(Border, len(crossing))
        borders["link"], borders["is_inward"] = crossing, np.arange(len(crossing)) < len(inward)
        net = self._network(cut, outward, rows["links"][outward])
        return Subnetwork(net, borders, rows["stages"], rows["links"])

    def _kept(self, inside: Any, items: Any, inward_links: Any) -> dict[str, Any]:
        """For each table, whether each of its rows is in the part."""
        net, tables = self._net, self._tables
        kept = {"stages": inside.copy(), "items": items, "links": inside[self._supplier]}
        kept["stages"][self._supplier[inward_links]] = kept["links"][inward_links] = True
        kept["sourcings"] = items[net.sourcings["item"]]
        kept["sources"] = items[self._item[net.sources["link"]]]
        kept["turns"] = kept["sourcings"][net.turns["sourcing"]]
        kept |= {name: inside[tables[name]] for name in _MEMBERS}
        kept |= {name: np.zeros(len(tables[name]), bool) for name in _IDLE}
        kept["batches"] = np.arange(len(tables["batches"])) == 0
        for table, (slots, owners) in self._owners.items():
            kept["batches"][slots] = (inside if table == "stages" else kept[table])[owners]
        for table in ("tiers", "rounds", "sites", "markets"):
            before = _counts_before(kept[_BOUNDS[table]["{}"]])
            kept[table] = before[tables[table]["last"]] > before[tables[table]["first"]]
        return kept

    def _network(self, cut: dict[str, Any], outward: Any, whole_links: Any) -> Any:
        net, orders = self._net, self._orders
        replays: Any = blank(Replay, len(outward))
        replays["link"], replays["units"]["mean"] = outward, orders.usual[whole_links]
        rows, periods = orders.row[whole_links], orders.varying.shape[1]
        varying = orders.varying[rows[rows != NONE]]
        series = np.hstack([np.tile([SERIES, periods], (len(varying), 1)), varying])
        replays["units"]["at"] = NONE
        replays["units"]["at"][rows != NONE] = len(net.pool) + (periods + 2) * np.arange(
            len(series)
        )

        used = cut.pop("batches")
        batches: Any = blank(Batch, 2 * len(used) + 8 * (len(cut["links"]) + len(cut["stages"])))
        as_bytes(batches)[: len(used)] = as_bytes(used)
        batches["earlier"][0], batches["later"][0] = len(used) - 1, 0
        scheduler = net.scheduler._replace(
            processes=net.scheduler.processes[:0],
            statuses=blank(Status, len(cut["stages"])),
            alarm=blank(Alarm, 1),
        )
        return net._replace(
            **{table: rows for table, rows in cut.items() if table in net._fields},
            roles=net.roles._replace(**{k: v for k, v in cut.items() if k in net.roles._fields}),
            batches=batches,
            scheduler=scheduler,
            replays=replays,
            pool=np.append(net.pool, series) if len(series) else net.pool,
        )


def _counts_before(mask: Any) -> Any:
    counts = np.zeros(len(mask) + 1, np.int64)
    np.cumsum(mask, out=counts[1:])
    return counts


def _renumber(cut: dict[str, Any], kept: dict[str, Any]) -> None:
    """Make each row name the others by their new positions. One that is gone becomes NONE."""
    before = {
        table: _counts_before(mask) for table, mask in kept.items() if table not in _MEMBERS[:-2]
    }
    for table, fields in _POINTERS.items():
        for field, target in fields.items() if len(cut[table]) else ():
            old, counts = cut[table][field], before[target]
            old[:] = np.where(counts[old + 1] > counts[old], counts[old], NONE)
    for table, fields in _BOUNDS.items():
        for field, target in fields.items() if len(cut[table]) else ():
            for end in ("first", "last"):
                old = reduce(getitem, field.format(end).split("."), cut[table])
                old[:] = before[target][old]
    for end in ("earlier", "later"):
        cut["batches"][end][1:] = before["batches"][cut["batches"][end][1:]]
    for table in _MEMBERS:
        cut[table] = before["stages"][cut[table]]
