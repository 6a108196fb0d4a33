"""The two games in expectation: what a plan earns, and which plan is best."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from ...agents.rules.contest import best_response, contest_share, deterrent_effort
from ...core.errors import InputError
from ...core.records import Floats
from ..inputs.paths import Location
from .accounts import MOST_EFFORT, Days, attacker_payoff, cover_of, supply_cost
from .expectations import Law
from .expected_cycle import ExpectedCycle
from .scenario import ContestScenario, Protection

# Payoffs that differ by less than this share are tied.
_TIE = 1e-12
_GRID, _ZOOM_GRID, _ZOOMS = 96, 17, 7

# Table 3 of Xu et al. with a backup, by whether r, I and R are above 0. Without one, add 8.
_CASES = {
    (True, True, True): 1,
    (True, False, True): 2,
    (True, True, False): 3,
    (False, True, True): 4,
    (True, False, False): 5,
    (False, False, True): 6,
    (False, True, False): 7,
    (False, False, False): 8,
}


class Plan(NamedTuple):
    """The defender's choices, the effort that it expects to meet, and the payoffs per cycle."""

    effort: float  # r
    backup: bool  # k
    stock: float  # I
    attacker_effort: float  # R
    defender_payoff: float
    attacker_payoff: float
    days: Days

    @property
    def case(self) -> int:
        """Its number in Table 3 of Xu et al."""
        signs = (self.effort > 0, self.stock > 0, self.attacker_effort > 0)
        return _CASES[signs] + 8 * (not self.backup)


class Game:
    """A scenario's game. A plan that cannot be solved or played raises `InputError`."""

    def __init__(self, scenario: ContestScenario) -> None:
        self.scenario, self.cycle = scenario, ExpectedCycle(scenario)
        attacker, self._daily = scenario.attacker, scenario.daily
        self.defender: Any = SimpleNamespace(
            **scenario.defender.model_dump(exclude={"protection", "effort", "stock", "backup"}),
            **scenario.backup.model_dump(include={"reservation_cost", "usage_cost"}),
        )
        self.attacker: Any = SimpleNamespace(value=attacker.value, effort_cost=attacker.effort_cost)
        # The attacker's effort as the defender plans for it, unless the attacker responds.
        self.opposed = attacker.planned_effort
        if attacker.drawn and self.opposed is None:
            self.opposed = attacker.drawn.expectation()
        self._searched: dict[tuple[bool, bool], Plan] = {}

    @property
    def protections(self) -> tuple[Protection, ...]:
        """The protections of this game, in the order in which ties are settled."""
        return ("none", "inventory", "backup", *(("combined",) if self._daily else ()))

    def played(self) -> Plan:
        """The plan that the scenario asks for."""
        defender = self.scenario.defender
        if defender.effort is not None:
            return self.fixed(defender.effort, defender.stock or 0.0, bool(defender.backup))
        if defender.protection:
            return self.solved(defender.protection)
        return best_of(list(self.all_solved()[0].values()))

    def all_solved(self) -> tuple[dict[Protection, Plan], dict[Protection, InputError]]:
        """The plan under each protection that has one, and why the others have none."""
        plans: dict[Protection, Plan] = {}
        refusals: dict[Protection, InputError] = {}
        for protection in self.protections:
            try:
                plans[protection] = self.solved(protection)
            except InputError as error:
                refusals[protection] = error
        if not plans:
            raise refusals["none"]
        return plans, refusals

    def solved(self, protection: Protection) -> Plan:
        """The best plan under a protection. In the daily game a backup stays optional."""
        backups = [False]
        if protection in ("backup", "combined"):
            backups = [False, True] if self._daily else [True]
        if self._daily and self.scenario.parties.backup is None:
            backups = [False]
        stocked = protection in ("inventory", "combined")
        for backup in backups:
            if (backup, stocked) not in self._searched:
                self._searched[backup, stocked] = self._search(backup, stocked)
        return best_of([self._searched[backup, stocked] for backup in backups])

    def fixed(self, effort: float, stock: float, backup: bool) -> Plan:
        """What comes of a plan that is given whole."""
        self._check_backup(backup)
        (days,) = self.cycle.days(np.array([cover_of(stock, effort)]), backup)
        return self._plan(effort, stock, backup, days, self.reply(effort, days))

    def along(self, covers: Floats, backup: bool) -> list[Plan]:
        """The plan with the best effort, for each of some days of cover."""
        self._check_backup(backup)
        plans = []
        for cover, days in zip(covers.tolist(), self.cycle.days(covers, backup), strict=True):
            effort, opposed = self._best_efforts(supply_cost(self.defender, 1.0, cover, days), days)
            plans.append(self._plan(effort, cover * effort, backup, days, opposed))
        return plans

    def reply(self, effort: float, days: Days) -> float:
        """The effort that the defender expects to meet."""
        if self.opposed is None:
            return best_response(self.attacker, effort, contested_share(days))
        return self.opposed

    def mean_payoffs(self, plan: Plan, efforts: Law) -> tuple[float, float]:
        """Both payoffs against an attacker who draws its effort."""

        def payoffs(opposed: Floats) -> Floats:
            given = plan.effort, plan.stock, plan.backup, plan.days
            plans = [self._plan(*given, effort) for effort in opposed.tolist()]
            return np.array([(each.defender_payoff, each.attacker_payoff) for each in plans])

        defender, attacker = efforts.average(payoffs)
        return float(defender), float(attacker)

    def _search(self, backup: bool, stocked: bool) -> Plan:
        """A grid that holds every kink, and then ever finer grids around its best point."""
        covers = self.cycle.gap(backup).marks(_GRID) if stocked else np.zeros(1)
        plans = self.along(covers, backup)
        best = best_of(plans)
        reach = 2  # Two marks can all but coincide, so look beyond the nearest.
        for _ in range(_ZOOMS if len(covers) > 1 else 0):
            at = plans.index(best_of(plans))
            around = covers[max(at - reach, 0) : at + reach + 1]
            covers, reach = np.linspace(around[0], around[-1], _ZOOM_GRID), 1
            plans = self.along(covers, backup)
            best = best_of([best, *plans])
        return best

    def _best_efforts(self, unit_cost: float, days: Days) -> tuple[float, float]:
        """r and R, when a unit of effort costs `unit_cost` over a cycle."""
        prize = self._prize(days)
        if prize == 0:
            return 0.0, self.reply(0.0, days)
        if self.opposed is None:
            return self._lead(prize, unit_cost, days)
        if self.opposed == 0:
            raise self._unopposed("planned_effort")
        if prize > unit_cost * MOST_EFFORT:
            raise self._refusal(
                ("defenders", self.scenario.parties.defender),
                "can make its effort cost nothing, so more effort is always better. "
                "Give it a cost, or fix its effort by hand.",
            )
        rival: Any = SimpleNamespace(value=prize, effort_cost=unit_cost)
        return best_response(rival, self.opposed, 1.0), self.opposed

    def _lead(self, prize: float, unit_cost: float, days: Days) -> tuple[float, float]:
        """Moving first, the defender buys the share q with the effort q²·r̄, where r̄ deters."""
        deterring = deterrent_effort(self.attacker, contested_share(days))
        if deterring == 0:
            raise self._unopposed("value")
        if prize >= 2 * unit_cost * deterring:
            return deterring, 0.0
        effort = (prize / (2 * unit_cost * deterring)) ** 2 * deterring
        return effort, self.reply(effort, days)

    def _prize(self, days: Days) -> float:
        return self.defender.value * (days.length * contested_share(days) if self._daily else 1.0)

    def _plan(self, effort: float, stock: float, backup: bool, days: Days, opposed: float) -> Plan:
        share = contest_share(effort, opposed)
        payoff = self._prize(days) * share - supply_cost(self.defender, effort, stock, days)
        theirs = attacker_payoff(self.attacker, opposed, share, days)
        return Plan(effort, backup, stock, opposed, payoff, theirs, days)

    def _check_backup(self, backup: bool) -> None:
        if backup and self.scenario.parties.backup is None:
            raise self._refusal(("suppliers",), "has no backup. Add a supplier with a delay.")
        if backup and (problem := self.scenario.backup_problem()):
            raise self._refusal(*problem)

    def _unopposed(self, key: str) -> InputError:
        return self._refusal(
            ("attackers", self.scenario.parties.attacker, key),
            "is 0, so any effort wins, however small, and none is best. "
            "Give more than 0, or fix the defender's effort by hand.",
        )

    def _refusal(self, location: Location, message: str) -> InputError:
        return InputError(self.scenario.problem(location, message))


def contested_share(days: Days) -> float:
    """C / T: the share of days on which the defender is supplied."""
    return max(0.0, 1 - days.unsupplied / days.length)


def best_of(plans: Sequence[Plan]) -> Plan:
    """The first of the plans that pay the defender most."""
    most = max(plan.defender_payoff for plan in plans)
    return next(plan for plan in plans if plan.defender_payoff >= most - _TIE * abs(most))
