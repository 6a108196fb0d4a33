"""The Mesa model of a contest."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ...agents import Attacker, Defender, Supplier
from ...core.records import as_objects
from ..base.model import Flow, Recorded, WorldModel
from .agents import ContestAttacker, ContestDefender, ContestSupplier
from .metrics import measure, metrics
from .phases import open_contest, run_day
from .scenario import ContestScenario
from .state import build_contest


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
        opening, (main, backup, defender, attacker) = build_contest(self.spec), self.spec.parties
        names = [main, backup] if backup else [main]
        self.suppliers = self.populate(dict.fromkeys(names, ContestSupplier), opening.suppliers)
        (self.defender,) = self.populate({defender: ContestDefender}, opening.defenders)
        (self.attacker,) = self.populate({attacker: ContestAttacker}, opening.attackers)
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
