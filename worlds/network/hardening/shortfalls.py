"""Lays shocks out for `spread`, and finds the cheapest stock that ends their shortfalls."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from ....core import limits
from ....core.records import Floats, blank, integers, records
from ...base.stress import Shock
from ..chain import Chain
from ..layout import Layout
from ..places import Lane
from ..records import NONE
from ..specs import FirmSpec
from ..structure import Input
from .spread import Path, Place, Reached, Spread, follow

# A shortfall is followed for this many times its duration, beyond the longest pipeline.
_MOST_RECOVERY = 10
# Leaving a customer short for a period costs this many times a period of cover everywhere.
_PENALTY = 100.0


class BufferPositions(NamedTuple):
    """Where a network's buffers are."""

    of_stage: Any  # by the stage's row: its buffer, or NONE
    of_item: Any
    prices: Floats  # by buffer: the holding cost of one period of cover


class Shortfalls:
    """A `ShortfallModel` of a network. Its places are the stages, and then the closed lanes."""

    def __init__(
        self,
        chain: Chain,
        layout: Layout,
        calm_stock: Any,
        positions: BufferPositions,
        shocks: Sequence[Shock],
        harm: str,
        horizon: int,
    ) -> None:
        self._chain, self._layout, self._prices = chain, layout, positions.prices
        stages, items = layout.net.stages, layout.net.items
        lanes = sorted({lane for s in shocks for closed, _ in s.closed for lane in closed.lanes})
        self._lanes = {lane: len(stages) + at for at, lane in enumerate(lanes)}
        self._feeds = {
            (supplier, name): (int(stages["first_item"][at]) + index, item)
            for name, at in layout.position.items()
            for index, item in enumerate(chain.inputs[name])
            for supplier in item.links
        }
        lowest = calm_stock.stages["lowest_later"]
        rows = [self._place(name, lowest[at], harm) for name, at in layout.position.items()]
        places: Any = records(Place, [*rows, *({"catching_up": math.inf} for _ in lanes)])
        self._sells = np.isin(np.arange(len(places)), layout.net.roles.sellers)
        flows = stages["volume"][items["stage"]] * items["quantity"]
        self._spare = (
            places["spare"].copy(),
            calm_stock.inputs["lowest_later"] / np.where(flows, flows, np.inf),
        )
        self._buffers = (
            np.append(positions.of_stage, [NONE] * len(lanes)).astype(int),
            positions.of_item,
        )

        reached, paths, starts = [], [], [0]
        for shock in shocks:
            self._add(shock, reached, paths)
            starts.append(len(reached))
        longest = max((time for shock in shocks for _, time in shock.closed), default=0)
        room = (
            max(np.diff(starts), default=0),
            min(horizon, _MOST_RECOVERY * longest + chain.settling_time()),
        )
        path_rows: Any = np.array(paths, np.asarray(blank(Path, 0)).dtype)
        self._spread: Any = Spread(
            places,
            self._spare[1].copy(),
            records(Reached, reached),
            path_rows,
            integers(starts),
            np.zeros(room),
            np.zeros(room, np.int64),
            np.zeros(room),
        )
        # The shock of each reached place, and the reached place that each path leads into.
        self._shock = np.repeat(np.arange(len(shocks)), np.diff(starts))
        counts = self._spread.reached["last_path"] - self._spread.reached["first_path"]
        self._end = np.repeat(np.arange(len(reached)), counts)
        self.is_faithful = bool(
            all(map(chain.is_steady, chain.stages))
            and all(len(item.links) == 1 for _, item in self._feeds.values())
            and not len(layout.net.sites)
            and not (len(layout.net.roles.losers) or len(layout.net.roles.learners))
            and not places["late_harm"].any()
            and lowest.min() > -stages["slack"].max()
        )

    def harms(self, cover: Floats, strength: Floats) -> tuple[Floats, Any]:
        spread, harms, added = self._spread, np.zeros(len(strength)), np.append(cover, 0.0)
        spread.places["spare"] = self._spare[0] + added[self._buffers[0]]
        spread.spare_inputs[:] = self._spare[1] + added[self._buffers[1]]
        follow(spread, strength, harms)
        gains = np.append(spread.reached["gain"], spread.paths["gain"])
        buffers = np.append(
            self._buffers[0][spread.reached["place"]], self._buffers[1][spread.paths["item"]]
        )
        kept = (gains > 0) & (buffers != NONE)
        where = np.append(self._shock, self._shock[self._end])[kept], buffers[kept]
        return harms, sparse.csr_array((-gains[kept], where), shape=(len(harms), len(cover)))

    def full_cover(self, strength: Floats) -> Floats:
        """A linear program. Beside the cover, it finds each place's deepest shortfall."""
        places, reached, paths = self._spread.places, self._spread.reached, self._spread.paths
        buffers, power = len(self._prices), strength[self._shock]
        depth = power * reached["duration"]
        least = np.zeros(len(places))
        np.maximum.at(least, reached["place"], depth * reached["locked"])

        # Each row: a place's shortfall and stocks make up for a fixed depth, or for its source's.
        sources = reached["place"][self._spread.starts[self._shock[self._end]] + paths["source"]]
        is_fixed, own = paths["most"] < limits.PERIODS, np.flatnonzero(depth)
        fixed = np.where(is_fixed, power[self._end] * paths["share"] * paths["most"], 0.0)
        ways = [reached["place"][self._end], paths["item"], sources, paths["share"] * ~is_fixed]
        none = np.full(len(own), NONE)
        outages = [reached["place"][own], none, 0 * own, 0 * own, (depth * reached["loss"])[own]]
        rows = np.vstack(
            [np.transpose([*ways, fixed])[power[self._end] > 0], np.transpose(outages)]
        )
        if not (len(rows) and buffers):
            return np.zeros(buffers)
        *names, shares, fixed = np.unique(rows, axis=0).T
        ends, items, sources = np.array(names, int)
        spare = self._spare[0][ends] + np.append(self._spare[1], 0.0)[items]
        columns = np.concatenate(
            [
                self._buffers[0][ends],
                np.append(self._buffers[1], NONE)[items],
                buffers + ends,
                buffers + sources,
            ]
        )
        values = np.append(np.full(3 * len(ends), -1.0), shares)
        kept, numbers = columns != NONE, np.tile(np.arange(len(ends)), 4)
        shape = len(ends), buffers + len(places)
        is_harmed = places["waiting_harm"] + places["late_harm"] + places["lost_harm"] > 0
        solution = linprog(
            # Prices span many powers of ten, and the solver would overlook the least of them.
            1e4
            * np.append(
                self._prices / self._prices.sum() + 1e-9, _PENALTY * (is_harmed & self._sells)
            ),
            A_ub=sparse.csr_array((values[kept], (numbers[kept], columns[kept])), shape=shape),
            b_ub=spare - fixed,
            bounds=np.column_stack(
                [np.append(np.zeros(buffers), least), np.full(shape[1], np.inf)]
            ),
        )
        return np.maximum(0.0, solution.x[:buffers]) if solution.success else np.zeros(buffers)

    def _place(self, name: str, lowest: float, harm: str) -> dict[str, float]:
        chain, stage, flow = self._chain, self._chain.stages[name], self._chain.mean_demand[name]
        if not flow:
            return {"catching_up": math.inf}
        demand = stage.outside_demand()
        sold = demand.expectation() if demand else 0.0
        row = {"spare": max(0.0, lowest) / flow, "catching_up": max(0, chain.rate(name) / flow - 1)}
        waits, price = (0 if demand else None), 0.0
        if isinstance(stage, FirmSpec):
            waits, price = stage.waits(), stage.price
            row["spare"] += (stage.promised_time or 0) * (not chain.customers[name])
        if harm != "shortage_cost":
            once = sold * (price if harm == "revenue_at_risk" else 1.0)
            return row | {"late_harm" if waits is None else "lost_harm": once}
        cost = stage.shortage_price()
        if waits is None:
            return row | {"waiting_harm": cost * flow}
        return row | {"waiting_harm": cost * (flow - sold), "lost_harm": cost * sold * (waits + 1)}

    def _add(self, shock: Shock, reached: list[Any], paths: list[Any]) -> None:
        """Append the places that a shock reaches, and the paths between them."""
        chain, position = self._chain, self._layout.position
        durations: dict[str | Lane, int] = {}
        for closed, duration in shock.closed:
            for each in (*closed.stages, *closed.lanes):
                durations[each] = max(duration, durations.get(each, 0))
        rows: dict[str | Lane, int] = {}
        into: dict[str, list[str | Lane]] = {n: [] for n in durations if isinstance(n, str)}
        for lane in (each for each in durations if isinstance(each, tuple)):
            rows[lane] = len(rows)
            into.setdefault(lane[1], []).append(lane)
            own = {"place": self._lanes[lane], "duration": durations[lane], "loss": shock.severity}
            reached.append({**own, "first_path": len(paths), "last_path": len(paths)})
        names = list(into)
        for name in names:
            for customer in chain.customers[name]:
                if customer not in into:
                    names.append(customer)
                into.setdefault(customer, []).append(name)
        for name in sorted(names, key=position.__getitem__, reverse=True):
            rows[name], first = len(rows), len(paths)
            time = chain.stages[name].processing_time.expectation()
            for source in into[name]:
                supplier = source if isinstance(source, str) else source[0]
                row, item = self._feeds[supplier, name]
                lag = round(time + item.links[supplier].lead_time.expectation())
                is_seen = source in durations or bool(chain.reroutes[name])
                for share, most in self._ways(item, supplier, name, rows, is_seen):
                    paths.append((rows[source], row, lag, share, most, 0.0))
            own = {"place": position[name], "first_path": first, "last_path": len(paths)}
            if name in durations:
                own |= {"duration": durations[name], **self._outage(name, shock, math.ceil(time))}
            reached.append(own)

    def _outage(self, name: str, shock: Shock, time: int) -> dict[str, Any]:
        if shock.severity == 1:
            return {"loss": 1.0, "restart": time, "locked": not shock.ships_stock}
        rate, flow = self._chain.rate(name), self._chain.mean_demand[name]
        left = (1 - shock.severity) * (rate / flow if flow and rate < math.inf else 1.0)
        return {"loss": max(0.0, 1 - left), "delay": time}

    def _ways(
        self, item: Input, supplier: str, buyer: str, hit: dict[Any, int], is_seen: bool
    ) -> Iterator[tuple[float, float]]:
        """The shares of an input that a source's shortfall holds up, each with for how long."""
        if len(item.links) == 1:
            yield 1.0, limits.PERIODS
            return
        if supplier not in item.shares:
            return
        chain = self._chain
        others = [name for name in item.links if name not in hit and (name, buyer) not in hit]
        share = math.fsum(part for name, part in item.shares.items() if name not in others)
        flow = item.quantity * chain.mean_demand[buyer]
        if not (others and is_seen and flow):
            yield share, limits.PERIODS
            return
        room = sum(max(0.0, chain.rate(name) - chain.mean_demand[name]) for name in others) / flow
        if room < share:
            yield share - room, limits.PERIODS
        times = {name: link.lead_time.expectation() for name, link in item.links.items()}
        soonest = min(
            times[name]
            + (item.links[name].activation_time or 0)
            + chain.pipelines[name].making_time
            for name in others
        )
        # A little is left even of a switch that takes no time, for a fit to scale.
        yield share, max(soonest - times[supplier], 0.5)
