"""How a closed stage answers: it weighs a move, and learns how much business it loses."""

import math

from ....agents.rules.relocation import periods_until_move
from ....core.arithmetic import EPSILON
from ....core.compiling import on_demand, rule
from ....core.decisions import decision
from ...disruptions.scheduler import reopening
from ..records import NONE
from ..state import Network

_plan_move = decision("plan_move", periods_until_move)


@on_demand
def plan_moves(net: Network, period: int) -> None:
    """Closed stages weigh a move. A stage whose outage is over goes back, and forgets its θ."""
    for index in net.roles.learners:
        stage = net.stages[index]
        if not net.scheduler.statuses[index].down:
            stage.moved, stage.next_theta = False, stage.opening_theta
        stage.theta, stage.planned_move = stage.next_theta, math.nan
        if stage.closed and stage.can_move:
            chance, growth = reopening(net.scheduler, index, period)
            stage.reopen_prob, stage.planning_backlog = chance, stage.backlog
            stage.planned_move = _plan_move(net, period, stage, stage.backlog, chance, growth)
            if stage.planned_move <= 0.0:
                stage.moved, stage.closed = True, False
                stage.response_cost += stage.move_cost
                stage.moves += period > 0


@on_demand
def update_theta(net: Network, period: int) -> None:
    """A closed stage takes the share of its business that went elsewhere as its new θ."""
    for index in net.roles.learners:
        stage = net.stages[index]
        if stage.closed:
            diverted = _diverted(net, index)
            stage.next_theta = diverted / max(diverted, stage.volume) if diverted > EPSILON else 0.0
            if period > 0:
                stage.total_theta += stage.next_theta
                stage.periods_closed += 1.0


@rule
def _diverted(net: Network, index: int) -> float:
    """The units that a stage's customers have just got elsewhere: on the spot, or from others."""
    stage, units = net.stages[index], 0.0
    for link in net.links[stage.first_link : stage.last_link]:
        if link.item != NONE:
            units += net.items[link.item].spot
            choice = link.next_choice
            if link.source != NONE and net.sourcings[net.items[link.item].sourcing].has_shares:
                units, choice = units + net.sources[link.source].moved, NONE
            while choice != NONE:
                units += net.links[choice].ordered
                choice = net.links[choice].next_choice
    return units
