"""The Mesa agents of an advisory run, and what they write in the event log."""

import math

from ...agents import Firm, Supplier
from ...core.arithmetic import EPSILON
from ..base.event_log import explain_outage
from .phases import order_or_return
from .state import BuyerState, SupplierState


class AdvisorySupplier(Supplier, SupplierState):
    def explain(self) -> None:
        explain_outage(self, self.closed)


class Buyer(Firm, BuyerState):
    def choose_order(self, position: float, reorder_point: float, level: float) -> float:
        """Units to order, or below 0 to return. During an outage, units to reroute."""
        return order_or_return(self._books, position, reorder_point, level)

    def explain(self) -> None:
        if self.is_news("threat", self.threat_level):
            target = {} if math.isnan(self.target) else {"target": self.target}
            self.log("sees a threat level", threat_level=self.threat_level, **target)
        if self.returned > EPSILON:
            self.log("returns stock", units=self.returned, refund=self.refund)
        if self.rerouted > EPSILON:
            self.log("reroutes", units=self.rerouted)
        if self.is_news("short", self.short, usual=False):
            self.log("runs short" if self.short else "clears its backlog", stock=self.stock)
