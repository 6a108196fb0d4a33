"""The state of an advisory run, and how a scenario sets it up."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...core.decisions import Decider, Field
from ...core.records import Floats, blank, floats, records
from ...core.sampling import NumberPool
from ...core.streams import stream
from ..disruptions.build import build_scheduler
from ..disruptions.scheduler import Scheduler
from .horizon import optimum
from .long_run import LongRun
from .scenario import AdvisoryScenario
from .terms import StockTargets, Terms


class SupplierState(Decider):
    price: float
    emergency_price: float  # infinite if it takes no emergency orders

    closed: bool
    delivered: float

    periods_open: float
    total_delivered: float


class BuyerState(Decider):
    holding_cost: float
    stockout_cost: float
    terminal_holding_cost: float
    terminal_stockout_cost: float
    refund: float  # NaN without returns
    first_demand: float  # NaN if it is drawn
    reserve: float  # the demand of a lead time, which a return has to leave in the position
    stream: int

    stock: float  # on hand, less the backlog
    position: float  # the stock, and what is on order

    threat_level: int  # from 1; during an outage, the level that it began at
    target: float  # NaN when it means to order nothing
    return_level: float
    demand: float
    ordered: float  # from the main supplier
    returned: float
    rerouted: float
    short: bool

    total_on_hand: float
    total_backlog: float


class Books:
    """The costs and the service of the whole system."""

    weight: float  # what a cost of the present period counts for
    paid: float  # for purchases in this period, less refunds
    cost: float  # holding and stockout, in this period

    total_cost: float
    total_paid: float
    total_demand: float
    total_late: float


class Advisory(NamedTuple):
    """All that a period reads and changes. Suppliers are in the order of their names."""

    suppliers: Sequence[SupplierState]
    firms: Sequence[BuyerState]  # one
    books: Sequence[Books]  # one
    fields: Sequence[Field]
    scheduler: Scheduler
    pipeline: list[float]  # an order of period t waits in place t modulo the lead time
    pool: Floats  # the distribution of demand
    capacities: Sequence[float]
    order_up_to: Sequence[float]  # by period, and within each by level
    return_down_to: Sequence[float]
    reroute_up_to: Sequence[float]
    share: float
    discount: float
    main: int
    reliable: int  # −1 if there is none
    first_period: int
    last_period: int
    has_horizon: bool


def build_advisory(scenario: AdvisoryScenario) -> Advisory:
    """The state before the first period."""
    terms, specs = scenario.terms, scenario.agents("suppliers")
    names, policy, demand = list(specs), _policy(scenario), terms.demand.expectation()
    pool = NumberPool()
    pool.add(terms.demand.packed())
    # The long run has no beginning, so it opens with the usual orders on their way.
    pipeline = [0.0 if terms.horizon else demand] * terms.lead_time
    suppliers = [
        {
            "price": spec.price,
            "emergency_price": math.inf if name == terms.main else terms.emergency_price,
        }
        for name, spec in specs.items()
    ]
    buyer = {
        "holding_cost": terms.holding_cost,
        "stockout_cost": terms.stockout_cost,
        "terminal_holding_cost": terms.terminal_holding_cost,
        "terminal_stockout_cost": terms.terminal_stockout_cost,
        "refund": math.nan if terms.refund is None else terms.refund,
        "first_demand": math.nan if terms.first_demand is None else terms.first_demand,
        "reserve": demand * terms.lead_time,
        "stream": stream(terms.buyer, "demand"),
        "stock": terms.initial_stock,
        "position": terms.initial_stock + math.fsum(pipeline),
        "target": math.nan,
    }
    return Advisory(
        suppliers=records(SupplierState, suppliers),
        firms=records(BuyerState, [buyer]),
        books=records(Books, [{"weight": 1.0}]),
        fields=blank(Field, 0),
        scheduler=build_scheduler(scenario.disruptions(), names),
        pipeline=floats(pipeline),
        pool=pool.array(),
        capacities=floats(terms.capacities),
        order_up_to=floats(policy.order_up_to.flat),
        return_down_to=floats(policy.return_down_to.flat),
        reroute_up_to=floats(policy.reroute_up_to),
        share=float(policy.share),
        discount=float(terms.discount),
        main=names.index(terms.main),
        reliable=names.index(terms.reliable) if terms.reliable else -1,
        first_period=scenario.played[0],
        last_period=scenario.played[-1],
        has_horizon=terms.horizon is not None,
    )


def _policy(scenario: AdvisoryScenario) -> StockTargets:
    terms = scenario.terms
    if own := scenario.firms[terms.buyer].policy:
        levels = np.array([own.levels], float)
        return StockTargets.of_levels(terms, levels, terms.share or 0.0, terms.can_reroute)
    return _solved_policy(terms)


@lru_cache(maxsize=8)
def _solved_policy(terms: Terms) -> StockTargets:
    """Kept, since the Mesa engine builds a model for each replication."""
    if terms.horizon:
        return optimum(terms, terms.horizon).policy
    return LongRun(terms).best().policy(terms)
