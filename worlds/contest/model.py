"""The Mesa model of a contest."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...agents import Attacker, Defender, Supplier
from ...agents.classes import decisions
from ...core.records import as_objects
from ..base.compiled_classes import with_classes
from ..base.model import Flow, Recorded, WorldModel
from .agents import ContestAttacker, ContestDefender, ContestSupplier
from .metrics import measure, metrics
from .phases import open_contest, run_day
from .scenario import ContestScenario
from .state import Contest, build_contest


def opening_state(scenario: ContestScenario) -> tuple[Contest, dict[str, Any]]:
    """The state before day 1, and the world's classes of its agents, table by table."""
    main, backup, defender, attacker = scenario.parties
    kinds = {
        "suppliers": dict.fromkeys([main, backup] if backup else [main], ContestSupplier),
        "defenders": {defender: ContestDefender},
        "attackers": {attacker: ContestAttacker},
    }
    return with_classes(build_contest(scenario), scenario, **kinds), kinds


def needs_mesa(scenario: ContestScenario) -> str | None:
    """Why the fast engine cannot run a scenario's compiled classes, if it cannot."""
    kind = scenario.agent_classes.get(scenario.parties.defender)
    if kind and "choose_effort" in decisions(kind):
        return f"In a contest, the supply under {kind.__name__}'s effort is forecast in Python."
    return None


class ContestModel(WorldModel[ContestScenario]):
    """Cycle after cycle, a day at each step. A replication is its first cycle."""

    _last_cycle = math.inf

    def recorded(self) -> Recorded:
        payoffs = ("payoff", "total_payoff")
        return {
            Supplier: ("closed", "standing_in", "outage_share", "delivered"),
            Defender: ("short", "effort", "stock", "demand_satisfied", "contest_share", *payoffs),
            Attacker: ("effort", "contest_share", *(payoffs if self.spec.daily else ())),
        }

    def set_up(self) -> None:
        self.period = 0  # Every cycle starts afresh, so there is nothing to warm up.
        opening, kinds = opening_state(self.spec)
        self.suppliers = self.populate(kinds["suppliers"], opening.suppliers)
        (self.defender,) = self.populate(kinds["defenders"], opening.defenders)
        (self.attacker,) = self.populate(kinds["attackers"], opening.attackers)
        self.contest = as_objects(
            opening, suppliers=self.suppliers, defenders=[self.defender], attackers=[self.attacker]
        )
        self.scheduler = self.contest.scheduler
        open_contest(self.contest, self.run)

    def run_period(self) -> None:
        run_day(self.contest, self.run, self.period, self._last_cycle)

    def finished(self) -> bool:
        if self._last_cycle < math.inf:
            return self.contest.clock[0].cycles >= self._last_cycle
        return super().finished()

    def run_replication(self) -> Sequence[float]:
        self._last_cycle = 1
        return super().run_replication()

    def flows(self) -> Iterable[Flow]:
        for supplier in self.suppliers:
            yield Flow(supplier.name, self.defender.name, "link", supplier.delivered)

    def measure(self) -> Sequence[float]:
        row = np.empty(len(metrics(self.spec)))
        measure(self.contest, row)
        return row.tolist()
