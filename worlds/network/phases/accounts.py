"""Service and costs, on the state at the end of a period. Totals leave out the warm-up."""

import math

from ....core.arithmetic import ratio
from ....core.compiling import on_demand, rule
from ..state import Network


@rule
def count_service(net: Network, period: int) -> None:
    """How outside customers fared."""
    demand, deferred, on_time, backlog = 0.0, 0.0, 0.0, 0.0
    for index in net.roles.sellers:
        stage = net.stages[index]
        outside = net.links[stage.first_link]
        demand += outside.ordered
        deferred += stage.deferred
        on_time += outside.on_time
        backlog += outside.book.units
        if period > 0:
            stage.total_outside += outside.ordered
    system = net.system[0]
    system.demand, system.on_time, system.backlog = demand, on_time, backlog
    system.due = demand - deferred
    system.demand_satisfied = ratio(on_time, system.due, math.nan)
    if period > 0:
        system.total_demand += demand
        system.total_due += system.due
        system.total_on_time += on_time


@on_demand
def count_revenue(net: Network, period: int) -> None:
    """A sale counts when it is delivered, to a firm's own customer or to a rival's."""
    system = net.system[0]
    system.revenue = system.lost_revenue = 0.0
    for index in net.roles.priced:
        firm = net.stages[index]
        firm.revenue = firm.price * (net.links[firm.first_link].shipped + firm.gained)
        firm.lost_revenue = firm.price * firm.lost
        system.revenue += firm.revenue
        system.lost_revenue += firm.lost_revenue
        if period > 0:
            firm.total_revenue += firm.revenue
            firm.total_lost_revenue += firm.lost_revenue
    if period > 0:
        system.total_revenue += system.revenue
        system.total_lost_revenue += system.lost_revenue


@on_demand
def charge_inputs(net: Network, period: int) -> None:
    """Inputs that lie at their buyer, and the premiums on orders that could have moved."""
    for index in net.roles.input_holders:
        stage = net.stages[index]
        stage.input_stock = stage.input_cost = 0.0
        for item in net.items[stage.first_item : stage.last_item]:
            stage.input_stock += item.on_hand
            stage.input_cost += item.holding_cost * item.on_hand
        if period > 0:
            stage.total_input_stock += stage.input_stock
    for source in net.sources:
        if source.premium > 0.0:
            link = net.links[source.link]
            net.stages[net.items[link.item].stage].response_cost += source.premium * link.shipped


@rule
def charge_costs(net: Network, period: int) -> None:
    """A backlog costs in every period that it is overdue, and a lost unit once."""
    holding, stockout, ordering, response = 0.0, 0.0, 0.0, 0.0
    for stage in net.stages:
        unserved = stage.backlog - stage.not_due + stage.lost
        held = stage.holding_cost * stage.on_hand + stage.input_cost
        missed = stage.stockout_cost * unserved
        ordered = stage.order_cost if stage.has_ordered else 0.0
        stage.cost = held + missed + ordered + stage.response_cost
        stage.short = unserved > stage.slack
        holding, stockout, ordering = holding + held, stockout + missed, ordering + ordered
        response, stage.response_cost = response + stage.response_cost, 0.0
        if period > 0:
            stage.total_on_hand += stage.on_hand
            stage.total_backlog += stage.backlog
            stage.total_demand += stage.demand - stage.deferred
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
