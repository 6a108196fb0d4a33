"""What a contest reports of a cycle and of a day."""

import math

from ...core.arithmetic import ratio
from ...core.compiling import rule
from ...core.records import Floats
from ..base.interface import Column
from .scenario import ContestScenario
from .state import Contest

_SERIES = ("contest_share", "demand_satisfied", "total_payoff")


def metrics(scenario: ContestScenario) -> list[Column]:
    """The columns that `measure` fills."""
    main, backup, defender, attacker = scenario.parties
    return [
        *Column.grid([defender], ("payoff", "contest_share", "demand_satisfied")),
        Column(attacker, "payoff") if scenario.daily else Column(defender, "ideal_payoff"),
        *Column.grid([attacker], ("contest_share", "effort")),
        *Column.grid([main], ("peace_days", "outage_days")),
        *Column.grid([backup] if backup else [], ("delay",)),
    ]


@rule
def measure(contest: Contest, row: Floats) -> None:
    """Means over the complete cycles, of which a replication has one."""
    totals, cycles = contest.totals[0], float(contest.clock[0].cycles)
    sums = (
        totals.defender_payoff,
        totals.contest_share,
        totals.demand_satisfied,
        totals.attacker_payoff if contest.daily else totals.ideal_payoff,
        cycles - totals.contest_share,
        totals.attacker_effort,
        totals.peace,
        totals.outage,
        totals.delay,
    )
    for at in range(len(row)):
        row[at] = ratio(sums[at], cycles, math.nan)


def series(scenario: ContestScenario) -> list[Column]:
    """The columns that `observe` fills."""
    return Column.grid([scenario.parties.defender], _SERIES)


@rule
def observe(contest: Contest, row: Floats) -> None:
    defender = contest.defenders[0]
    row[0], row[1] = defender.contest_share, defender.demand_satisfied
    row[2] = defender.total_payoff
