"""The Mesa agents of a network, and what they write in the event log."""

import math

from ...agents import Attacker, Defender, Firm, Supplier
from ...agents.base import Stage
from ...core.arithmetic import ratio
from ..base.event_log import explain_move, explain_outage, explain_purchase, explain_switching
from .state import NONE, AttackerState, StageState


class NetworkStage(Stage, StageState):
    """What suppliers, firms and defenders have in common here."""

    index: int
    backup_links: tuple[int, ...] = ()

    @property
    def demand_satisfied(self) -> float:
        """The share of this period's demand that was shipped at once."""
        return ratio(self.on_time, self.demand, math.nan)

    @property
    def struck(self) -> bool:
        return 0 < self.period <= self.struck_until

    @property
    def threat_level(self) -> float:
        """Its own threat level, from 1; NaN if it has none."""
        return self.model.scheduler.statuses[self.index].level or math.nan

    def explain(self) -> None:
        explain_outage(self, self.closed or self.moved)
        if self.can_move:
            explain_move(self, self.planned_move, self.planning_backlog, self.reopen_prob)
        if self.watches != NONE and self.is_news("level", self.level):
            watched = self.model.net.stages[self.watches]
            self.log("sets its stock level", level=self.level, threat_level=watched.threat_level)
        if self.backup_links:
            self._explain_backup()

    def _explain_service(self) -> None:
        if self.is_news("short", self.short, usual=False):
            if self.short:
                self.log("runs short", units=self.backlog + self.lost, demand=self.demand)
            else:
                self.log("catches up", stock_left=self.on_hand)

    def _explain_backup(self) -> None:
        net = self.model.net
        for link in (net.links[index] for index in self.backup_links):
            supplier = net.stages[link.supplier].name
            ordering = link.ordered > 0
            if self.is_news(f"backup {supplier}", ordering, usual=False) and ordering:
                self.log(f"turns to {supplier}", units=link.ordered, premium=link.premium)


class NetworkSupplier(Supplier, NetworkStage):
    pass


class NetworkFirm(Firm, NetworkStage):
    def explain(self) -> None:
        super().explain()
        if self.gap > self.slack:
            explain_purchase(self, self.purchases, self.gap, self.missing)
        self._explain_service()
        explain_switching(self, self)


class NetworkDefender(Defender, NetworkStage):
    def explain(self) -> None:
        super().explain()
        self._explain_service()


class NetworkAttacker(Attacker, AttackerState):
    def explain(self) -> None:
        if self.struck != NONE:
            target = self.model.net.targets[self.struck]
            self.log(
                f"strikes {target.name}",
                duration=self.duration,
                cover=target.cover,
                mean_demand=target.mean_demand,
            )
        if self.responds and self.is_news("effort", f"{self.effort:.2g}", usual="0"):
            self.log("sets its effort", effort=self.effort, contested=self.contested)
