"""Who is closed: by a disruption, by a stress test or by a strike."""

import math

from ....agents.rules.targeting import Target, pick_target
from ....core.arithmetic import ratio
from ....core.compiling import on_demand, rule
from ....core.decisions import decision, step
from ....core.streams import uniform
from ...disruptions.scheduler import advance, freeze, impose, start
from ..records import NONE, AttackerState
from ..state import Network
from .effects import apply_effects, is_total
from .quantities import cover, has_working_supplier

_choose_target = decision("choose_target", pick_target, view=Target)


@rule
def update_states(net: Network, run: int, period: int) -> None:
    """The scheduler moves on, a stress test's closure starts, and attackers strike."""
    if period == net.first_period:
        start(net.scheduler, run, period)
        if net.calm:
            freeze(net.scheduler)
    if advance(net.scheduler, run, float(period)):
        for index, stage in enumerate(net.stages):
            stage.closed = net.scheduler.statuses[index].down and not stage.moved
    is_partial = len(net.effects) > 0
    for closing in net.closings:
        if not is_total(closing):
            is_partial = True
        elif period == closing.start:
            _close(net, closing.stage, period, closing.duration, closing.reopen_prob)
    if is_partial:
        apply_effects(net, period)
    for attacker in net.attackers:
        step(net, period, attacker)
        attacker.struck = NONE
        if attacker.every and period > 0 and period % attacker.every == 0:
            _strike(net, attacker, run, period)


@rule
def _close(net: Network, index: int, period: int, duration: int, belief: float) -> None:
    """Start an outage at a stage, which believes that it ends with that chance in each period."""
    impose(net.scheduler, index, period, duration, belief)
    stage = net.stages[index]
    stage.closed = not stage.moved


@on_demand
def _strike(net: Network, attacker: AttackerState, run: int, period: int) -> None:
    targets = net.targets[attacker.first_target : attacker.last_target]
    for target in targets:
        target.available = not net.scheduler.statuses[target.stage].down
        target.cover = _least_cover(net, target.stage)
    chance = uniform(run ^ attacker.strike_stream, period)
    choice = _choose_target(net, period, attacker, targets, chance)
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
