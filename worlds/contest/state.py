"""The state of a contest, and how a scenario sets it up."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ...agents.rules.contest import Opponent
from ...core.decisions import Decider, Field
from ...core.records import Floats, blank, records
from ...core.sampling import NumberPool
from ...core.streams import stream
from ..disruptions.build import build_scheduler
from ..disruptions.scheduler import Scheduler
from ..inputs.distributions import Constant
from .accounts import Stakes
from .game import Game, contested_share
from .scenario import ContestScenario


class SupplierState(Decider):
    at: int  # offset of the backup's delay in the pool
    stream: int
    delay: float  # D, in this cycle

    outage_share: float  # of today
    delivered: float  # today
    closed: bool  # for some of today
    standing_in: bool  # the backup delivered today


class Score:
    """What a player has won."""

    contest_share: float  # today's
    payoff: float  # today's
    cycle_payoff: float  # so far in this cycle
    total_payoff: float  # since the first day


class DefenderState(Stakes, Score, Decider):
    planned_effort: float
    planned_stock: float  # I
    backup: bool  # k
    contested: float  # C / T, as expected under the planned effort
    may_stock: bool  # its protection allows stock

    stock: float
    supplied: float  # the part of today
    short: bool
    demand_satisfied: float


class AttackerState(Opponent, Score, Decider):
    at: int  # offset of its effort in the pool, unless it responds
    stream: int


class Clock:
    """Where the contest stands. Day t is the stretch of time from t to t + 1."""

    now: float
    cycles: int  # that are complete
    in_cycle: bool
    peace: float  # days so far in this cycle
    outage: float
    unsupplied: float


class Totals:
    """Sums over complete cycles."""

    defender_payoff: float
    attacker_payoff: float
    ideal_payoff: float
    contest_share: float
    demand_satisfied: float
    peace: float
    outage: float
    delay: float
    attacker_effort: float


class Contest(NamedTuple):
    """All that a day reads and changes. Apart from the suppliers, each table has one row."""

    suppliers: Sequence[SupplierState]  # the main one, and then the backup if there is one
    defenders: Sequence[DefenderState]
    attackers: Sequence[AttackerState]
    clock: Sequence[Clock]
    totals: Sequence[Totals]
    fields: Sequence[Field]
    scheduler: Scheduler
    pool: Floats
    daily: bool
    frozen_stock: bool


# Every Mesa replication starts from this, and solving takes far longer than a cycle does.
@lru_cache(maxsize=16)
def build_contest(scenario: ContestScenario) -> Contest:
    """The state before day 1, with the scenario's plan. It is shared: change only a copy."""
    game, parties, pool = Game(scenario), scenario.parties, NumberPool()
    plan, drawn = game.played(), scenario.attacker.drawn
    suppliers: list[dict[str, float]] = [{}]
    if parties.backup and (delay := scenario.backup.delay):
        suppliers.append(
            {"at": pool.add(delay.packed()), "stream": stream(parties.backup, "delay")}
        )
    defender = {
        **vars(game.defender),
        "effort": plan.effort,
        "planned_effort": plan.effort,
        "stock": plan.stock,
        "planned_stock": plan.stock,
        "backup": plan.backup,
        "contested": contested_share(plan.days),
        "may_stock": plan.stock > 0 or scenario.defender.protection == "inventory",
    }
    attacker = {
        **vars(game.attacker),
        "responds": drawn is None,
        "at": pool.add((drawn or Constant.of(0)).packed()),
        "stream": stream(parties.attacker, "effort"),
    }
    return Contest(
        suppliers=records(SupplierState, suppliers),
        defenders=records(DefenderState, [defender]),
        attackers=records(AttackerState, [attacker]),
        clock=records(Clock, [{"now": 1}]),
        totals=records(Totals, [{}]),
        fields=blank(Field, 0),
        scheduler=build_scheduler(scenario.disruptions(), [parties.main], whole=False),
        pool=pool.array(),
        daily=scenario.daily,
        frozen_stock=scenario.frozen_stock,
    )
