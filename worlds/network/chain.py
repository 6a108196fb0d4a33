"""A network in its steady state: what each stage can make, and how long its supply takes."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from ..disruptions.kinds import Exposure
from ..disruptions.threat import Threat
from ..inputs.distributions import Series
from .place_specs import SiteSpec
from .places import Lane
from .policies import Levels, Situation
from .specs import FirmSpec, StageSpec
from .structure import Input, Structure

# Loads and times within this share of a bound are taken as at the bound.
ROUNDING = 1e-9
_LONGEST_WAIT = 1000.0  # that a warm-up allows for, in periods


class Pipeline(NamedTuple):
    """The mean periods that a stage's supply takes."""

    input_times: list[float]  # from an order to its arrival, with any wait at the supplier
    making_time: float  # from an order until it is made, if the stage has no finished stock
    wait: float  # what its own customers wait, since its level is too low for that
    straggling: float  # how much longer than its input's mean time the slowest share takes

    @property
    def slowest_input(self) -> float:
        return max(self.input_times, default=0.0)


class Chain(Structure):
    """A structure, with the capacities, costs and times of its stages."""

    def __init__(
        self,
        stages: Mapping[str, StageSpec],
        sites: Mapping[str, SiteSpec],
        exposures: Sequence[Exposure],
        holding_rate: float,
        reroute: bool | None,
        allocation: str,
    ) -> None:
        """`holding_rate` is for one period."""
        super().__init__(stages)
        self.sites, self.exposures, self._allocation = sites, exposures, allocation
        self.threats = {
            name: exposure.disruption
            for exposure in reversed(exposures)
            if isinstance(exposure.disruption, Threat)
            for name in exposure.hits
        }
        self.holding_costs = {
            name: stage.holding_cost
            if "holding_cost" in stage.model_fields_set
            else holding_rate * stage.unit_cost
            for name, stage in stages.items()
        }
        self.reroutes = {n: reroute if s.reroute is None else s.reroute for n, s in stages.items()}

        # The stages that draw on each site's shared capacity, with what a unit takes of it.
        self.sharing: dict[str, dict[str, float]] = {}
        for name, stage in stages.items():
            site = stage.site or name
            use = 1.0 if stage.capacity_use is None else stage.capacity_use
            if use and site in sites and sites[site].capacity is not None:
                self.sharing.setdefault(site, {})[name] = use

    @cached_property
    def site_loads(self) -> dict[str, float]:
        """The mean demand on each shared capacity."""
        return {
            site: math.fsum(use * self.mean_demand[name] for name, use in uses.items())
            for site, uses in self.sharing.items()
        }

    def rate(self, name: str) -> float:
        """What a stage can start in a period for good: its capacity, or its part of its site's."""
        stage = self.stages[name]
        rate, site = math.inf if stage.capacity is None else stage.capacity, stage.site or name
        if name in self.sharing.get(site, ()) and self.site_loads[site]:
            part = self.mean_demand[name] / self.site_loads[site]
            rate = min(rate, part * (self.sites[site].capacity or 0))
        return rate

    def usual_rate(self, name: str) -> float:
        """What a partial outage takes a share of: its `rate`, or else its mean demand."""
        stage, rate, demand = self.stages[name], self.rate(name), self.mean_demand[name]
        site = stage.site or name
        if not demand and name in self.sharing.get(site, ()):  # A backup has no part of its own.
            whole = (self.sites[site].capacity or 0) / self.sharing[site][name]
            return whole if stage.capacity is None else min(whole, stage.capacity)
        return rate if rate < math.inf else demand

    def is_overloaded(self, name: str) -> bool:
        """Whether a stage cannot keep up with its mean demand."""
        return self.rate(name) < self.mean_demand[name] * (1 - ROUNDING)

    def situation(self, name: str) -> Situation:
        """What a stage's policy may know."""
        stage = self.stages[name]
        own = stage.processing_time.expectation()
        times = {
            source: self.stages[source].processing_time.expectation()
            + link.lead_time.expectation()
            + own
            for source, link in stage.suppliers.items()
        }
        lead_time = own + max((self._mean_time(item, {}) for item in self.inputs[name]), default=0)
        costs = self.holding_costs[name], stage.shortage_price()
        return Situation(self.mean_demand.get(name, 0), *costs, times, self.threats, lead_time)

    @cached_property
    def stated_levels(self) -> dict[str, Levels]:
        """The policy in numbers, of each stage that derives none."""
        return {
            name: stage.policy.levels_in(self.situation(name))
            for name, stage in self.stages.items()
            if not stage.derives_level()
        }

    @cached_property
    def pipelines(self) -> dict[str, Pipeline]:
        """Each stage's pipeline, if all the customers of a short stage wait alike."""
        return self.pipelines_with({})

    def pipelines_with(self, measured: Mapping[Lane, float]) -> dict[str, Pipeline]:
        """Each stage's pipeline, with the waits that were measured on some links."""
        found: dict[str, Pipeline] = {}
        for name in reversed(self.downstream_first):
            stage, items = self.stages[name], self.inputs[name]
            waits = {s: measured.get((s, name), found[s].wait) for s in stage.suppliers}
            times = [self._input_time(name, item, waits, found) for item in items]
            own = stage.processing_time.expectation()
            unstocked = [t for t, item in zip(times, items, strict=True) if not item.is_stocked]
            making_time, wait = own + max(unstocked, default=0), 0.0
            if levels := self.stated_levels.get(name):
                demand, position = self.mean_demand[name], (levels.level + levels.reorder_point) / 2
                cover = position / demand if demand else math.inf if position > 0 else 0.0
                wait = max(0.0, making_time + ((stage.review_period or 1) - 1) / 2 - cover)
            straggling = max((self._straggling(item, waits) for item in items), default=0.0)
            found[name] = Pipeline(times, making_time, wait if wait > ROUNDING else 0.0, straggling)
        return found

    def _input_time(
        self, buyer: str, item: Input, waits: Mapping[str, float], found: Mapping[str, Pipeline]
    ) -> float:
        if len(item.links) > 1 and any(map(self.is_overloaded, item.shares)):
            # The overflow is there for good, and comes by the slowest way, a period late at most.
            ways = (k.lead_time.expectation() + found[s].making_time for s, k in item.links.items())
            delay = max(link.activation_time or 0 for link in item.links.values())
            return max(ways) + delay + bool(self.reroutes[buyer])
        return self._mean_time(item, waits)

    def _mean_time(self, item: Input, waits: Mapping[str, float]) -> float:
        return math.fsum(
            share * (item.links[supplier].lead_time.expectation() + waits.get(supplier, 0))
            for supplier, share in item.shares.items()
        )

    def _straggling(self, item: Input, waits: Mapping[str, float]) -> float:
        if len(item.shares) == 1:
            return 0.0
        slowest = max(item.links[s].lead_time.expectation() + waits[s] for s in item.shares)
        return max(0.0, slowest - self._mean_time(item, waits))

    def settling_time(self) -> int:
        """Periods after which every pipeline is full, whichever way the orders travel up."""
        ready: dict[str, float] = {}
        for name in self.downstream_first:
            stage, items, pipeline = self.stages[name], self.inputs[name], self.pipelines[name]
            levels = self.stated_levels.get(name)
            # An input that is ordered for its own lead time starts late, by up to the slowest.
            late = pipeline.slowest_input
            if any(item.is_stocked for item in items):
                late *= 2
            elif levels:
                late = max((self._mean_time(item, {}) for item in items), default=0)
            late += pipeline.straggling
            late += max((self._longest_wait(each, name) for each in stage.suppliers), default=0)
            own = late + stage.processing_time.expectation() + (stage.review_period or 1) - 1
            regular = (ready[c] for c in self.customers[name] if (name, c) in self.flows)
            ready[name] = max(regular, default=0) + math.ceil(own - ROUNDING)
            ready[name] += levels.window if levels else 0
        return int(max(ready[name] * (self.mean_demand[name] > 0) for name in ready))

    def _longest_wait(self, supplier: str, buyer: str) -> float:
        """Where some come first, the last can be left with all of a short supplier's backlog."""
        wait, flow = self.pipelines[supplier].wait, self.flows.get((supplier, buyer))
        if not (wait and flow and flow < self.mean_demand[supplier]):
            return 0.0
        claims = [self.stages[each].suppliers[supplier] for each in self.customers[supplier]]
        priorities = {getattr(each, "priority", None) for each in (*claims, self.stages[supplier])}
        is_ranked = self._allocation == "priority" or len(priorities) > 1
        return min(wait * self.mean_demand[supplier] / flow, _LONGEST_WAIT) if is_ranked else 1.0

    def lot(self, name: str) -> float:
        """About how many units a stage's lots bring in at a time, or 0 if it has none."""
        lots = (
            math.fsum(share * item.links[s].lot() for s, share in item.shares.items())
            / item.quantity
            for item in self.inputs[name]
            if not item.is_stocked
        )
        return max(self.stages[name].lot(), min(lots, default=0))

    @cached_property
    def order_cycles(self) -> dict[str, float]:
        """The most periods between two orders, at each stage or at any that it supplies."""
        found: dict[str, float] = {}
        for name in self.downstream_first:
            stage, demand = self.stages[name], self.mean_demand[name]
            lots = (
                max(self.stages[customer].suppliers[name].lot() / flow, found[customer])
                for customer in self.customers[name]
                if (flow := self.flows.get((name, customer)))
            )
            own = stage.lot()
            if levels := self.stated_levels.get(name):
                own = max(own, levels.level - levels.reorder_point)
            found[name] = max(stage.review_period or 1, own / demand if demand else 0, *lots)
        return found

    def has_series(self, name: str) -> bool:
        """Whether a stage's demand or one of its times follows a series."""
        stage = self.stages[name]
        return any(isinstance(each, Series) for each in (stage.outside_demand(), *stage.times()))

    def is_steady(self, name: str) -> bool:
        """Whether a stage that meets a constant demand orders the same in every calm period."""
        stage = self.stages[name]
        return stage.orders_evenly() and not (
            stage.initial_stock is not None
            or (isinstance(stage, FirmSpec) and stage.switch_prob)
            or self.has_series(name)
        )
