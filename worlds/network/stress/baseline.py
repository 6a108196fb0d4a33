"""A warmed-up run that is left alone, and the shocks that branch from it."""

import math
import threading
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import count
from typing import Any

import numpy as np

from ....core.kernels import reference
from ....core.records import Floats, blank, copied, integers
from ...base.stress import Impact, Shock, ShockTrial
from ..layout import Layout
from ..play import played, with_more_room
from ..records import NONE
from .harm import Harm, Tally
from .orders import Orders, record_orders
from .parts import Cutter, Subnetwork, can_be_cut
from .reach import ShockReach
from .search import (
    BISECTING,
    COUNTING,
    NO_ROOM,
    NOT_ASKED,
    SPILLED,
    PairedRuns,
    SearchState,
    search,
)
from .warm_run import WarmRun

# Up to this much work, every length of a shock is tried. Past it, longer is taken to be worse.
_MOST_COUNTED = 3e6
_FEWEST_TO_CUT = 100  # stages
_LARGEST_PART = 0.7  # of the stages
_PREPARING = threading.Lock()


class Baseline(WarmRun):
    """One run of a network. At the `reactive` stages a shorter closure can do more harm."""

    def __init__(
        self,
        layout: Layout,
        run: int,
        horizon: int,
        reactive: Collection[str],
        *,
        is_separable: bool = False,
    ) -> None:
        """If it `is_separable`, a large calm network is run only as far as each shock reaches."""
        warm = played(copied(layout.net), run, range(layout.net.first_period, 1))
        super().__init__(layout, warm, run)
        self._horizon, self._reactive = horizon, reactive
        is_large = len(self._warm.stages) >= _FEWEST_TO_CUT
        self._is_known = is_separable
        self._cuts = is_separable and is_large and self._warm.calm and can_be_cut(self._warm)
        self._room = Counter[int]()  # the batches that networks of about a size have needed
        self._orders: Orders | None = None
        self._tools: dict[int, tuple[ShockReach, Cutter] | None] = {}
        used = self._warm.batches[: self._warm.batches["earlier"][0] + 1]
        self._opening = reference(self._warm._replace(batches=used))
        stages = self._warm.stages
        is_priced = np.isin(np.arange(len(stages)), self._warm.roles.priced)
        self._prices = np.where(is_priced, stages["price"], 0.0)
        self._margins = np.maximum(0.0, self._prices - stages["unit_cost"])

    def test(
        self, shock: Shock, starts: Sequence[int] = (1,), *, survival: bool = False
    ) -> ShockTrial:
        closings = self._closings(shock)
        method = self._method(shock, len(starts)) if survival else NOT_ASKED
        if found := self._in_a_part(closings, starts, method):
            part, runs = found
            return self._trial(runs, part.positions())
        runs = self._searched(self._opening, closings, starts, method)
        return self._trial(runs, np.arange(len(self._warm.stages)))

    def around(self, shock: Shock, start: int) -> WarmRun:
        """The run of only those stages that a shock needs, to `follow` it in."""
        if not (found := self._in_a_part(self._closings(shock), [start], NOT_ASKED)):
            return self
        part, _ = found
        layout = part.layout(self.layout)
        return WarmRun(layout, layout.net, self._run)

    def _in_a_part(
        self, closings: Any, starts: Sequence[int], method: int
    ) -> tuple[Subnetwork, PairedRuns] | None:
        """The least part that holds a shock and its runs, unless that is most of the network."""
        if not (self._cuts and (tools := self._cutting_tools(max(starts)))):
            return None
        (reach, cutter), links = tools, self._warm.links
        is_lane = closings["link"] != NONE
        short = {
            *closings["stage"][~is_lane].tolist(),
            *links["supplier"][closings["link"][is_lane]].tolist(),
        }
        ordering: set[int] = set()
        for attempt in count():
            stages = reach.around(short, ordering, attempt)
            if len(stages) > _LARGEST_PART * len(self._warm.stages):
                break
            part = cutter.cut(stages)
            runs = self._searched(part.net, part.own(closings), starts, method)
            if runs.state["status"][0] != SPILLED:
                return part, runs
            borders = runs.net.table("borders")
            ordering.update(borders["buyer"][borders["is_crossed"] & borders["is_inward"]].tolist())
            short.update(borders["buyer"][borders["is_crossed"] > borders["is_inward"]].tolist())
        return None

    def _cutting_tools(self, last_start: int) -> tuple[ShockReach, Cutter] | None:
        """They rest on the orders of the whole run, which are recorded once, if they fit."""
        periods = self._horizon * (1 + math.ceil((last_start - 1) / self._horizon))
        with _PREPARING:
            if periods not in self._tools:
                orders = self._recorded(periods)
                self._tools[periods] = orders and (
                    ShockReach(self._warm, orders.has_waited),
                    Cutter(self._warm, orders),
                )
            return self._tools[periods]

    def orders_on(self, links: Sequence[int], periods: int) -> Floats:
        """The orders on some links together, in each of the first periods."""
        with _PREPARING:
            orders = self._recorded(periods)
        return orders.on(links)[:, :periods].sum(axis=0) if orders else np.zeros(periods)

    def _recorded(self, periods: int) -> Orders | None:
        """The orders of at least that many periods. The caller holds `_PREPARING`."""
        if not self._orders or self._orders.periods < periods:
            self._orders = record_orders(self._warm, periods)
        return self._orders

    def _method(self, shock: Shock, starts: int) -> int:
        work = len(self._warm.stages) * starts * self._horizon**2
        return COUNTING if self._reacts(shock) or work <= _MOST_COUNTED else BISECTING

    def _reacts(self, shock: Shock) -> bool:
        return any(name in self._reactive for each, _ in shock.closed for name in each.stages)

    def _searched(self, opening: Any, closings: Any, starts: Sequence[int], method: int) -> Any:
        """The runs after a search, which is repeated with more room for as long as it needs it."""
        size = opening.length("links") + opening.length("stages")
        while True:
            room = max(2 * opening.length("batches") + 4 * size, self._room[size.bit_length()])
            base = opening.spare({"batches": room}) if max(starts) > 1 else opening
            twin = opening.spare({"batches": room})
            net = opening.spare({"batches": room, "closings": len(closings)})
            search(runs := self._paired((opening, base, twin, net), closings, starts, method))
            if runs.state["status"][0] != NO_ROOM:
                return runs
            self._room[size.bit_length()] = len(with_more_room(net.state()).batches)

    def _paired(self, nets: Any, closings: Any, starts: Sequence[int], method: int) -> Any:
        opening, base, twin, net = nets
        return PairedRuns(
            opening,
            base,
            twin,
            net,
            closings=closings,
            starts=integers(starts),
            tallies=blank(Tally, len(starts) + 1),
            harms=blank(Harm, (len(starts) + 1) * opening.length("sellers")),
            state=blank(SearchState, 1),
            run=self._run,
            horizon=self._horizon,
            method=method,
            is_known=self._is_known,
        )

    def _trial(self, runs: Any, positions: Any) -> ShockTrial:
        """`positions` are those that the stages of the runs have in the whole network."""
        sellers = positions[runs.opening.table("sellers")]
        harms = runs.harms.reshape(len(runs.tallies), len(sellers))[:-1]
        harms["stage"], prices, margins = sellers, self._prices[sellers], self._margins[sellers]
        late, lost = harms["late_units"], harms["lost_units"]
        totals: Any = np.transpose([late.sum(axis=1), late @ prices, lost @ prices, lost @ margins])
        impacts = [
            Impact._make((start, loss, shortage_cost, *sums, last, settled, own[own["last"] > 0]))
            for start, (loss, shortage_cost, _, last, settled), sums, own in zip(
                runs.starts.tolist(), runs.tallies.tolist(), totals.tolist(), harms, strict=False
            )
        ]
        shortest = int(runs.state["shortest"][0])
        return ShockTrial(impacts, shortest - 1 if shortest <= self._horizon else None, positions)
