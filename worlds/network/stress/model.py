"""Makes a network ready for stress tests, and adds stock to it."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

import networkx as nx

from ....core.records import copied
from ....core.streams import run_key
from ...inputs.paths import format_path
from .. import roles
from ..build import build_network
from ..scenario import NetworkScenario
from ..structure import mean_demands
from .baseline import Baseline
from .reach import Reach


class NetworkStressModel:
    """A network in which every stage can be closed from outside."""

    def __init__(self, scenario: NetworkScenario, calm: bool) -> None:
        self._scenario, self._stages = scenario, scenario.stages()
        self._opening, names = build_network(scenario, calm=calm, exposed=self._stages)
        self._position = {name: at for at, name in enumerate(names)}
        self.holding_costs = {name: stage.holding_cost for name, stage in self._stages.items()}
        self.mean_demands = mean_demands(self._stages)
        self._levels = scenario.levels()
        self._reactive = {name for name, stage in self._stages.items() if stage.relocation}
        self._reactive.update(
            *(self._stages[each].suppliers for each in roles.spot_buyers(scenario))
        )

    def undisturbed(self, seed: int, replication: int, stock: Mapping[str, float]) -> Baseline:
        net: Any = copied(self._opening)
        for name, units in stock.items():
            stage = net.stages[self._position[name]]
            for field in ("level", "reorder_point", "on_hand"):
                stage[field] += units
            net.pool[stage["levels_at"] :][: len(self._levels[name].by_threat)] += units
        return Baseline(
            net, run_key(seed, replication), self._scenario.periods or 1, self._position
        )

    def calm_run_for(self, stages: Collection[str]) -> Baseline:
        part = self._reach.part(stages)
        if part is None:
            return self._whole_run
        net, names = build_network(part, calm=True, exposed=stages)
        return Baseline(net, 0, part.periods or 1, {name: names.index(name) for name in stages})

    @cached_property
    def _reach(self) -> Reach:
        return Reach(self._scenario)

    @cached_property
    def _whole_run(self) -> Baseline:
        return self.undisturbed(0, 0, {})

    def longer_is_worse(self, stages: Collection[str]) -> bool:
        return self._reactive.isdisjoint(stages)

    def protectors(self, stage: str) -> Collection[str]:
        downstream = {stage, *nx.descendants(self._supplies, stage)}
        markets = (each for each in roles.markets(self._scenario) if downstream.intersection(each))
        stand_ins = {name for market in markets for name in market} | (self._reactive & {stage})
        for name in downstream:
            stand_ins.update(*(each for each in self._stages[name].items() if len(each) > 1))
        return downstream.union(stand_ins, *(nx.ancestors(self._supplies, n) for n in stand_ins))

    @cached_property
    def _supplies(self) -> nx.DiGraph:
        return self._scenario.graph()

    def hardened(self, stock: Mapping[str, float]) -> NetworkScenario:
        values = {}
        for name, units in stock.items():
            stage = self._stages[name]
            keys = stage.policy.with_stock(units, self._levels[name])
            changes = {f"policy.{key}": value for key, value in keys.items()}
            if stage.initial_stock is not None:
                changes["initial_stock"] = stage.initial_stock + units
            here = format_path((self._scenario.group_of(name), name))
            values |= {f"{here}.{key}": value for key, value in changes.items()}
        return self._scenario.with_values(values)
