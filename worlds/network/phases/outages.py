"""Who is closed: disruptions, strikes, and how a closed stage answers."""

import math

from ....agents.rules.relocation import periods_until_move
from ....agents.rules.targeting import pick_target
from ....core.arithmetic import EPSILON, ratio
from ....core.compiling import decision, rule
from ....core.streams import uniform
from ...disruptions.scheduler import advance, freeze, impose, reopening, start
from ..state import NONE, AttackerState, Network
from .quantities import cover, has_working_supplier

_plan_move = decision("plan_move", periods_until_move)
_choose_target = decision("choose_target", pick_target)


@rule
def update_states(net: Network, run: int, period: int) -> None:
    """The scheduler advances, and then a stress test and attackers close stages."""
    if period == net.first_period:
        start(net.scheduler, run, period)
        if net.calm:
            freeze(net.scheduler)
    if advance(net.scheduler, run, float(period)):
        for index, stage in enumerate(net.stages):
            stage.closed = net.scheduler.statuses[index].down and not stage.moved
    if period == 1:
        for index in net.closure.stages:
            _close(net, index, period, net.closure.duration, net.closure.reopen_prob)
    for attacker in net.attackers:
        attacker.struck = NONE
        if attacker.every and period > 0 and period % attacker.every == 0:
            _strike(net, attacker, uniform(run ^ attacker.strike_stream, period), period)


@rule
def _close(net: Network, index: int, period: int, duration: int, belief: float) -> None:
    """Start an outage at a stage, which believes that it ends with that chance in each period."""
    impose(net.scheduler, index, period, duration, belief)
    stage = net.stages[index]
    stage.closed = not stage.moved


@rule
def _strike(net: Network, attacker: AttackerState, chance: float, period: int) -> None:
    targets = net.targets[attacker.first_target : attacker.last_target]
    for target in targets:
        target.available = not net.scheduler.statuses[target.stage].down
        target.cover = _least_cover(net, target.stage)
    choice = _choose_target(attacker, targets, chance)
    if 0 <= choice < len(targets) and targets[int(choice)].available:
        attacker.struck = attacker.first_target + int(choice)
        attacker.strikes += 1.0
        index = targets[int(choice)].stage
        _close(net, index, period, attacker.duration, 1.0 / attacker.duration)
        net.stages[index].struck_until = period + attacker.duration - 1


@rule
def _least_cover(net: Network, index: int) -> float:
    """How many periods of mean demand the most exposed of a stage's customers has covered."""
    stage, least = net.stages[index], math.inf
    for link in net.links[stage.first_link : stage.last_link]:
        if link.item == NONE:
            least = min(least, 0.0)
        elif not has_working_supplier(net, net.items[link.item], index):
            item = net.items[link.item]
            customer = net.stages[item.stage]
            least = min(least, ratio(cover(customer, item), customer.volume, math.inf))
    return least


@rule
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
            stage.planned_move = _plan_move(stage, stage.backlog, chance, growth)
            if stage.planned_move <= 0.0:
                stage.moved, stage.closed = True, False
                stage.response_cost += stage.move_cost
                stage.moves += period > 0


@rule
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
    """The units that a stage's customers have just got elsewhere: on the spot, or from backups."""
    stage, units = net.stages[index], 0.0
    for link in net.links[stage.first_link : stage.last_link]:
        if link.item != NONE:
            units += net.items[link.item].spot
            choice = link.next_choice
            while choice != NONE:
                units += net.links[choice].ordered
                choice = net.links[choice].next_choice
    return units
