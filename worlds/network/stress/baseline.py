"""A warmed-up run that is left alone, and the shocks that branch from it."""

import math
import threading
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np

from ....core.records import Floats, blank, copied, integers, records
from ...base.stress import Impact, Shock, ShockTrial
from ..layout import Layout
from ..play import played, with_more_room
from ..records import NONE
from ..state import Closing
from .convergence import compared
from .harm import Harm, Tally
from .orders import Orders, record_orders
from .parts import Cutter, can_be_cut
from .reach import ShockReach
from .search import (
    BISECTING,
    COUNTING,
    NO_ROOM,
    NOT_ASKED,
    SPILLED,
    Bench,
    Border,
    Progress,
    search,
)

# Up to this much work, every length of a shock is tried. Past it, longer is taken to be worse.
_MOST_COUNTED = 3e6
_FEWEST_TO_CUT = 100  # stages
_LARGEST_PART = 0.7  # of the stages
_PREPARING = threading.Lock()
# Threads that both make many small numpy calls lose more by passing the GIL than they gain.
_CUTTING = threading.Lock()


class Baseline:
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
        self._layout, self._run, self._horizon, self._reactive = layout, run, horizon, reactive
        self._warm: Any = played(copied(layout.net), run, range(layout.net.first_period, 1))
        is_large = len(self._warm.stages) >= _FEWEST_TO_CUT
        self._is_known = is_separable
        self._cuts = is_separable and is_large and self._warm.calm and can_be_cut(self._warm)
        self._room: dict[int, int] = {}  # the batches that networks of about a size have needed
        self._orders: Orders | None = None
        self._tools: dict[int, tuple[ShockReach, Cutter] | None] = {}

    def test(
        self, shock: Shock, starts: Sequence[int] = (1,), *, survival: bool = False
    ) -> ShockTrial:
        closings = self._closings(shock)
        method = self._method(shock, len(starts)) if survival else NOT_ASKED
        if self._cuts and (trial := self._in_a_part(closings, starts, method)):
            return trial
        bench = self._searched(self._warm, closings, blank(Border, 0), starts, method)
        return self._trial(bench, np.arange(len(self._warm.stages)))

    def follow(self, shock: Shock, periods: range) -> Iterator[Any]:
        """The network after each of some periods, with a shock from the first of them."""
        closings = self._closings(shock)
        closings["start"] = periods.start
        net = played(copied(self._warm), self._run, range(1, periods.start))
        net = net._replace(closings=closings)
        for period in periods:
            yield (net := played(net, self._run, range(period, period + 1)))

    def _in_a_part(self, closings: Any, starts: Sequence[int], method: int) -> ShockTrial | None:
        """The trial in the least part that holds the shock, unless that is most of the network."""
        if not (tools := self._cutting_tools(max(starts))):
            return None
        (reach, cutter), links, items = tools, self._warm.links, self._warm.items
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
            with _CUTTING:
                part, own = cutter.cut(stages), closings.copy()
            own["link"][is_lane] = np.searchsorted(part.links, own["link"][is_lane])
            own["stage"][~is_lane] = np.searchsorted(part.stages, own["stage"][~is_lane])
            bench = self._searched(part.net, own, part.borders, starts, method)
            if bench.progress["status"][0] != SPILLED:
                return self._trial(bench, part.stages)
            crossed = part.borders[part.borders["is_crossed"]]
            buyers = items["stage"][links["item"][part.links[crossed["link"]]]]
            ordering.update(buyers[crossed["is_inward"]].tolist())
            short.update(buyers[~crossed["is_inward"]].tolist())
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
        if not self._orders or self._orders.varying.shape[1] < periods:
            self._orders = record_orders(self._warm, periods)
        return self._orders

    def _closings(self, shock: Shock) -> Any:
        layout, rows = self._layout, []
        for closed, duration in shock.closed:
            row = {"duration": duration, "reopen_prob": 1 / duration, "stage": NONE, "link": NONE}
            row |= {"severity": shock.severity, "ships_stock": shock.ships_stock}
            rows += [{**row, "stage": layout.position[name]} for name in closed.stages]
            rows += [{**row, "link": layout.link_to[lane]} for lane in closed.lanes]
        return records(Closing, rows)

    def _method(self, shock: Shock, starts: int) -> int:
        work = len(self._warm.stages) * starts * self._horizon**2
        return COUNTING if self._reacts(shock) or work <= _MOST_COUNTED else BISECTING

    def _reacts(self, shock: Shock) -> bool:
        return any(name in self._reactive for each, _ in shock.closed for name in each.stages)

    def _searched(
        self, warm: Any, closings: Any, borders: Any, starts: Sequence[int], method: int
    ) -> Any:
        """The bench after a search, which is repeated with more room for as long as it needs it."""
        scale = len(warm.links).bit_length()
        while len(warm.batches) < self._room.get(scale, 0):
            warm = with_more_room(warm)
        while True:
            with _CUTTING:
                bench = self._bench(warm, closings, borders, starts, method)
            search(bench, compared(bench.net, bench.twin))
            if bench.progress["status"][0] != NO_ROOM:
                return bench
            warm = with_more_room(warm)
            self._room[scale] = len(warm.batches)

    def _bench(
        self, warm: Any, closings: Any, borders: Any, starts: Sequence[int], method: int
    ) -> Any:
        net, twin, rows = copied(warm), copied(warm), len(starts) + 1
        return Bench(
            base=copied(warm) if max(starts) > 1 else warm,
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
            is_timeless=self._is_known and _is_timeless(warm),
        )

    def _trial(self, bench: Any, positions: Any) -> ShockTrial:
        """`positions` are those that the bench's stages have in the whole network."""
        sellers, stages = bench.net.roles.sellers, bench.net.stages
        harms = bench.harms.reshape(len(bench.tallies), len(sellers))[:-1]
        harms["stage"] = positions[sellers]
        prices = np.where(np.isin(sellers, bench.net.roles.priced), stages["price"][sellers], 0.0)
        margins = np.maximum(0.0, prices - stages["unit_cost"][sellers])
        late, lost = harms["late_units"], harms["lost_units"]
        totals: Any = np.transpose([late.sum(axis=1), late @ prices, lost @ prices, lost @ margins])
        impacts = [
            Impact._make((start, loss, shortage_cost, *sums, last, settled, own[own["last"] > 0]))
            for start, (loss, shortage_cost, _, last, settled), sums, own in zip(
                bench.starts.tolist(), bench.tallies.tolist(), totals.tolist(), harms, strict=False
            )
        ]
        shortest = int(bench.progress["shortest"][0])
        return ShockTrial(impacts, shortest - 1 if shortest <= self._horizon else None, positions)


def _is_timeless(net: Any) -> bool:
    """Whether nothing in a run depends on which period it is."""
    stages = net.stages
    draws = (
        stages["outside_demand"],
        stages["processing_time"],
        net.links["lead_time"],
        net.replays["units"],
    )
    is_fixed = all((each["at"] == NONE).all() for each in draws)
    return bool(
        net.calm and is_fixed and (stages["review_period"] == 1).all() and not len(net.memories)
    )
