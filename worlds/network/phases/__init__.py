"""One period of a network, for both engines."""

from ....core.compiling import rule
from ..state import Network
from .accounts import charge_costs, count_service
from .contests import settle_contests
from .customers import book_demand, drop_lost_sales, switch_customers
from .material import move_material
from .orders import heed_threats, place_orders
from .outages import plan_moves, update_states, update_theta


@rule
def run_period(net: Network, run: int, period: int) -> None:
    """The phases of a period, in order."""
    update_states(net, run, period)
    plan_moves(net, period)
    book_demand(net, run, period)
    heed_threats(net)
    place_orders(net)
    move_material(net, run, period)
    switch_customers(net, run, period)
    drop_lost_sales(net)
    update_theta(net, period)
    count_service(net, period)
    charge_costs(net, period)
    settle_contests(net, run, period)


@rule
def most_new_batches(net: Network) -> int:
    """The most that a period can add: one order and two shipments a link, two starts a stage."""
    return 3 * len(net.links) + 2 * len(net.stages)
