"""A run whose warm-up is over, in which a shock can be followed period by period."""

from collections.abc import Iterator
from typing import Any

from ....core.records import copied, records
from ...base.stress import Shock
from ..layout import Layout
from ..play import played
from ..records import NONE
from ..state import Closing


class WarmRun:
    """`warm` is the layout's network after the warm-up, and `run` the key of its draws."""

    def __init__(self, layout: Layout, warm: Any, run: int) -> None:
        self.layout, self._warm, self._run = layout, warm, run

    def follow(self, shock: Shock, periods: range) -> Iterator[Any]:
        """The network after each of some periods, with a shock from the first of them."""
        closings = self._closings(shock)
        closings["start"] = periods.start
        net = played(copied(self._warm), self._run, range(1, periods.start))
        net = net._replace(closings=closings)
        for period in periods:
            yield (net := played(net, self._run, range(period, period + 1)))

    def _closings(self, shock: Shock) -> Any:
        layout, rows = self.layout, []
        for closed, duration in shock.closed:
            row = {"duration": duration, "reopen_prob": 1 / duration, "stage": NONE, "link": NONE}
            row |= {"severity": shock.severity, "ships_stock": shock.ships_stock}
            rows += [{**row, "stage": layout.position[name]} for name in closed.stages]
            rows += [{**row, "link": layout.link_to[lane]} for lane in closed.lanes]
        return records(Closing, rows)
