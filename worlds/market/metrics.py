"""What a market reports of a replication and of a period."""

import math

from ...core.arithmetic import ratio
from ...core.compiling import rule
from ...core.records import Floats
from ..base.interface import Column
from .scenario import MarketScenario
from .state import Market

_SUPPLIER_METRICS = ("demand_satisfied", "theta", "moved")
_FIRM_METRICS = (
    "demand_satisfied",
    "demand_lost",
    "demand_unmet",
    "demand_gained",
    "market_share",
    "profit",
)


def metrics(scenario: MarketScenario) -> list[Column]:
    """The columns that `measure` fills."""
    return [
        *Column.grid(scenario.agents("suppliers"), _SUPPLIER_METRICS),
        *Column.grid(scenario.agents("firms"), _FIRM_METRICS),
    ]


@rule
def measure(market: Market, periods: int, row: Floats) -> None:
    """Each metric is a ratio within one replication, as in the paper's tables."""
    at = 0
    for supplier in market.suppliers:
        row[at] = supplier.periods_producing / periods
        row[at + 1] = supplier.next_theta
        row[at + 2] = supplier.has_moved
        at += len(_SUPPLIER_METRICS)
    all_sold = 0.0
    for firm in market.firms:
        all_sold += firm.total_served + firm.total_gained
    for firm in market.firms:
        demand = firm.demand * periods
        row[at] = firm.total_served / demand
        row[at + 1] = firm.total_handed / demand
        row[at + 2] = firm.backlog / demand
        row[at + 3] = firm.total_gained / demand
        row[at + 4] = ratio(firm.total_served + firm.total_gained, all_sold, math.nan)
        row[at + 5] = firm.profit
        at += len(_FIRM_METRICS)


def series(scenario: MarketScenario) -> list[Column]:
    """The columns that `observe` fills."""
    return Column.grid(scenario.agents("firms"), ("demand_satisfied", "market_share"))


@rule
def observe(market: Market, row: Floats) -> None:
    for index, firm in enumerate(market.firms):
        row[2 * index], row[2 * index + 1] = firm.demand_satisfied, firm.market_share
