"""The Mesa agents of a contest, and what they write in the event log."""

from ...agents import Attacker, Defender, Supplier
from ..base.event_log import explain_outage
from .game import Game, contested_share
from .state import AttackerState, DefenderState, SupplierState


class ContestSupplier(Supplier, SupplierState):
    def explain(self) -> None:
        explain_outage(self, self.closed)
        if self.is_news("standing in", self.standing_in, usual=False) and self.standing_in:
            self.log("stands in", delay=self.delay)


class ContestDefender(Defender, DefenderState):
    def forecast_supply(self) -> float:
        """C / T, as expected of its stock and backup at the effort that it has chosen."""
        if self.effort == self.planned_effort:
            return self.contested
        plan = Game(self.model.spec).fixed(self.effort, self.planned_stock, self.backup)
        return contested_share(plan.days)

    def explain(self) -> None:
        if self.is_news("effort", self.effort):
            self.log("commits", effort=self.effort, stock=self.planned_stock, backup=self.backup)
        drawing = self.stock < self.planned_stock
        if self.is_news("drawing", drawing, usual=False) and drawing:
            self.log("draws on stock", stock_left=self.stock)
        if self.is_news("short", self.short, usual=False):
            self.log("runs short" if self.short else "is supplied again")


class ContestAttacker(Attacker, AttackerState):
    def explain(self) -> None:
        if self.is_news("effort", self.effort):
            idle = "is deterred" if self.responds and self.model.defender.effort else "stays out"
            opposed = self.model.defender.effort
            self.log("attacks" if self.effort else idle, effort=self.effort, opposed=opposed)
