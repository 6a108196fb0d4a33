"""The stock that can be added to a network."""

from collections.abc import Collection, Mapping
from typing import Any

from ....core.records import copied
from ...inputs.paths import format_path
from .. import roles
from ..build import build_network
from ..scenario import NetworkScenario
from ..stock.calibration import stock_plan


class NetworkMeasures:
    """Adds stock to a network."""

    def __init__(self, scenario: NetworkScenario) -> None:
        self._scenario, self._chain = scenario, scenario.chain()
        self._layout = build_network(scenario)
        self.holding_costs, self.mean_demands = self._chain.holding_costs, self._chain.mean_demand

    def opening(self, stock: Mapping[str, float]) -> Any:
        net: Any = copied(self._layout.net)
        for name, units in stock.items():
            stage = net.stages[self._layout.position[name]]
            for field in ("level", "reorder_point", "on_hand", "safety_stock"):
                stage[field] += units
            if levels := self._chain.stated_levels.get(name):
                net.pool[stage["levels_at"] :][: len(levels.by_threat)] += units
        return net

    def protectors(self, stage: str) -> Collection[str]:
        chain = self._chain
        downstream = chain.downstream_of([stage])
        markets = (each for each in roles.markets(self._scenario) if downstream.intersection(each))
        stand_ins = {name for market in markets for name in market} | {stage}
        for name in downstream:
            stand_ins.update(*(item.links for item in chain.inputs[name] if len(item.links) > 1))
        return downstream | chain.upstream_of(stand_ins)

    def hardened(self, stock: Mapping[str, float]) -> NetworkScenario:
        values, plan = {}, stock_plan(self._scenario)
        for name, units in stock.items():
            stage = self._chain.stages[name]
            keys = stage.policy.with_stock(units, plan[name].levels)
            changes = {f"policy.{key}": value for key, value in keys.items()}
            if stage.initial_stock is not None:
                changes["initial_stock"] = stage.initial_stock + units
            here = format_path((self._scenario.group_of(name), name))
            values |= {f"{here}.{key}": value for key, value in changes.items()}
        return self._scenario.with_values(values)
