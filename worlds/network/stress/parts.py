"""Cuts some stages out of a calm network, as a network that can be run by itself."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from ....core.kernels import reference
from ....core.records import blank, rebuilt, records
from ...disruptions.scheduler import Alarm, Status
from ..layout import Layout
from ..records import NONE, StageState
from ..state import Border
from .cutting import KNOWN_TABLES, TABLE_GETTERS, TABLES, Cut, fill, mark
from .orders import Orders

_STAND_IN = records(
    StageState,
    [
        {"on_hand": 1e200, "review_period": 1, "watches": NONE, "site": NONE, "attacker": NONE}
        | {draw: {"at": NONE} for draw in ("outside_demand", "processing_time")}
    ],
)


class Subnetwork(NamedTuple):
    """Some stages as a network, for kernels to read."""

    net: Any  # a `Reference`
    marks: Any  # see `cutting.py`

    def positions(self) -> Any:
        """Where its stages are in the whole."""
        marks = self.marks.table("stages")
        return (marks[1:] > marks[:-1]).nonzero()[0]

    def layout(self, whole: Layout) -> Layout:
        """The part as a network of arrays, with the stages and the lanes that it has."""

        def own(table: str, places: dict[Any, int]) -> dict[Any, int]:
            marks = self.marks.table(table).tolist()
            return {key: marks[at] for key, at in places.items() if marks[at + 1] > marks[at]}

        return Layout(self.net.state(), own("stages", whole.position), own("links", whole.link_to))

    def own(self, closings: Any) -> Any:
        """Some closings, with the positions that their stages and links have in the part."""
        closings = closings.copy()
        for field in ("stage", "link"):
            if (is_set := closings[field] != NONE).any():
                closings[field][is_set] = self.marks.table(f"{field}s")[closings[field][is_set]]
        return closings


def can_be_cut(net: Any) -> bool:
    """Whether every table that has rows is one that a `Cutter` knows."""
    return all(name in KNOWN_TABLES or not len(rows) for name, rows in _tables(net).items())


class Cutter:
    """Cuts parts out of one warmed-up network. Several threads may use it at once."""

    def __init__(self, net: Any, orders: Orders) -> None:
        links, items = net.links, net.items
        borders: Any = blank(Border, len(links))
        borders["link"], borders["units"] = np.arange(len(links)), orders.draws
        is_inner = links["item"] != NONE
        borders["buyer"] = np.where(is_inner, items["stage"][links["item"]], links["supplier"])
        scheduler = net.scheduler._replace(
            statuses=blank(Status, len(net.stages)), alarm=blank(Alarm, 1)
        )
        net = net._replace(borders=borders, scheduler=scheduler, pool=orders.pool)
        self._whole, self._no_marks = reference(net), reference(_without_rows(net))
        self._lengths = {name: len(rows) + 1 for name, rows in _tables(net).items()}
        self._lengths["batches"] = 1  # They are not marked, but copied queue by queue.
        self._kinds = _kinds(net)
        self._kind_count = int(self._kinds.max()) + 1

    def cut(self, positions: Collection[int]) -> Subnetwork:
        """The part with these stages, and what it needs of their neighbours."""
        is_inside = np.zeros(self._whole.length("stages"), np.int64)
        is_inside[list(positions)] = True
        marks, lengths = self._no_marks.spare(self._lengths), np.zeros(len(TABLES), np.int64)
        totals: Any = np.zeros(self._kind_count, np.int64), np.zeros(self._kind_count)
        inputs: Any = (self._whole, marks, is_inside, _STAND_IN, self._kinds, *totals, lengths)
        mark(cut := reference(Cut(*inputs)))
        fill(cut, part := self._whole.spare(dict(zip(TABLES, lengths.tolist(), strict=True))))
        return Subnetwork(part, marks)


def _tables(net: Any) -> dict[str, Any]:
    return {name: table(net) for name, table in zip(TABLES, TABLE_GETTERS, strict=True)}


def _without_rows(state: Any) -> Any:
    """A network whose tables are of whole numbers, and empty."""

    def emptied(name: str, value: Any) -> Any:
        if isinstance(value, tuple):
            return _without_rows(value)
        return np.zeros(0, np.int64) if name in TABLES else value

    return rebuilt(state, emptied)


def _kinds(net: Any) -> Any:
    """A number for each item, which it shares with those that it can stand for.

    Inputs of one buyer that are ordered alike, from suppliers that never keep it waiting, stay
    alike whatever happens to the buyer.
    """
    items = net.items
    scaled = (items["stock_level"], items["on_hand"], items["transit"]["units"], items["called"])
    lead_time = net.links["lead_time"][items["first_choice"]]
    is_plain = (items["sourcing"] == NONE) & (lead_time["at"] == NONE)
    traits = [items["stage"], np.where(is_plain, NONE, np.arange(len(items)))]
    traits += [lead_time["mean"], items["offset"], items["is_stocked"]]
    traits += [(units / items["quantity"]).round(7) for units in scaled]
    return np.unique(np.transpose(traits), axis=0, return_inverse=True)[1].ravel().astype(np.int64)
