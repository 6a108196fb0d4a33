"""The state of a market, and how a scenario sets it up."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...agents.rules.purchase import Purchaser
from ...agents.rules.relocation import Relocator
from ...agents.rules.switching import Rival
from ...core.decisions import Decider, Field
from ...core.records import blank, floats, integers, records
from ...core.streams import stream
from ..base.responses import CostCurves
from ..disruptions.build import build_scheduler
from ..disruptions.scheduler import Scheduler
from .scenario import MarketScenario


class SupplierState(Relocator, Decider):
    can_move: bool
    first: int  # its firms are neighbours[first:last]
    last: int

    closed: bool  # its usual facility is closed, and it has not moved
    moved: bool  # it works at its alternate facility
    next_theta: float  # θ as it will be in the next period
    backlog: float  # Z, as it saw it when it planned
    reopen_prob: float
    planned_move: float  # k; NaN when it has nothing to plan
    demand_satisfied: float

    has_moved: bool
    periods_producing: float


class FirmState(Purchaser, Rival, CostCurves, Decider):
    demand: float  # x̄
    unit_cost: float
    switch_prob: float
    stream: int
    first: int  # its suppliers are neighbours[first:last]
    last: int

    raw_stock: float
    finished_stock: float
    backlog: float

    missing: int  # j: its suppliers that are closed
    wanted: float  # d: this period's demand and the backlog
    raw_used: float
    purchases: float
    made: float
    served: float
    short: bool
    demand_satisfied: float
    market_share: float

    total_served: float
    total_handed: float
    total_gained: float
    profit: float


class Market(NamedTuple):
    """All that a period reads and changes. Agents are in the order of their names."""

    suppliers: Sequence[SupplierState]
    firms: Sequence[FirmState]
    fields: Sequence[Field]
    scheduler: Scheduler
    neighbours: Sequence[int]
    rivals: Sequence[int]
    cost_curves: list[float]
    periods: int  # 0: until the last facility reopens
    baseline_theta: bool
    expected_customers: bool
    catch_up: bool


def build_market(scenario: MarketScenario) -> Market:
    """The state before period 1."""
    supplier_specs, firm_specs = scenario.agents("suppliers"), scenario.agents("firms")
    position = {name: at for group in (supplier_specs, firm_specs) for at, name in enumerate(group)}
    graph = scenario.graph()
    neighbours: list[int] = []
    curves: list[float] = []

    def adjacent(names: list[str]) -> dict[str, float]:
        neighbours.extend(position[name] for name in names)
        return {"first": len(neighbours) - len(names), "last": len(neighbours)}

    suppliers = []
    for name, spec in supplier_specs.items():
        customers, fields = list(graph.successors(name)), spec.relocator()
        demand = math.fsum(firm_specs[firm].demand for firm in customers)
        suppliers.append(
            {
                **fields,
                **adjacent(customers),
                "volume": demand if spec.volume is None else spec.volume,
                "can_move": spec.relocation is not None,
                "next_theta": fields["theta"],
            }
        )
    firms = [
        {
            **spec.model_dump(exclude={"suppliers", "alternate_costs", "alternate_breaks"}),
            **spec.cost_curves(curves),
            **adjacent(list(graph.predecessors(name))),
            "stream": stream(name, "switching"),
        }
        for name, spec in firm_specs.items()
    ]
    return Market(
        suppliers=records(SupplierState, suppliers),
        firms=records(FirmState, firms),
        fields=blank(Field, 0),
        scheduler=build_scheduler(scenario.disruptions(), list(supplier_specs)),
        neighbours=integers(neighbours),
        rivals=integers(range(len(firms))),
        cost_curves=floats(curves),
        periods=scenario.periods or 0,
        baseline_theta=scenario.theta_basis == "baseline",
        expected_customers=scenario.customers == "expected",
        catch_up=scenario.catch_up,
    )
