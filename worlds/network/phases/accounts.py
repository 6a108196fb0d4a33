"""Service and costs, on the state at the end of a period. Totals leave out the warm-up."""

import math

from ....core.arithmetic import ratio
from ....core.compiling import rule
from ..state import Network


@rule
def count_service(net: Network, period: int) -> None:
    """How outside customers fared."""
    demand, on_time, backlog = 0.0, 0.0, 0.0
    for index in net.roles.sellers:
        stage = net.stages[index]
        outside = net.links[stage.first_link]
        stage.demand += outside.ordered
        demand += outside.ordered
        on_time += outside.on_time
        backlog += outside.book.units
        if period > 0:
            stage.total_outside += outside.ordered
    system = net.system[0]
    system.demand, system.on_time, system.backlog = demand, on_time, backlog
    system.demand_satisfied = ratio(on_time, demand, math.nan)
    if period > 0:
        system.total_demand += demand
        system.total_on_time += on_time


@rule
def charge_costs(net: Network, period: int) -> None:
    """A backlog costs in every period that it lasts, and a lost unit once."""
    holding, stockout, ordering, response = 0.0, 0.0, 0.0, 0.0
    for stage in net.stages:
        unserved = stage.backlog + stage.lost
        held, missed = stage.holding_cost * stage.on_hand, stage.stockout_cost * unserved
        ordered = stage.order_cost if stage.has_ordered else 0.0
        stage.cost = held + missed + ordered + stage.response_cost
        stage.short = unserved > stage.slack
        holding, stockout, ordering = holding + held, stockout + missed, ordering + ordered
        response, stage.response_cost = response + stage.response_cost, 0.0
        if period > 0:
            stage.total_on_hand += stage.on_hand
            stage.total_backlog += stage.backlog
            stage.total_demand += stage.demand
            stage.total_on_time += stage.on_time
            stage.total_cost += stage.cost
            stage.periods_short += stage.short

    system = net.system[0]
    system.holding_cost, system.stockout_cost = holding, stockout
    system.order_cost, system.response_cost = ordering, response
    system.cost = holding + stockout + ordering + response
    if period > 0:
        system.total_holding_cost += holding
        system.total_stockout_cost += stockout
        system.total_order_cost += ordering
        system.total_response_cost += response
        step = system.cost - system.mean_cost  # Welford's update
        system.mean_cost += step / period
        system.cost_squares += step * (system.cost - system.mean_cost)
