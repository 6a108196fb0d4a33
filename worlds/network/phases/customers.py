"""Outside customers: they ask, and if left waiting they may go to a rival or give up.

A stage's first link is the claim of its outside customers.
"""

import math

from ....agents.rules.contest import planned_effort
from ....agents.rules.switching import exchange_customers
from ....core.arithmetic import clamp, ratio
from ....core.compiling import on_demand, rule
from ....core.decisions import decision
from ....core.limits import MAGNITUDE
from ...base.responses import count_switchers
from ..batches import take_oldest, units_until
from ..records import StageState
from ..state import Network
from .quantities import drawn

_choose_effort = decision("choose_effort", planned_effort)


@rule
def book_demand(net: Network, run: int, period: int) -> None:
    """Open the period's books with outside demand. A defender's is the effort that it plans."""
    for border in net.borders:
        if not border.is_inward:
            link = net.links[border.link]
            link.ordered = link.fresh = drawn(net, border.units, run, period)
            net.stages[link.supplier].booked += link.ordered
            net.stages[link.supplier].backlog += link.ordered
    for index in net.roles.defenders:
        defender = net.stages[index]
        defender.planned = clamp(_choose_effort(net, period, defender), MAGNITUDE)
        defender.outside_demand.mean = defender.planned
    for index in net.roles.sellers:
        stage = net.stages[index]
        outside = net.links[stage.first_link]
        stage.outside = drawn(net, stage.outside_demand, run, period) * stage.demand_factor
        outside.ordered = outside.fresh = stage.outside
        stage.backlog += stage.outside
        stage.lost = 0.0


@on_demand
def keep_promises(net: Network, period: int) -> None:
    """A promised unit is judged once: when it is shipped in time, or when its time is up."""
    for index in net.roles.promisers:
        stage = net.stages[index]
        outside = net.links[stage.first_link]
        overdue = units_until(net.batches, outside.book, period - outside.promise)
        known = units_until(net.batches, outside.book, period - outside.promise - 1)
        stage.not_due = outside.book.units - overdue
        stage.deferred = outside.ordered - outside.on_time - (overdue - known)


@on_demand
def switch_customers(net: Network, run: int, period: int) -> None:
    """In each market, waiting customers may buy from a working rival's stock."""
    for market in net.roles.markets:
        members = net.roles.rivals[market.first : market.last]
        for index in members:
            firm = net.stages[index]
            firm.spare = 0.0 if firm.closed else firm.on_hand
            firm.switchers = count_switchers(
                net.links[firm.first_link].book.units - firm.not_due,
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
            firm.market_share, firm.all_sold = ratio(sold, all_sold, math.nan), all_sold
            if period > 0:
                firm.total_handed += firm.handed
                firm.total_sold += sold
                firm.total_market += all_sold


@on_demand
def drop_lost_sales(net: Network, period: int) -> None:
    """Customers whose patience has run out leave."""
    for index in net.roles.losers:
        stage = net.stages[index]
        book = net.links[stage.first_link].book
        _lose(net, stage, units_until(net.batches, book, period - stage.patience))


@rule
def _lose(net: Network, stage: StageState, units: float) -> None:
    if units > 0.0:
        take_oldest(net.batches, net.links[stage.first_link].book, units, stage.slack)
        stage.backlog = max(0.0, stage.backlog - units)
        stage.lost += units
