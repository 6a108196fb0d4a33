"""The state of a network before its first period."""

from typing import Any

from ..inputs.paths import Location
from .layout import Layout, lay_out
from .names import STAGE_GROUPS
from .scenario import NetworkScenario
from .stock.calibration import stock_plan, usual_waits
from .stock.levels import stocked


def build_network(scenario: NetworkScenario) -> Layout:
    """A scenario laid out, with its levels, its opening stock and what its buyers are used to."""
    layout = lay_out(scenario)
    net = stocked(layout, scenario.chain(), stock_plan(scenario, layout))
    if net.sourcings["reroutes"].any():
        sources = net.sources
        sources["calm_wait"], sources["calm_book"], sources["is_overloaded"] = usual_waits(
            scenario, layout
        )
    return layout._replace(net=net)


def derived_value(scenario: NetworkScenario, location: Location) -> Any:
    """A stage's level or holding cost, where it follows from other keys."""
    match location:
        case (group, str(name), "policy", "level") if group in STAGE_GROUPS:
            if scenario.stages()[name].derives_level():
                return stock_plan(scenario)[name].levels.level
        case (group, str(name), "holding_cost") if group in STAGE_GROUPS:
            return scenario.chain().holding_costs[name]
    return None
