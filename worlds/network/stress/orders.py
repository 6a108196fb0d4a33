"""The orders on every link of a calm run, period by period."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ....core.kernels import kernel
from ....core.records import Floats, blank, copied
from ....core.sampling import SERIES
from ..play import play, played_by
from ..records import NONE, Draw
from ..state import Network

_MOST_NUMBERS = 50_000_000
_VARIES = 0  # marks a link that needs a series


class Orders(NamedTuple):
    """Most links carry the same order in every period, and only the others have a series."""

    draws: Any  # by link: its order in period 1, and the place of its series in the pool
    pool: Floats  # the network's own, and then those series
    periods: int
    has_waited: Any  # by link: whether an order on it was ever left unfilled

    def on(self, links: Sequence[int]) -> Floats:
        """The orders on some links, by link and period."""
        rows = [
            np.full(self.periods, usual) if at == NONE else self.pool[at + 2 :][: self.periods]
            for usual, at, _ in self.draws[links].tolist()
        ]
        return np.reshape(rows, (-1, self.periods))


def record_orders(warm: Any, periods: int) -> Orders | None:
    """The orders in the first periods after a warm-up, unless they are too many to keep."""
    draws: Any = blank(Draw, len(warm.links))
    draws["at"], has_waited = NONE, (warm.links["book"]["first"] > 0).astype(np.int64)
    orders = Orders(draws, warm.pool, periods, has_waited)
    played_by(_record, copied(warm), 1, periods, orders, False)
    varies = np.flatnonzero(draws["at"] == _VARIES)
    if len(varies) * periods > _MOST_NUMBERS:
        return None
    if len(varies):  # The first run only found out which links need a series.
        starts = draws["at"][varies] = len(warm.pool) + (periods + 2) * np.arange(len(varies))
        pool = np.pad(warm.pool, (0, (periods + 2) * len(varies)))
        pool[starts], pool[starts + 1] = SERIES, periods
        orders = orders._replace(pool=pool)
        played_by(_record, copied(warm), 1, periods, orders, True)
    return orders


@kernel
def _record(net: Network, first: int, last: int, orders: Orders, has_series: bool) -> int:
    for period in range(first, last + 1):
        if play(net, 0, period, period) == period:
            return period
        for index, link in enumerate(net.links):
            draw = orders.draws[index]
            if period == 1:
                draw.mean = link.ordered
            if has_series and draw.at != NONE:
                orders.pool[draw.at + 1 + period] = link.ordered
            elif abs(link.ordered - draw.mean) > link.slack / 4.0:
                draw.at = _VARIES
            orders.has_waited[index] |= link.book.first > 0
    return last + 1
