"""Outside customers: they ask, and if left waiting they may go to a rival or give up.

A stage's first link is the claim of its outside customers.
"""

import math

from ....agents.rules.contest import planned_effort
from ....agents.rules.switching import exchange_customers
from ....core.arithmetic import clamp, ratio
from ....core.compiling import decision, rule
from ....core.limits import MAGNITUDE
from ...base.responses import count_switchers
from ..batches import take_oldest
from ..state import Network, StageState
from .quantities import drawn

_choose_effort = decision("choose_effort", planned_effort)


@rule
def book_demand(net: Network, run: int, period: int) -> None:
    """Open the period's books with outside demand. A defender's is the effort that it plans."""
    for stage in net.stages:
        stage.demand = stage.lost = 0.0
    for index in net.roles.defenders:
        defender = net.stages[index]
        defender.planned = clamp(_choose_effort(defender), MAGNITUDE)
        defender.outside_demand.mean = defender.planned
    for index in net.roles.sellers:
        stage = net.stages[index]
        outside = net.links[stage.first_link]
        outside.ordered = drawn(net, stage.outside_demand, run, period)
        outside.fresh = outside.ordered
        stage.backlog += outside.ordered


@rule
def switch_customers(net: Network, run: int, period: int) -> None:
    """In each market, waiting customers may buy from a working rival's stock."""
    for market in net.roles.markets:
        members = net.roles.rivals[market.first : market.last]
        for index in members:
            firm = net.stages[index]
            firm.spare = 0.0 if firm.closed else firm.on_hand
            firm.switchers = count_switchers(
                net.links[firm.first_link].book.units,
                firm.switch_prob,
                net.expected_customers,
                run ^ firm.switch_stream,
                period,
            )
        exchange_customers(net.stages, members)

        all_sold = 0.0
        for index in members:
            firm = net.stages[index]
            _lose(net, firm, firm.handed)
            firm.on_hand -= firm.gained
            all_sold += net.links[firm.first_link].shipped + firm.gained
        for index in members:
            firm = net.stages[index]
            sold = net.links[firm.first_link].shipped + firm.gained
            firm.market_share = ratio(sold, all_sold, math.nan)
            if period > 0:
                firm.total_handed += firm.handed
                firm.total_sold += sold
                firm.total_market += all_sold


@rule
def drop_lost_sales(net: Network) -> None:
    """Customers who do not wait leave."""
    for index in net.roles.sellers:
        stage = net.stages[index]
        if stage.loses_sales:
            _lose(net, stage, net.links[stage.first_link].book.units)


@rule
def _lose(net: Network, stage: StageState, units: float) -> None:
    if units > 0.0:
        take_oldest(net.batches, net.links[stage.first_link].book, units, stage.slack)
        stage.backlog = max(0.0, stage.backlog - units)
        stage.lost += units
