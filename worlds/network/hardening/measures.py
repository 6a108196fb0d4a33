"""The stock that can be added to a network, and how it is written into the scenario."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ....core.errors import collected_warnings, warn
from ....core.records import Floats, copied
from ...base.engines import make_engine
from ...base.hardening import Buffer
from ...base.interface import Engine
from ...base.stress import Shock
from ...inputs.paths import format_path
from ..build import build_network
from ..fast import FastNetwork
from ..layout import Layout
from ..layout.calm import calmed
from ..options import with_options, without_ruled_out
from ..records import NONE
from ..scenario import NetworkScenario
from ..state import Network
from ..stock.calibration import stock_plan
from ..stock.survey import periods_to_watch, survey
from ..structure import Input
from .outages import outages
from .shortfalls import BufferPositions, Shortfalls

# What makes an item a stocked one.
_STOCKING = ("is_stocked", "called", "offset", "warmup_offset", "stock_level", "on_hand")


class _Probe(NamedTuple):
    """How the keys of some buffers turn out, from a scenario in which all of them are ample."""

    figures: Floats  # by buffer: the `on_hand` or `safety_stock` that would hold what it does now
    items: Any  # the rows of the items, each stocked so that it holds what it does now
    first_period: int


class NetworkMeasures:
    """The `Measures` of a network. With `parts`, an input costs what it does at its supplier."""

    def __init__(self, scenario: NetworkScenario, parts: bool = False) -> None:
        self._scenario, self._chain = scenario, scenario.chain()
        self._layout, chain = build_network(scenario), self._chain
        self.options = {name: option.cost for name, option in (scenario.options or {}).items()}
        self.unstocked = [name for name, cost in chain.holding_costs.items() if not cost]
        self.size = len(self._layout.net.stages) + len(self._layout.net.links)
        self.buffers, self.unpriced_inputs = [], 0
        # For each buffer: its input, if it is one, and its row among the stages or the items.
        self._inputs: list[Input | None] = []
        rows = []
        for buffer, item, row in self._candidates():
            is_priced = item is None or item.holding_cost is not None
            if buffer.holding_cost > 0 and buffer.scale > 0 and (is_priced or parts):
                self.buffers.append(buffer)
                self._inputs.append(item)
                rows.append(row)
            elif buffer.holding_cost > 0 and not is_priced:
                self.unpriced_inputs += 1
        self._rows = np.array(rows, int)
        self._is_input = np.array([item is not None for item in self._inputs], bool)
        self._is_new = np.array([bool(item and not item.is_stocked) for item in self._inputs], bool)
        self._costs = np.array([buffer.holding_cost for buffer in self.buffers])
        self._scales = np.array([buffer.scale for buffer in self.buffers])

    def _candidates(self) -> Iterator[tuple[Buffer, Input | None, int]]:
        chain, position = self._chain, self._layout.position
        scales = dict(chain.mean_demand)
        for name in chain.downstream_first:
            for item in chain.inputs[name]:
                for source in (each for each in item.links if not chain.mean_demand[each]):
                    scales[source] = max(scales[source], item.quantity * scales[name])
        for name, cost in chain.holding_costs.items():
            demand = chain.mean_demand[name]
            yield Buffer(name, None, None, cost, demand, scales[name]), None, position[name]
            first_item = int(self._layout.net.stages["first_item"][position[name]])
            for row, item in enumerate(chain.inputs[name], first_item):
                supplier, own = next(iter(item.links)), item.holding_cost
                costs = (share * chain.holding_costs[s] for s, share in item.shares.items())
                flows = item.quantity * demand, item.quantity * scales[name]
                cost = sum(costs) if own is None else own
                yield Buffer(name, supplier, item.name, cost, *flows), item, row

    def with_options(self, names: Collection[str], *, timed: bool = False) -> NetworkScenario:
        scenario, old = with_options(self._scenario, names), self._scenario.places()
        longest = max(filter(None, map(old.recovery_time, self._chain.stages)), default=None)
        new = scenario.stages().keys() - self._chain.stages.keys() if timed and longest else ()
        values = {}
        for name in sorted(each for each in new if not scenario.places().recovery_time(each)):
            values[format_path((scenario.group_of(name), name, "recovery_time"))] = longest
            taken = (
                f"is taken to be the longest of the others, {scenario.time_in_words(longest or 0)}"
            )
            warn("", f"An option adds {name}, whose recovery_time {taken}. Give it its own.")
        with collected_warnings(quiet=True):
            return scenario.with_values(values) if values else scenario

    def loadable(self, hardened: NetworkScenario) -> NetworkScenario:
        return without_ruled_out(hardened)

    def possible(self, units: Floats) -> Floats:
        """An input that is called off in lots cannot be stocked with less than the lots need."""
        if not (units * self._is_new).any():
            return units
        return np.where(self._is_new & (units + self._probe.figures < 0), 0.0, units)

    def hardened(self, units: Floats) -> NetworkScenario:
        added, values = dict(enumerate(units.tolist())), {}
        buyers = {self.buffers[at].stage for at in np.flatnonzero(units * self._is_new)}
        for at, buffer in enumerate(self.buffers):
            # A service level would give up finished stock once an input no longer takes time.
            is_kept = buffer.stage in buyers and self._probed_key(at) and not self._is_input[at]
            if added[at] > 0 or (is_kept and self._probed_key(at) == "safety_stock"):
                if key := self._probed_key(at):
                    values |= self._values(at, {key: self._probe.figures[at] + added[at]})
                else:
                    values |= self._values(at, self._raised(at, added[at]))
                initial = self._chain.stages[buffer.stage].initial_stock
                if initial is not None and not self._is_input[at]:
                    values |= self._values(at, {"initial_stock": initial + added[at]})
        return self._changed(values) if values else self._scenario

    def _probed_key(self, at: int) -> str | None:
        """The key to write, where what the buffer now holds cannot be read off its keys."""
        stage = self._chain.stages[self.buffers[at].stage]
        if self._is_input[at]:
            return "safety_stock" if self._is_new[at] else None
        if stage.derives_level() and stage.on_hand is not None:
            return "on_hand"
        return "safety_stock" if stage.derives_level() and stage.service_level else None

    def _raised(self, at: int, units: float) -> dict[str, Any]:
        """The keys of a buffer that states its stock, with that many units more."""
        buffer, item = self.buffers[at], self._inputs[at]
        stage = self._chain.stages[buffer.stage]
        if not (item or stage.derives_level()):
            keys = stage.policy.with_stock(units, self._chain.stated_levels[buffer.stage])
            return {f"policy.{key}": value for key, value in keys.items()}
        spec = item.links[self._holder(buffer, item)] if item else stage
        return spec.with_stock(units, buffer.flow)

    def _holder(self, buffer: Buffer, item: Input) -> str:
        return item.holder(self._chain.mean_demand[buffer.stage])

    def _values(self, at: int, keys: dict[str, Any]) -> dict[str, Any]:
        buffer, item = self.buffers[at], self._inputs[at]
        here = (self._scenario.group_of(buffer.stage), buffer.stage)
        if item:
            here = (*here, "suppliers", self._holder(buffer, item))
            if item.holding_cost is None:
                keys = {**keys, "holding_cost": buffer.holding_cost}
        stock = {key: max(0.0, keys[key]) for key in ("on_hand", "safety_stock") if key in keys}
        return {f"{format_path(here)}.{key}": value for key, value in (keys | stock).items()}

    def _changed(self, values: dict[str, Any]) -> NetworkScenario:
        """A stock key on a link would make a warm-up that was left out an automatic one."""
        scenario = self._scenario
        with collected_warnings(quiet=True):
            return scenario.with_values(
                values if scenario.auto_warmup else {**values, "warmup": scenario.warmup}
            )

    @cached_property
    def _probe(self) -> _Probe:
        """Above some floor a figure adds unit for unit, so an ample one shows where it starts."""
        chain, net, values = self._chain, self._layout.net, {}
        keys = {at: key for at in range(len(self.buffers)) if (key := self._probed_key(at))}
        figures, levels = np.zeros(len(self.buffers)), stock_plan(self._scenario)
        for at, key in keys.items():
            name = self.buffers[at].stage
            if not self._is_input[at]:
                stated = chain.stages[name].on_hand or 0.0
                figures[at] = stated + 2 * (levels[name].levels.level + chain.lot(name)) + 1
                values |= self._values(at, {key: figures[at]})
        if values:
            ample = stock_plan(self._changed(values))
            for at in np.flatnonzero(figures):
                name = self.buffers[at].stage
                figures[at] -= ample[name].levels.level - levels[name].levels.level
        if not self._is_new.any():
            return _Probe(figures.round(9), net.items, net.first_period)
        new, rows, values = np.flatnonzero(self._is_new), self._rows[self._is_new], {}
        for at in new.tolist():
            values |= self._values(at, {"safety_stock": self._scales[at]})
        stocked = self._changed(values)
        other = build_network(stocked).net
        more = (self._calm_stock.inputs["mean"] - _surveyed(stocked, other).inputs["mean"])[rows]
        figures[new] = self._scales[new] + more
        for field in ("stock_level", "on_hand"):
            other.items[field][rows] += more
        return _Probe(figures.round(9), other.items, other.first_period)

    @cached_property
    def _calm_stock(self) -> Any:
        return _surveyed(self._scenario, self._layout.net)

    def opening(self, units: Floats) -> Any:
        net: Any = copied(self._layout.net)
        stages, items, finished = net.stages, net.items, ~self._is_input & (units > 0)
        for field in ("level", "reorder_point", "on_hand", "safety_stock"):
            stages[field][self._rows[finished]] += units[finished]
        for at in np.flatnonzero(finished) if len(net.roles.watchers) else ():
            if levels := self._chain.stated_levels.get(self.buffers[at].stage):
                first = stages["levels_at"][self._rows[at]]
                net.pool[first : first + len(levels.by_threat)] += units[at]
        if not (inputs := self._is_input & (units > 0)).any():
            return net
        if len(new := self._rows[inputs & self._is_new]):
            for field in _STOCKING:
                items[field][new] = self._probe.items[field][new]
            net = net._replace(first_period=self._probe.first_period)
        rows = self._rows[inputs]
        items["holding_cost"][rows] = self._costs[inputs]
        for field in ("stock_level", "on_hand"):
            items[field][rows] += units[inputs]
        holders = np.union1d(net.roles.input_holders, items["stage"][rows])
        return net._replace(roles=net.roles._replace(input_holders=holders))

    def engine(self, units: Floats) -> Engine:
        if self._scenario.agent_classes:
            return make_engine(self.hardened(units))
        return self._engine.opened_with(self.opening(units))

    @cached_property
    def _engine(self) -> FastNetwork:
        return FastNetwork(self._scenario)

    def shortfalls(self, shocks: Sequence[Shock], harm: str) -> Shortfalls:
        layout: Layout = self._layout
        buffers = np.full(len(layout.net.stages), NONE), np.full(len(layout.net.items), NONE)
        for own, table in zip((~self._is_input, self._is_input), buffers, strict=True):
            table[self._rows[own]] = np.flatnonzero(own)
        positions = BufferPositions(*buffers, self._costs * self._scales)
        horizon = self._scenario.periods or 1
        return Shortfalls(self._chain, layout, self._calm_stock, positions, shocks, harm, horizon)

    def outages(self) -> list[tuple[Shock, float]]:
        return list(outages(self._scenario))


def _surveyed(scenario: NetworkScenario, opening: Network) -> Any:
    """The `Survey` of a network with full pipelines, for as long as a closure can matter."""
    chain = scenario.chain()
    settled = max(0, chain.settling_time() + opening.first_period)
    last = settled + periods_to_watch(chain, scenario.periods or 1)
    return survey(calmed(opening), settled, last)[0]
