"""The disruption scheduler: which agents are in an outage, and what they believe about it.

Each disruption or shared event is a *process* that is up or down. An agent is in an outage
while any of its processes that closes is down, or while one is imposed on it from outside.
Period t is the stretch of time from t to t + 1.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.compiling import on_demand, rule
from ...core.records import Floats, Report
from ...core.sampling import draw
from ...core.streams import uniform

CLOSURE, CYCLE, SCRIPTED, THREAT = range(4)


class Process:
    """One disruption. Each kind in `kinds.py` says what it keeps in the pool."""

    code: int
    at: int  # offset of its numbers in the pool
    down_at: int  # offset of its numbers for being down
    stream: int
    down_stream: int
    whole: bool  # spells are rounded to whole periods
    closes: bool  # otherwise its outages only slow or delay, which is the world's business
    start_level: int
    reopen_prob: float  # the chance, as believed, that the outage ends after its first period
    growth: float

    down: bool
    spell: int  # counts from 1; the odd ones are up
    began: float
    ends: float  # when it is next looked at
    level: int  # threat level, from 1; while down, the level that it failed from


class Status:
    """What the scheduler says of one agent."""

    first: int  # its processes are memberships[first:last]
    last: int
    down: bool
    level: int  # 0 for an agent under no threat
    imposed_until: float  # when an outage from outside ends; 0 if there is none
    imposed_belief: float  # the chance, as believed, that it ends in a period


class Alarm:
    """Nothing is due before this time."""

    time: Report[float]


class Scheduler(NamedTuple):
    """The scheduler's whole state. `statuses` has one row for each agent that can be closed."""

    processes: Sequence[Process]
    statuses: Sequence[Status]
    memberships: Sequence[int]
    alarm: Sequence[Alarm]  # a single row
    pool: Floats


@rule
def start(scheduler: Scheduler, run: int, first_period: int) -> None:
    """Put every process in its starting state, for the replication with the key `run`."""
    for process in scheduler.processes:
        process.down, process.spell, process.began = False, 1, float(first_period)
        process.level = process.start_level
        process.ends = _spell_end(process, scheduler.pool, run)
    for status in scheduler.statuses:
        status.imposed_until = status.imposed_belief = 0.0
    _update_statuses(scheduler)


@rule
def advance(scheduler: Scheduler, run: int, time: float) -> bool:
    """Play every process up to a time, and say whether any of them was due."""
    if time < scheduler.alarm[0].time:
        return False
    _catch_up(scheduler, run, time)
    return True


@on_demand
def _catch_up(scheduler: Scheduler, run: int, time: float) -> None:
    for process in scheduler.processes:
        while process.ends <= time:
            if process.code == THREAT:
                _step_threat(process, scheduler.pool, run)
            else:
                process.down, process.spell = not process.down, process.spell + 1
                process.began = process.ends
                process.ends = _spell_end(process, scheduler.pool, run)
    for status in scheduler.statuses:
        if status.imposed_until <= time:
            status.imposed_until = status.imposed_belief = 0.0
    _update_statuses(scheduler)


@rule
def impose(scheduler: Scheduler, agent: int, period: int, duration: int, belief: float) -> None:
    """Start an outage from outside, as a strike or a stress test does."""
    status, alarm = scheduler.statuses[agent], scheduler.alarm[0]
    if status.imposed_until > 0.0:
        belief = min(belief, status.imposed_belief)
    status.imposed_until = max(status.imposed_until, float(period + duration))
    status.down, status.imposed_belief = True, belief
    alarm.time = min(alarm.time, status.imposed_until)


@rule
def freeze(scheduler: Scheduler) -> None:
    """Keep every process as it is now, so that only imposed outages happen."""
    for process in scheduler.processes:
        process.ends = math.inf
    scheduler.alarm[0].time = math.inf


@rule
def reopening(scheduler: Scheduler, agent: int, period: int) -> tuple[float, float]:
    """The chance that an agent sees of reopening after this period, and that chance's growth.

    Where outages overlap, the one that is least likely to end counts.
    """
    status, least, growth = scheduler.statuses[agent], 2.0, 0.0
    for membership in range(status.first, status.last):
        process = scheduler.processes[scheduler.memberships[membership]]
        if process.down and process.closes:
            chance = process.reopen_prob
            if process.growth > 0.0:
                chance -= (1.0 - chance) * math.expm1(-process.growth * (period - process.began))
            if chance < least:
                least, growth = chance, process.growth
    if status.imposed_until > 0.0 and status.imposed_belief < least:
        return status.imposed_belief, 0.0
    return least, growth


@on_demand
def _update_statuses(scheduler: Scheduler) -> None:
    due = math.inf
    for process in scheduler.processes:
        due = min(due, process.ends)
    for status in scheduler.statuses:
        status.down, status.level = status.imposed_until > 0.0, 0
        if status.down:
            due = min(due, status.imposed_until)
        for membership in range(status.first, status.last):
            process = scheduler.processes[scheduler.memberships[membership]]
            status.down = status.down or (process.down and process.closes)
            if status.level == 0:
                status.level = process.level
    scheduler.alarm[0].time = due


@on_demand
def _spell_end(process: Process, pool: Floats, run: int) -> float:
    """When the spell that has just begun ends."""
    if process.code == CYCLE:
        at = process.down_at if process.down else process.at
        key = run ^ (process.down_stream if process.down else process.stream)
        length = draw(pool, at, key, (process.spell + 1) // 2)
        return process.began + (max(1.0, np.floor(length + 0.5)) if process.whole else length)
    if process.code == SCRIPTED:
        ends = pool[process.at + process.spell - 1]
        if process.down:
            process.reopen_prob = 1.0 / (ends - process.began)
        return ends
    if process.code == THREAT:
        return process.began + 1.0
    if process.code == CLOSURE and process.spell == 1:
        return pool[process.at]
    if process.code == CLOSURE and process.spell == 2:
        lasts = pool[process.down_at]
        return process.began + (lasts if lasts > 0.0 else _closure_length(process, run))
    return math.inf


@rule
def _closure_length(process: Process, run: int) -> float:
    """Inverts the chance of still being closed after k periods, (1 − p)^k·exp(−βk(k − 1)/2)."""
    if process.reopen_prob >= 1.0:
        return 1.0
    hazard = -math.log(uniform(run ^ process.stream, 1))
    slope = -math.log1p(-process.reopen_prob) - process.growth / 2.0
    root = math.sqrt(slope * slope + 2.0 * process.growth * hazard)
    length = 2.0 * hazard / (slope + root) if slope > 0.0 else (root - slope) / process.growth
    return max(1.0, np.ceil(length))


@on_demand
def _step_threat(process: Process, pool: Floats, run: int) -> None:
    """One step of the chain. The chance that a row leaves over is that of being down next."""
    levels, ages = int(pool[process.at]), int(pool[process.at + 1])
    period, level = process.ends, process.level - 1
    if process.down:
        age = int(min(period - process.began, ages))
        row = process.down_at + (level * ages + age - 1) * levels
    else:
        row = process.at + 2 + levels + level * levels
    chance = uniform(run ^ process.stream, int(period))
    process.ends = period + 1.0
    for following in range(levels):
        chance -= pool[row + following]
        if chance < 0.0:
            process.down, process.level = False, following + 1
            return
    if not process.down:
        process.down, process.began = True, period
        process.reopen_prob = pool[process.at + 2 + level]
