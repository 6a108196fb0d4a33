"""The Mesa agents of a network, and what they write in the event log."""

import math

from ...agents import Attacker, Defender, Firm, Supplier
from ...agents.base import Stage
from ..base.event_log import explain_move, explain_outage, explain_purchase, explain_switching
from .details import is_slowed, is_struck, share_on_time
from .event_log import explain_supply
from .records import NONE, AttackerState, PlanningFields, StageState


class NetworkStage(Stage, StageState):
    """What suppliers, firms and defenders have in common here."""

    newer = frozenset(PlanningFields.__annotations__) | {
        *("all_sold", "booked", "deferred", "deliverable", "demand_factor", "doomed", "forecasts"),
        *("halted", "input_cost", "lost_revenue", "lot_size", "not_due", "order", "outside"),
        *("patience", "quota", "revenue", "review_period", "slowed", "total_revenue"),
        *("total_lost_revenue", "buys_on_spot", "has_lots", "slow_share", "cut_lanes"),
    }

    index: int
    cut_lanes: tuple[int, ...] = ()  # its links that an outage can shut, slow or delay

    demand_satisfied = property(share_on_time)
    slowed = property(is_slowed)

    @property
    def struck(self) -> bool:
        return is_struck(self, self.period)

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
        self._explain_damage()
        explain_supply(self)

    def _explain_damage(self) -> None:
        if self.wrecked:
            self.log("loses stock", share=self.wrecked)
        if self.is_news("capacity_lost", self.capacity_lost, usual=0):
            decision = "stops making, and ships its stock" if self.halted else "is slowed"
            if self.capacity_lost:
                self.log(decision, capacity_lost=self.capacity_lost, capacity=self.capacity)
            else:
                self.log("is back at full capacity")
        if self.is_news("demand_factor", self.demand_factor, usual=1):
            self.log("sees its demand change", demand_factor=self.demand_factor)

    def _explain_service(self) -> None:
        if self.is_news("short", self.short, usual=False):
            if self.short:
                self.log(
                    "runs short", units=self.backlog - self.not_due + self.lost, demand=self.demand
                )
            else:
                self.log("catches up", stock_left=self.on_hand)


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
