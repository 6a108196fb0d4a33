"""A warmed-up run that is left alone, and the shocks that branch from it."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ....core.records import blank, copied, integers, records
from ...base.stress import Impact, Shock, Trial
from ..layout import Layout
from ..play import played, with_more_room
from ..records import NONE
from ..state import Closing
from .convergence import compared
from .harm import Harm, Tally
from .search import BISECTING, COUNTING, NO_ROOM, NOT_ASKED, Bench, Border, Progress, search

# Up to this much work, every length of a shock is tried. Past it, longer is taken to be worse.
_MOST_COUNTED = 3e6


class Baseline:
    """One run of a network. At the `reactive` stages a shorter closure can do more harm."""

    def __init__(self, layout: Layout, run: int, horizon: int, reactive: Collection[str]) -> None:
        self._layout, self._run, self._horizon, self._reactive = layout, run, horizon, reactive
        self._warm: Any = played(copied(layout.net), run, range(layout.net.first_period, 1))

    def test(self, shock: Shock, starts: Sequence[int] = (1,), *, survival: bool = False) -> Trial:
        closings = self._closings(shock)
        method = self._method(shock, len(starts)) if survival else NOT_ASKED
        bench = self._searched(self._warm, closings, blank(Border, 0), starts, method)
        return self._trial(bench, np.arange(len(self._warm.stages)))

    def _closings(self, shock: Shock) -> Any:
        layout, rows = self._layout, []
        for closed, duration in shock.closed:
            row = {"duration": duration, "reopen_prob": 1 / duration, "stage": NONE, "link": NONE}
            row |= {"severity": shock.severity, "ships_stock": shock.ships_stock}
            rows += [{**row, "stage": layout.position[name]} for name in closed.stages]
            rows += [{**row, "link": layout.link_to[lane]} for lane in closed.lanes]
        return records(Closing, rows)

    def _method(self, shock: Shock, starts: int) -> int:
        is_reactive = any(
            name in self._reactive for each, _ in shock.closed for name in each.stages
        )
        work = len(self._warm.stages) * starts * self._horizon**2
        return COUNTING if is_reactive or work <= _MOST_COUNTED else BISECTING

    def _searched(
        self, warm: Any, closings: Any, borders: Any, starts: Sequence[int], method: int
    ) -> Any:
        """The bench after a search, which is repeated with more room for as long as it needs it."""
        while True:
            net, twin, rows = copied(warm), copied(warm), len(starts) + 1
            bench: Any = Bench(
                base=copied(warm),
                twin=twin,
                net=net._replace(closings=closings.copy()),
                borders=borders,
                starts=integers(starts),
                durations=closings["duration"].copy(),
                tallies=blank(Tally, rows),
                harms=blank(Harm, rows * len(warm.roles.sellers)),
                progress=blank(Progress, 1),
                run=self._run,
                horizon=self._horizon,
                method=method,
            )
            search(bench, compared(net, twin))
            if bench.progress["status"][0] != NO_ROOM:
                return bench
            warm = with_more_room(warm)

    def _trial(self, bench: Any, positions: Any) -> Trial:
        """`positions` are those that the bench's stages have in the whole network."""
        sellers, stages = bench.net.roles.sellers, bench.net.stages
        harms = bench.harms.reshape(len(bench.tallies), len(sellers))[:-1]
        harms["stage"] = positions[sellers]
        prices = np.where(np.isin(sellers, bench.net.roles.priced), stages["price"][sellers], 0.0)
        margins = np.maximum(0.0, prices - stages["unit_cost"][sellers])
        late, lost = harms["late_units"], harms["lost_units"]
        totals = np.transpose([late.sum(axis=1), late @ prices, lost @ prices, lost @ margins])
        impacts = [
            Impact(start, loss, shortage_cost, *sums, last, settled, own[own["last"] > 0])
            for start, (loss, shortage_cost, _, last, settled), sums, own in zip(
                bench.starts.tolist(), bench.tallies.tolist(), totals.tolist(), harms, strict=False
            )
        ]
        shortest = int(bench.progress["shortest"][0])
        return Trial(impacts, shortest - 1 if shortest <= self._horizon else None)
