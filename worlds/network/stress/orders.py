"""The orders on every link of a calm run, period by period."""

from typing import Any, NamedTuple

import numpy as np

from ....core.kernels import compiled
from ....core.records import Floats, copied
from ..play import play, played_by
from ..records import NONE
from ..state import Network

_MOST_NUMBERS = 50_000_000


class Orders(NamedTuple):
    """Most links carry the same order in every period, and only the others have a row."""

    usual: Floats  # by link: its order in period 1
    row: Any  # by link: its row among `varying`, or NONE
    varying: Floats  # by row and period
    has_waited: Any  # by link: whether an order on it was ever left unfilled

    def on(self, links: Any) -> Floats:
        """The orders on some links, by link and period."""
        units = np.repeat(self.usual[links][:, None], self.varying.shape[1], axis=1)
        rows = self.row[links]
        units[rows != NONE] = self.varying[rows[rows != NONE]]
        return units


def record_orders(warm: Any, periods: int) -> Orders | None:
    """The orders in the first periods after a warm-up, unless they are too many to keep."""
    count = len(warm.links)
    has_waited = (warm.links["book"]["first"] > 0).astype(np.int64)
    orders = Orders(np.zeros(count), np.full(count, NONE), np.zeros((0, periods)), has_waited)
    played_by(_record, copied(warm), 1, periods, orders)
    varies = np.flatnonzero(orders.row != NONE)
    if len(varies) * periods > _MOST_NUMBERS:
        return None
    if len(varies):  # The first run only found out which links need a row.
        orders.row[varies] = np.arange(len(varies))
        orders = orders._replace(varying=np.zeros((len(varies), periods)))
        played_by(_record, copied(warm), 1, periods, orders)
    return orders


@compiled
def _record(net: Network, first: int, last: int, orders: Orders) -> int:
    usual, varying, rows, has_waited = orders.usual, orders.varying, orders.row, orders.has_waited
    for period in range(first, last + 1):
        if play(net, 0, period, period) == period:
            return period
        for index, link in enumerate(net.links):
            if period == 1:
                usual[index] = link.ordered
            if len(varying) and rows[index] != NONE:
                varying[rows[index], period - 1] = link.ordered
            elif abs(link.ordered - usual[index]) > link.slack / 4.0:
                rows[index] = 0
            has_waited[index] |= link.book.first > 0
    return last + 1
