"""What an advisory run reports of a replication and of a period."""

from ...core.arithmetic import ratio
from ...core.compiling import rule
from ...core.records import Floats
from ..base.interface import Column
from ..base.scenario import SYSTEM
from .scenario import AdvisoryScenario
from .state import Advisory

_SYSTEM_METRICS = (
    "total_cost",
    "cost",
    "holding_cost",
    "stockout_cost",
    "purchase_cost",
    "demand_satisfied",
)
_BUYER_METRICS = ("on_hand", "backlog")
_SUPPLIER_METRICS = ("uptime", "delivered")


def metrics(scenario: AdvisoryScenario) -> list[Column]:
    """The columns that `measure` fills."""
    return [
        *Column.grid([SYSTEM], _SYSTEM_METRICS),
        *Column.grid(scenario.firms, _BUYER_METRICS),
        *Column.grid(scenario.agents("suppliers"), _SUPPLIER_METRICS),
    ]


@rule
def measure(world: Advisory, periods: int, row: Floats) -> None:
    """Only the total cost is discounted. The other costs and the units are per period."""
    books, buyer = world.books[0], world.firms[0]
    on_hand, backlog = buyer.total_on_hand / periods, buyer.total_backlog / periods
    holding, stockout = buyer.holding_cost * on_hand, buyer.stockout_cost * backlog
    row[0], row[1], row[2], row[3] = books.total_cost, holding + stockout, holding, stockout
    row[4] = books.total_paid / periods
    row[5] = 1.0 - ratio(books.total_late, books.total_demand, 0.0)
    row[6], row[7] = on_hand, backlog
    at = len(_SYSTEM_METRICS) + len(_BUYER_METRICS)
    for supplier in world.suppliers:
        row[at], row[at + 1] = supplier.periods_open / periods, supplier.total_delivered / periods
        at += len(_SUPPLIER_METRICS)


def series(scenario: AdvisoryScenario) -> list[Column]:
    """The columns that `observe` fills."""
    return [Column(scenario.terms.buyer, "stock"), Column(SYSTEM, "cost")]


@rule
def observe(world: Advisory, row: Floats) -> None:
    row[0], row[1] = world.firms[0].stock, world.books[0].cost
