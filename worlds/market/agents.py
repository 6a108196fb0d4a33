"""The Mesa agents of a market, and what they write in the event log."""

from ...agents import Firm, Supplier
from ...core.arithmetic import EPSILON
from ..base.event_log import explain_move, explain_outage, explain_purchase, explain_switching
from .state import FirmState, SupplierState


class MarketSupplier(Supplier, SupplierState):
    def explain(self) -> None:
        explain_outage(self, self.closed or self.moved)
        explain_move(self, self.planned_move, self.backlog, self.reopen_prob)


class MarketFirm(Firm, FirmState):
    def explain(self) -> None:
        need = self.wanted - self.raw_used
        if self.raw_used > EPSILON:
            self.log("uses raw stock", units=self.raw_used, stock_left=self.raw_stock)
        if self.missing and self.curve_count and need > EPSILON:
            explain_purchase(self, self.purchases, need, self.missing)
        if (from_stock := self.served - self.made) > EPSILON:
            self.log("sells finished stock", units=from_stock, stock_left=self.spare)
        explain_switching(self, self)
