"""What only a calm run can tell: the levels that lots and uneven waits call for, and usual waits.

Orders do not depend on a derived level as long as its stage is never short. So one run, with
ample stock at all those stages, shows how far each would have fallen.
"""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ....core.arithmetic import EPSILON
from ....core.records import Floats
from ...inputs.distributions import Series
from ..chain import ROUNDING, Chain
from ..layout import Layout, lay_out
from ..layout.calm import calmed
from ..scenario import NetworkScenario
from .levels import RELATIVE_SLACK, InputLevels, Plan, least_level, planned, stocked
from .service import drawn_by
from .survey import MOST_PERIODS, RUNS_WATCHED, periods_to_watch, survey

_SETTLING_STEP = 240
_AMPLE = 1e3  # times a stage's level and mean demand


class UsualWaits(NamedTuple):
    """For each source, the most periods and units that wait there in a calm run without backups."""

    periods: Any
    units: Floats
    is_overloaded: Any


def stock_plan(scenario: NetworkScenario, layout: Layout | None = None) -> Plan:
    """Every stage's levels. A caller that has laid the scenario out saves doing so again."""
    if "plan" not in (facts := scenario.calm_facts()):
        facts["plan"] = _Calibration(scenario, layout).plan()
    return facts["plan"]


def usual_waits(scenario: NetworkScenario, layout: Layout) -> UsualWaits:
    """What a buyer that reroutes is used to. Beyond it, a source is late."""
    if "waits" not in (facts := scenario.calm_facts()):
        facts["waits"] = _Calibration(scenario, layout).waits(stock_plan(scenario, layout))
    return facts["waits"]


class _Calibration:
    def __init__(self, scenario: NetworkScenario, layout: Layout | None) -> None:
        self._scenario, self._layout = scenario, layout
        self._chain = chain = scenario.chain()
        self._derived = [name for name, stage in chain.stages.items() if stage.derives_level()]
        self._buyers = {n for n, items in chain.inputs.items() if any(i.is_stocked for i in items)}
        self._buyers.update(self._derived)

    @cached_property
    def _periods(self) -> int:
        return periods_to_watch(self._chain, self._scenario.periods or 1)

    @property
    def layout(self) -> Layout:
        self._layout = self._layout or lay_out(self._scenario)
        return self._layout

    def plan(self) -> Plan:
        chain, pipelines = self._chain, self._chain.pipelines
        plan = planned(chain, pipelines)
        if not self._buyers:
            return plan
        # Where a short stage has several claims on it, its allocation decides who waits.
        upstream = chain.upstream_of(self._buyers)
        if any(pipelines[name].wait and _has_rivals(chain, name) for name in upstream):
            books = self._with_ample_stock(plan)[1].links["mean_book"]
            lanes = ((lane, flow) for lane, flow in chain.flows.items() if flow)
            waits = {
                lane: round(books[self.layout.link_to[lane]] / flow, 11) for lane, flow in lanes
            }
            pipelines = chain.pipelines_with(waits)
            plan = planned(chain, pipelines)
        if all(map(chain.is_steady, chain.stages)):
            return plan
        ample, seen = self._with_ample_stock(plan)
        for name in self._buyers:
            plan[name] = self._corrected(name, plan, ample, seen, pipelines[name])
        return plan

    def _corrected(self, name: str, plan: Plan, ample: Plan, seen: Any, pipeline: Any) -> Any:
        """A stage's levels, with the stock that it states as the floor or the mean."""
        chain, at, own = self._chain, self.layout.position[name], plan[name]
        stage, demand, inputs = chain.stages[name], chain.mean_demand[name], list(own.inputs)
        first_item = self.layout.net.stages["first_item"][at]
        for index, item in enumerate(chain.inputs[name]):
            if item.is_stocked:
                offset, level = own.inputs[index]
                extra = ample[name].inputs[index].stock_level - level
                lowest = seen.items["lowest"][first_item + index] - extra
                inputs[index] = InputLevels(
                    offset, level + _shortfall(item.floor(demand) - lowest, extra)
                )
        own = own._replace(inputs=inputs)
        if not stage.derives_level():
            return own
        extra = ample[name].levels.level - own.levels.level
        lowest, mean = (seen.stages[field][at] - extra for field in ("lowest", "mean"))
        spare = own.levels.level - least_level(chain, name, pipeline)
        if stage.service_level is not None:  # It allows for a series by itself, but not for lots.
            demands = (chain.stages[firm].outside_demand() for firm in drawn_by(chain, name))
            is_series = any(isinstance(each, Series) for each in demands)
            return own.raised(0.0 if is_series else _shortfall(spare - lowest, extra))
        more = _shortfall(stage.floor(demand) - lowest, extra)
        if stage.on_hand is not None:
            change = (
                _shortfall(abs(stage.on_hand - mean), extra) if self._measures_mean(name) else 0.0
            )
            floor = _shortfall(spare - lowest, extra) - spare
            more = max(floor, math.copysign(change, stage.on_hand - mean))
        return own.raised(more)

    def _measures_mean(self, name: str) -> bool:
        """Whether the run tells more of a stage's mean stock than Little's law does.

        That law misses lots, a wait for capacity, inputs that wait for one another, and reviews
        that fall in step with uneven demand. But the run must hold several cycles to average them.
        """
        chain, longest = self._chain, self._periods / 6
        if chain.lot(name):
            return chain.lot(name) < longest * chain.mean_demand[name]
        is_uneven = len(chain.inputs[name]) > 1 or (chain.stages[name].review_period or 1) > 1
        return chain.rate(name) < math.inf or (is_uneven and chain.order_cycles[name] < longest)

    def _with_ample_stock(self, plan: Plan) -> tuple[Plan, Any]:
        """A plan under which no derived stock runs out, and what was seen under it."""
        chain, factor = self._chain, _AMPLE
        while True:
            ample = dict(plan)
            for name in self._buyers:
                own = plan[name]
                extra = factor * (own.levels.level + chain.mean_demand[name] + 1)
                inputs = [
                    InputLevels(
                        offset, level + (factor * level + extra * item.quantity) * item.is_stocked
                    )
                    for item, (offset, level) in zip(chain.inputs[name], own.inputs, strict=True)
                ]
                own = own._replace(inputs=inputs)
                ample[name] = own.raised(extra) if chain.stages[name].derives_level() else own
            net = stocked(self.layout, chain, ample, RELATIVE_SLACK / 100)
            derived = [self.layout.position[name] for name in self._derived]
            for name, at in self.layout.position.items():
                stage, own = chain.stages[name], ample[name]
                if stage.initial_stock is not None and stage.policy.is_steady:
                    # A stage that opens short catches up once. No level should allow for that.
                    opening = stage.initial_stock + own.levels.level - plan[name].levels.level
                    is_caught_up = stage.derives_level() or not chain.lot(name)
                    net.stages["on_hand"][at] = max(opening, own.opening() * is_caught_up)
            seen, _ = self._watched(net, keeps_up=True)
            lowest = np.append(seen.stages["lowest"][derived], seen.items["lowest"])
            if lowest.min() > 0 or factor > _AMPLE**3:
                return ample, seen
            factor *= _AMPLE

    def waits(self, plan: Plan) -> UsualWaits:
        """If too little capacity makes that run fail, the waits are those with just enough."""
        net = stocked(self.layout, self._chain, plan)
        sources, is_overloaded, seen = net.sources, net.sources["is_overloaded"], None
        if any(map(self._chain.is_overloaded, plan)):
            seen, ending = self._watched(net, keeps_up=False)
            system = ending.system[0]
            if system["total_on_time"] < system["total_due"] * (1 - ROUNDING) - EPSILON:
                seen = None
            else:
                is_overloaded = np.zeros_like(is_overloaded)
        links = (seen or self._watched(net, keeps_up=True)[0]).links[sources["link"]]
        periods = np.maximum(sources["calm_wait"], links["longest_wait"])
        return UsualWaits(periods, links["largest_book"] * (1 + ROUNDING), is_overloaded)

    def _watched(self, net: Any, *, keeps_up: bool) -> tuple[Any, Any]:
        """Watch a calm run in which buyers that reroute use no backup.

        If it `keeps_up`, each capacity is raised to the mean demand on it, and the run goes on
        until it has settled. Otherwise it is as long as the scenario's own.
        """
        net, chain = calmed(net), self._chain
        rerouted = np.repeat(
            net.sourcings["reroutes"], net.sourcings["last"] - net.sourcings["first"]
        )
        net.sources["calm_wait"][rerouted] = np.iinfo(np.int32).max
        net.sources["calm_book"][rerouted], net.sources["is_overloaded"] = math.inf, False
        if keeps_up:
            for field in ("capacity", "full_capacity"):
                net.stages[field] = np.maximum(net.stages[field], net.stages["volume"])
            loads = list(chain.site_loads.values())
            net.sites["capacity"] = np.maximum(net.sites["capacity"], loads)
        if not keeps_up:
            return survey(net, 0, min(self._scenario.periods or 1, MOST_PERIODS))
        periods, scenario = self._periods, self._scenario
        ever_played = scenario.warmup + RUNS_WATCHED * (scenario.periods or 1)
        settled = min(chain.settling_time(), max(ever_played, MOST_PERIODS))
        if periods > 1:  # A small change elsewhere should not shift the stretch that is averaged.
            settled = math.ceil(settled / _SETTLING_STEP) * _SETTLING_STEP
        return survey(net, settled, settled + periods)


def _has_rivals(chain: Chain, name: str) -> bool:
    return len(chain.customers[name]) + bool(chain.stages[name].outside_demand()) > 1


def _shortfall(units: float, scale: float) -> float:
    """Units that are lacking, rounded up past the noise of a run whose stocks are of that scale."""
    step = 10.0 ** (math.floor(math.log10(scale)) - 11)
    return max(0.0, round(math.ceil(units / step - 0.01) * step, 12))
