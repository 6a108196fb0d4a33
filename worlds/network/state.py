"""The state of a network. Records name one another by their positions in `Network`'s arrays."""

from collections.abc import Sequence
from typing import NamedTuple

from ...agents.rules.contest import Contestant, Opponent
from ...agents.rules.purchase import Purchaser
from ...agents.rules.relocation import Relocator
from ...agents.rules.switching import Rival
from ...agents.rules.targeting import Striker, Target
from ...core.records import Floats, Report
from ..base.responses import CostCurves
from ..disruptions.scheduler import Scheduler
from .batches import Batches, Queue

NONE = -1

ALLOCATIONS = ("oldest_first", "priority", "proportional")
OLDEST_FIRST, PRIORITY, PROPORTIONAL = range(len(ALLOCATIONS))


class Draw:
    """A number that is drawn anew in each period, unless it is fixed at its mean."""

    mean: float
    at: int  # its distribution in the pool, or NONE
    stream: int


class Link:
    """One customer's claim on a stage, in that stage's units."""

    supplier: int
    slack: float  # the supplier's
    item: int  # NONE for the stage's outside customers
    next_choice: int  # the customer's next link for the same item, or NONE
    premium: float
    lead_time: Draw

    ordered: Report[float]  # in this period
    fresh: float  # the part of that which is neither shipped nor yet filed in the book
    book: Queue  # unfilled orders, by the period in which they were placed
    shipped: Report[float]  # in this period
    on_time: Report[float]  # the part of that which was ordered in this period


class Item:
    """One input of a stage, in its suppliers' units."""

    stage: int
    first_choice: int  # a link, or NONE for an unlimited source
    quantity: float
    slack: float

    on_hand: float  # arrived, and not yet started
    transit: Queue  # by the period of arrival
    unplaced: Report[float]  # what it wants to order, while that is shared out among its suppliers
    asking: Report[int]  # the link whose turn it is
    spot: Report[float]  # bought on the spot market in this period


class Stocking:
    """The part of a stage that every period works on."""

    first_item: int
    last_item: int
    first_link: int  # the claims on it: outside customers first, and then by name
    last_link: int
    slack: float  # amounts up to this are rounding, at this stage's scale
    reorder_point: float
    level: float
    capacity: float
    processing_time: Draw
    holding_cost: float
    stockout_cost: float
    order_cost: float
    watches: int  # the stage whose threat level sets its own level, or NONE

    closed: bool
    moved: bool
    has_ordered: Report[bool]
    short: Report[bool]
    on_hand: float
    backlog: float
    ready: float  # units whose inputs have all arrived, but that have not started
    work: Queue  # by the count of working periods at which it is done

    demand: Report[float]  # this period's; outside demand joins it last, since it takes up no room
    started: Report[float]
    on_time: Report[float]
    lost: Report[float]
    response_cost: float
    cost: Report[float]

    total_on_hand: Report[float]
    total_backlog: Report[float]
    total_demand: Report[float]
    total_on_time: Report[float]
    total_cost: Report[float]
    periods_short: Report[float]


class Selling(Purchaser, CostCurves, Rival):
    """The part of a stage that deals with outside customers, rivals and the spot market."""

    outside_demand: Draw
    loses_sales: bool
    switch_prob: float
    switch_stream: int

    missing: Report[int]  # its items with no working supplier
    gap: Report[float]  # how far the worst of them falls short of the cover that it aims at
    purchases: Report[float]
    market_share: Report[float]

    total_outside: Report[float]
    total_purchases: Report[float]
    total_handed: Report[float]
    total_sold: Report[float]
    total_market: Report[float]


class Reacting(Relocator):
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


class Defending(Side):
    """The part of a stage that fights a contest."""

    attacker: int  # or NONE
    planned: Report[float]
    delivered: Report[float]
    planned_so_far: Report[float]  # these two include the warm-up
    delivered_so_far: Report[float]


class StageState(Reacting, Selling, Defending, Stocking):
    """A supplier, a firm or a defender. Its `volume` is its mean demand."""


class AttackerState(Side, Opponent, Striker):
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


class TargetState(Target):
    stage: int
    available: Report[bool]
    cover: Report[float]


class Slice:
    """A stretch of another array."""

    first: int
    last: int


class Tier(Slice):
    """Stages that order together, with their items that have several suppliers."""

    choices: Slice
    rounds: int


class System:
    """Totals over all stages. Demand and service are those of outside customers."""

    cost: Report[float]
    holding_cost: Report[float]
    stockout_cost: Report[float]
    order_cost: Report[float]
    response_cost: Report[float]
    demand: Report[float]
    on_time: Report[float]
    backlog: Report[float]
    demand_satisfied: Report[float]

    mean_cost: Report[float]
    cost_squares: Report[float]  # about the mean
    total_holding_cost: Report[float]
    total_stockout_cost: Report[float]
    total_order_cost: Report[float]
    total_response_cost: Report[float]
    total_demand: Report[float]
    total_on_time: Report[float]


class Roles(NamedTuple):
    """Who takes part in each optional phase, so that a phase that is not used costs nothing."""

    sellers: Sequence[int]  # stages with outside customers
    defenders: Sequence[int]
    watchers: Sequence[int]  # stages with a threat policy
    learners: Sequence[int]  # stages that keep a θ
    rivals: Sequence[int]  # firms, market by market
    markets: Sequence[Slice]  # of `rivals`
    choices: Sequence[int]  # items with several suppliers, tier by tier


class ImposedClosure(NamedTuple):
    """Stages that a stress test closes in period 1."""

    stages: Sequence[int]
    duration: int
    reopen_prob: float  # as they believe it


class Network(NamedTuple):
    """All that a period reads and changes. Stages run from downstream up, tier by tier."""

    stages: Sequence[StageState]
    items: Sequence[Item]
    links: Sequence[Link]
    batches: Batches
    tiers: Sequence[Tier]
    attackers: Sequence[AttackerState]
    targets: Sequence[TargetState]
    system: Sequence[System]  # a single row
    roles: Roles
    scheduler: Scheduler
    closure: ImposedClosure
    pool: Floats
    cost_curves: list[float]
    first_period: int
    calm: bool  # no process of the scheduler ever moves
    allocation: int
    expected_customers: bool
