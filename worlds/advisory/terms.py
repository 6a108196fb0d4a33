"""The buyer's problem in plain numbers, and the form of its answer."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...agents.rules.coverage import ROUNDING, Spells
from ...core.arithmetic import EPSILON
from ...core.compiling import rule
from ...core.records import Floats
from ..disruptions.threat import ThreatMatrices
from ..inputs.distributions import Variate


@dataclass(frozen=True, kw_only=True, eq=False)
class Terms:
    """A scenario with its defaults settled, and the paper's symbols. Levels count from 0."""

    horizon: int | None  # T; None in the long run
    discount: float  # β

    main: str  # U
    threat: ThreatMatrices
    start: int
    price: float  # c
    capacities: Floats  # v, by level
    lead_time: int  # L

    reliable: str | None  # R
    reliable_price: float  # c_r; infinite without R
    emergency_price: float  # c_f; infinite without rerouting
    share: float | None  # w; None if it is to be chosen

    buyer: str
    demand: Variate
    first_demand: float | None
    initial_stock: float
    holding_cost: float  # h
    stockout_cost: float  # p
    terminal_holding_cost: float  # h_T
    terminal_stockout_cost: float  # p_T
    refund: float | None  # b; None without returns

    @property
    def level_count(self) -> int:
        return len(self.capacities)

    @property
    def can_reroute(self) -> bool:
        return self.emergency_price < math.inf

    @property
    def has_steady_demand(self) -> bool:
        least, most = self.demand.bounds()
        return least == most

    @property
    def has_plain_repair(self) -> bool:
        """Whether repair depends on neither the level failed from nor the age of the outage."""
        return bool(np.all(abs(self.threat.repair - self.threat.repair[0, 0]) <= ROUNDING))

    @cached_property
    def spells(self) -> list[Spells]:
        return Spells.by_level(*self.threat)

    def stock_cost(self, stock: Floats) -> Floats:
        """The holding or stockout cost of closing a period with each net stock."""
        return np.where(stock > 0, self.holding_cost, -self.stockout_cost) * stock

    def terminal_cost(self, stock: Floats) -> Floats:
        """The further cost of ending the horizon with each net stock."""
        return np.where(stock > 0, self.terminal_holding_cost, -self.terminal_stockout_cost) * stock


class StockTargets(NamedTuple):
    """Closing targets for the inventory position, by period. The last period's repeat."""

    order_up_to: Floats  # y, as [period, level]; −∞ orders nothing
    return_down_to: Floats  # z, as [period, level]; ∞ returns nothing
    reroute_up_to: Floats  # [period], during an outage; −∞ reroutes nothing
    share: float

    @classmethod
    def of_levels(
        cls, terms: Terms, levels: Floats, share: float, reroutes: bool
    ) -> "StockTargets":
        """Order up to levels, return any excess if that is allowed, and reroute any backlog."""
        ceilings = levels if terms.refund is not None else np.full_like(levels, math.inf)
        return cls(levels, ceilings, np.full(len(levels), 0.0 if reroutes else -math.inf), share)


@rule
def routine_order(share: float, demand: float) -> float:
    """The reliable supplier's part of a demand: of a whole one, whole units with halves up."""
    if demand != np.floor(demand):
        return share * demand
    return float(np.floor(share * demand + 0.5 + EPSILON))


def strategy_name(stocks: bool, reroutes: bool) -> str:
    """The paper's name for a way to live with the main supplier."""
    return ("IM" * stocks + "CR" * reroutes) or "A"
