"""Outages that are not all or nothing: lost capacity, lost stock, cut lanes and changed demand."""

import math

from ....core.compiling import on_demand, rule
from ..records import NONE, Link, StageState
from ..state import Closing, Effect, Network


@rule
def is_total(closing: Closing) -> bool:
    """Whether a stress test simply closes a stage."""
    return closing.stage != NONE and closing.severity == 1.0 and not closing.ships_stock


@on_demand
def apply_effects(net: Network, period: int) -> None:
    """Set this period's capacities, lanes and demand. Where outages overlap, the worst applies."""
    affected = net.roles.affected
    for effect in net.effects:
        for index in affected[effect.stages.first : effect.stages.last]:
            _mend(net.stages[index])
        for index in affected[effect.lanes.first : effect.lanes.last]:
            _open(net.links[index])
        for index in affected[effect.firms.first : effect.firms.last]:
            net.stages[index].demand_factor = 1.0
    for closing in net.closings:
        if closing.stage != NONE:
            _mend(net.stages[closing.stage])
        else:
            _open(net.links[closing.link])

    for effect in net.effects:
        _apply(net, effect)
    for closing in net.closings:
        if closing.start <= period < closing.start + closing.duration and not is_total(closing):
            if closing.stage != NONE:
                _slow(net.stages[closing.stage], closing.severity)
            else:
                _cut(net.links[closing.link], closing.severity)


@rule
def _apply(net: Network, effect: Effect) -> None:
    down, affected = net.scheduler.processes[effect.process].down, net.roles.affected
    lost = effect.severity if down else effect.severity * effect.ramp_left / (effect.ramp + 1)
    starts, effect.was_down = down and not effect.was_down, down
    effect.ramp_left = effect.ramp if down else max(0, effect.ramp_left - 1)
    for index in affected[effect.stages.first : effect.stages.last]:
        stage = net.stages[index]
        if starts and effect.stock_lost > stage.wrecked:
            _wreck(net, stage, effect.stock_lost)
        has_left = stage.moved and net.scheduler.statuses[index].down
        if not (has_left or (down and effect.closes)):
            _slow(stage, lost)
    for index in affected[effect.lanes.first : effect.lanes.last]:
        link = net.links[index]
        if not effect.delays:
            _cut(link, lost)
        elif down:
            link.delay = max(link.delay, effect.delay)
    if down:
        for index in affected[effect.firms.first : effect.firms.last]:
            net.stages[index].demand_factor *= effect.demand_factor


@rule
def _mend(stage: StageState) -> None:
    stage.capacity, stage.capacity_lost = stage.full_capacity, 0.0
    stage.halted, stage.wrecked = False, 0.0


@rule
def _slow(stage: StageState, lost: float) -> None:
    if lost > stage.capacity_lost:
        stage.capacity, stage.capacity_lost = (1.0 - lost) * stage.usual_rate, lost
        stage.halted = lost == 1.0


@rule
def _open(link: Link) -> None:
    link.limit, link.delay = math.inf, 0.0


@rule
def _cut(link: Link, lost: float) -> None:
    if lost > 0.0:
        link.limit = min(link.limit, (1.0 - lost) * link.mean_flow)


@rule
def _wreck(net: Network, stage: StageState, share: float) -> None:
    """Destroy stock, up to that share of what the stage had when the period began."""
    part, stage.wrecked = (share - stage.wrecked) / (1.0 - stage.wrecked), share
    stage.response_cost += part * stage.on_hand * stage.unit_cost
    stage.on_hand -= part * stage.on_hand
    for item in net.items[stage.first_item : stage.last_item]:
        if item.first_choice != NONE:
            stage.response_cost += part * item.on_hand * item.unit_cost
            item.on_hand -= part * item.on_hand
