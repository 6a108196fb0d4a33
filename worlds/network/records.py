"""The records of a network's stages, links and items.

Records name one another by their positions in the tables of `state.Network`. The fields that
every period works on come first in each.
"""

from ...agents.rules.contest import Contestant, Opponent
from ...agents.rules.purchase import Purchaser
from ...agents.rules.relocation import Relocator
from ...agents.rules.switching import Rival
from ...agents.rules.targeting import Striker
from ...core.decisions import Decider
from ...core.records import Report
from ..base.responses import CostCurves
from .batches import Queue

NONE = -1


class Draw:
    """A number that is drawn anew in each period, unless it is fixed at its mean."""

    mean: float
    at: int  # its distribution in the pool, or NONE
    stream: int


class Link:
    """One customer's claim on a stage, in that stage's units."""

    supplier: int
    item: int  # NONE for the stage's outside customers
    next_choice: int  # the customer's next link for the same item, or NONE
    ordered: Report[float]  # in this period
    fresh: float  # the part of that which is neither shipped nor yet filed in the book
    book: Queue  # unfilled orders, by the period in which they were placed
    shipped: Report[float]  # in this period
    sent: Report[float]  # the part of that which is already on its way
    on_time: Report[float]  # the part of that which was not yet overdue
    promise: int  # an order that is filled within this many periods is on time
    limit: float  # the most that can be sent in this period: 0 while the lane is shut
    delay: float  # added to the lead time in this period
    premium: float  # for each unit ordered
    lead_time: Draw

    slack: float  # the supplier's
    priority: int  # from 0, among the claims on its supplier
    mean_flow: float
    source: int  # its row among the sources, or NONE
    taken: Report[float]  # of its oldest batch, while rationing is only tried out


class Item:
    """One input of a stage, in its suppliers' units."""

    first_choice: int  # a link, or NONE for an unlimited source
    sourcing: int  # NONE if each order simply goes to the first choice
    quantity: float
    # What is added to the stage's levels when it orders this item, in the stage's units.
    offset: float
    warmup_offset: float
    on_hand: float  # arrived, and not yet started
    transit: Queue  # by the period of arrival
    # An item that is stocked is two steps: production calls units off, as its policy would order
    # them, and the stock is ordered up to its own level. Any other is all called off.
    called: float
    is_stocked: bool
    stock_level: float

    stage: int
    slack: float
    holding_cost: float
    unit_cost: float  # at which it is written off
    spot: Report[float]  # bought on the spot market in this period


class StockFields:
    """The part of a stage that every period works on."""

    first_item: int
    last_item: int
    first_link: int  # the claims on it: outside customers first, and then by name
    last_link: int
    slack: float  # amounts up to this are rounding, at this stage's scale
    reorder_point: float
    level: float
    lot_size: float  # of an (r, Q) policy
    review_period: int
    capacity: float  # in this period
    quota: float  # what it may still start of its site's capacity
    processing_time: Draw
    holding_cost: float
    stockout_cost: float
    order_cost: float
    watches: int  # the stage whose threat level sets its own level, or NONE

    closed: bool
    halted: bool  # it makes nothing, but ships what it has
    moved: bool
    has_lots: bool
    forecasts: bool
    buys_on_spot: bool
    has_ordered: Report[bool]
    short: Report[bool]
    on_hand: float
    backlog: float
    ready: float  # units whose inputs have all arrived, but that have not started
    started: float
    work: Queue  # by the count of working periods at which it is done

    booked: Report[float]  # this period's orders from other stages, until material moves
    outside: Report[float]  # this period's outside demand
    demand: Report[float]  # the two together, once its customers have ordered
    doomed: Report[float]  # the part of its backlog that is sure to be lost
    not_due: Report[float]  # the part of its backlog that is still within the promised time
    deferred: Report[float]  # this period's demand, less the units that were judged in it
    order: Report[float]  # for its last item, in this period
    on_time: Report[float]
    lost: Report[float]
    input_cost: Report[float]
    response_cost: float
    cost: Report[float]

    total_on_hand: Report[float]
    total_backlog: Report[float]
    total_demand: Report[float]
    total_on_time: Report[float]
    total_cost: Report[float]
    periods_short: Report[float]


class PlanningFields:
    """The part of a stage that deals with lots, forecasts, inputs, its site and partial outages."""

    min_order: float
    order_multiple: float
    lots_from: int  # the first period in which its lots apply

    first_memory: int  # its last `window` demands
    window: int
    periods_ahead: float
    safety_stock: float
    # Of its demand and its orders, less its mean demand: totals, and totals of squares.
    demand_sum: Report[float]
    demand_squares: Report[float]
    order_sum: Report[float]
    order_squares: Report[float]

    input_stock: Report[float]
    total_input_stock: Report[float]

    site: int  # whose capacity it shares, or NONE
    capacity_use: float
    priorities: int  # how many there are among the claims on it
    asked: Report[float]  # of its room, by all the buyers whose turn it is

    full_capacity: float
    usual_rate: float  # of which an outage takes a share
    capacity_lost: float  # that share, in this period
    wrecked: Report[float]  # the share of its stock that was destroyed in this period


class SalesFields(Purchaser, CostCurves, Rival):
    """The part of a stage that deals with outside customers, rivals and the spot market."""

    outside_demand: Draw
    demand_factor: float
    patience: int
    slow_share: float  # of an order whose times are all below a period: what comes only next period
    deliverable: Report[float]  # the most that it can ship in this period
    switch_prob: float
    switch_stream: int

    missing: Report[int]  # its items with no working supplier
    gap: Report[float]  # how far the worst of them falls short of the cover that it aims at
    purchases: Report[float]
    market_share: Report[float]
    all_sold: Report[float]  # in its market
    revenue: Report[float]
    lost_revenue: Report[float]

    total_outside: Report[float]
    total_purchases: Report[float]
    total_handed: Report[float]
    total_sold: Report[float]
    total_market: Report[float]
    total_revenue: Report[float]
    total_lost_revenue: Report[float]


class OutageFields(Relocator):
    """The part of a stage that answers outages and threats."""

    can_move: bool
    opening_theta: float
    levels_at: int  # its base-stock level for each threat level, in the pool

    struck_until: Report[int]
    next_theta: float
    planned_move: Report[float]  # NaN when it has nothing to plan
    planning_backlog: Report[float]
    reopen_prob: Report[float]

    total_theta: Report[float]
    periods_closed: Report[float]
    moves: Report[float]


class Side(Contestant):
    """One side's results in a contest."""

    contest_share: Report[float]
    payoff: Report[float]
    total_share: Report[float]
    total_payoff: Report[float]


class ContestFields(Side):
    """The part of a stage that fights a contest."""

    attacker: int  # or NONE
    planned: Report[float]
    delivered: Report[float]
    planned_so_far: Report[float]  # these two include the warm-up
    delivered_so_far: Report[float]


class StageState(OutageFields, ContestFields, PlanningFields, SalesFields, StockFields, Decider):
    """A supplier, a firm or a defender. Its `volume` is its mean demand."""


class AttackerState(Side, Opponent, Striker, Decider):
    effort: Report[float]
    random_effort: Draw
    contested: Report[float]  # C / T, as it last judged it

    every: int  # 0 if it never strikes
    duration: int
    first_target: int
    last_target: int
    strike_stream: int
    struck: Report[int]  # the position in `targets` of what it struck in this period, or NONE
    strikes: Report[float]


class TargetState:
    """A `Target`, and its stage."""

    stage: int
    name: Report[int]
    mean_demand: float
    available: Report[bool]
    cover: Report[float]
