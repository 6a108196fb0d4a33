"""Each stage's levels as they follow from mean flows and times, and how they enter a network."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ....core.arithmetic import EPSILON
from ....core.records import copied
from ..chain import Chain, Pipeline
from ..layout import Layout
from ..policies import Levels
from .service import service_level

# Rounding errors grow with the amounts that a stage handles.
RELATIVE_SLACK = 1e-12


class InputLevels(NamedTuple):
    """How a stage orders one of its inputs."""

    offset: float  # from the stage's own levels, in its units
    stock_level: float  # of an input that is stocked, in the item's units


class StageLevels(NamedTuple):
    """How a stage orders."""

    levels: Levels
    inputs: list[InputLevels]
    opening_excess: float = 0.0  # how far into a lot it is when period 1 opens

    def opening(self) -> float:
        """The finished stock with which it starts, unless it states its own."""
        offset = max((each.offset for each in self.inputs), default=0.0)
        return max(0.0, self.levels.level + offset + self.opening_excess)

    def raised(self, units: float) -> "StageLevels":
        """With that many more units of finished stock."""
        level = self.levels.level + units
        return self._replace(levels=Levels(level, level))


Plan = dict[str, StageLevels]


def planned(chain: Chain, pipelines: Mapping[str, Pipeline]) -> Plan:
    """The levels that are exact for constant demand, ample capacity and no lots."""
    return {name: _of_stage(chain, name, pipelines[name]) for name in chain.downstream_first}


def least_level(chain: Chain, name: str, pipeline: Pipeline) -> float:
    """The level at which a stage just meets a constant demand: what is on its way, at most."""
    stage = chain.stages[name]
    time = stage.processing_time.expectation() + pipeline.slowest_input
    return chain.mean_demand[name] * (time + (stage.review_period or 1) - 1)


def _of_stage(chain: Chain, name: str, pipeline: Pipeline) -> StageLevels:
    stage, demand, excess = chain.stages[name], chain.mean_demand[name], 0.0
    piped = demand * pipeline.slowest_input
    if not (levels := chain.stated_levels.get(name)):
        level = least_level(chain, name, pipeline) + stage.floor(demand)
        if stage.on_hand is not None:
            spare = max(0.0, stage.on_hand - demand * ((stage.review_period or 1) - 1) / 2)
            excess = min(spare, chain.lot(name) / 2 if chain.lot(name) > demand else 0.0)
            level += spare - excess
        elif stage.service_level is not None:
            # Its own level allows for the inputs that it stocks only as a steady flow.
            own = pipeline.making_time - stage.processing_time.expectation()
            level = service_level(chain, name, pipeline) + piped - demand * own
        levels = Levels(level, level)
    elif levels.reorder_point < piped + demand * stage.processing_time.expectation():
        # A level that is too low to include the pipeline still counts for the stage's own work.
        piped = max(0.0, levels.reorder_point - demand * stage.processing_time.expectation())
    inputs = []
    for item, time in zip(chain.inputs[name], pipeline.input_times, strict=True):
        if item.is_stocked:
            inputs.append(InputLevels(-piped, item.floor(demand) + item.quantity * demand * time))
        else:
            inputs.append(InputLevels(demand * time - piped if stage.derives_level() else 0.0, 0.0))
    return StageLevels(levels, inputs, excess)


def stocked(layout: Layout, chain: Chain, plan: Plan, slack: float = RELATIVE_SLACK) -> Any:
    """A copy of a network, with these levels and the opening stock that goes with them."""
    net, rows, item_rows = copied(layout.net), [], []
    for name in layout.position:
        (levels, inputs, excess), spec = plan[name], chain.stages[name]
        inputs = inputs or [InputLevels(0.0, 0.0)]
        top = max([levels.level, *levels.by_threat])
        initial = plan[name].opening() if spec.initial_stock is None else spec.initial_stock
        rows.append((levels.level, levels.reorder_point, initial, top))
        item_rows += [(offset, offset + excess, level) for offset, level in inputs]
    stages, items = net.stages, net.items
    stages["level"], stages["reorder_point"], stages["on_hand"], tops = np.array(rows).T
    items["offset"], items["warmup_offset"], items["stock_level"] = np.array(item_rows).T
    items["on_hand"] = items["stock_level"]
    np.maximum.at(tops, items["stage"], items["stock_level"] / items["quantity"])
    stages["slack"] = np.maximum(EPSILON, slack * (stages["volume"] + tops))
    items["slack"] = stages["slack"][items["stage"]] * items["quantity"]
    net.links["slack"] = stages["slack"][net.links["supplier"]]
    net.sources["slack"] = net.links["slack"][net.sources["link"]]
    return net
