"""The contests between defenders and attackers."""

from ....agents.rules.contest import attacking_effort, contest_share
from ....core.arithmetic import clamp, ratio
from ....core.compiling import on_demand, rule
from ....core.decisions import decision
from ....core.limits import MAGNITUDE
from ..records import NONE, Side
from ..state import Network
from .quantities import drawn

_choose_effort = decision("choose_effort", attacking_effort)


@on_demand
def settle_contests(net: Network, run: int, period: int) -> None:
    """A defender fights with the effort that was supplied. Its attacker answers the plan."""
    for index in net.roles.defenders:
        defender = net.stages[index]
        defender.delivered = net.links[defender.first_link].shipped
        share = contest_share(defender.delivered, 0.0)
        if defender.attacker != NONE:
            attacker = net.attackers[defender.attacker]
            attacker.contested = ratio(defender.delivered_so_far, defender.planned_so_far, 1.0)
            if not attacker.responds:
                attacker.effort = drawn(net, attacker.random_effort, run, period)
            effort = _choose_effort(net, period, attacker, defender.planned, attacker.contested)
            attacker.effort = clamp(effort, MAGNITUDE)
            share = contest_share(defender.delivered, attacker.effort)
            _pay(attacker, 1.0 - share, attacker.effort_cost * attacker.effort, period)
        _pay(defender, share, defender.effort_cost * defender.delivered + defender.cost, period)
        defender.planned_so_far += defender.planned
        defender.delivered_so_far += defender.delivered


@rule
def _pay(side: Side, share: float, costs: float, period: int) -> None:
    side.contest_share, side.payoff = share, side.value * share - costs
    if period > 0:
        side.total_share += share
        side.total_payoff += side.payoff
