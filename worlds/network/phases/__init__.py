"""One period of a network, for both engines."""

from ....core.compiling import rule
from ..state import Network
from .accounts import charge_costs, charge_inputs, count_revenue, count_service
from .contests import settle_contests
from .customers import book_demand, drop_lost_sales, keep_promises, switch_customers
from .lost_sales import foresee_losses
from .material import move_material
from .orders import heed_threats, place_orders
from .outages import update_states
from .relocation import plan_moves, update_theta


@rule
def run_period(net: Network, run: int, period: int) -> None:
    """The phases of a period, in order. One in which nobody takes part is passed over."""
    roles = net.roles
    update_states(net, run, period)
    if len(roles.learners):
        plan_moves(net, period)
    book_demand(net, run, period)
    if len(roles.watchers):
        heed_threats(net)
    if len(roles.losers):
        foresee_losses(net, run, period)
    place_orders(net, period)
    move_material(net, run, period)
    if len(roles.promisers):
        keep_promises(net, period)
    if len(roles.markets):
        switch_customers(net, run, period)
    if len(roles.losers):
        drop_lost_sales(net, period)
    if len(roles.learners):
        update_theta(net, period)
    count_service(net, period)
    if len(roles.priced):
        count_revenue(net, period)
    if len(roles.input_holders) or len(net.sources):
        charge_inputs(net, period)
    charge_costs(net, period)
    if len(roles.defenders):
        settle_contests(net, run, period)


@rule
def most_new_batches(net: Network) -> int:
    """The most that a period can add: one order and two shipments a link, two starts a stage."""
    return 3 * len(net.links) + 2 * len(net.stages)
