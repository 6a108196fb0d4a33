"""The whole state of a network: its records, and the tables of its optional behaviour."""

from collections.abc import Sequence
from typing import NamedTuple

from ...core.decisions import Field
from ...core.records import Floats, Report, blank, integers
from ..disruptions.scheduler import Scheduler
from .batches import Batches
from .records import AttackerState, Draw, Item, Link, StageState, TargetState

ALLOCATIONS = ("oldest_first", "priority", "proportional", "fair")
OLDEST_FIRST, PRIORITY, PROPORTIONAL, FAIR = range(len(ALLOCATIONS))


class Slice:
    """A stretch of another table."""

    first: int
    last: int


class Tier(Slice):
    """Stages that order together."""

    sourcings: Slice
    rounds: Slice


class Sourcing(Slice):
    """An item whose orders are split, rerouted or rounded. It is a stretch of the sources."""

    item: int
    reroutes: bool
    has_shares: bool
    lots_from: int  # the first period in which its links' lots apply
    units: Report[float]  # what the buyer wants to order in this period


class SourceState:
    """What a buyer knows of one link of such an item."""

    link: int
    share: float  # 0 for a backup
    min_order: float
    order_multiple: float
    activation_time: int
    premium: float  # for each unit shipped, where orders can be taken back
    making_time: float  # what an order waits there if there is no stock
    # The most periods and units that wait there in a calm run without backups.
    calm_wait: int
    calm_book: float
    is_overloaded: bool  # it cannot keep up even then

    slack: float  # the supplier's
    behind: float  # how far its orders so far fall short of its share
    late: bool
    overflowed: bool  # it lacked the room for its last order
    trouble: int  # the periods for which it has been one or the other
    wary: int  # after it was late: the periods for which it must still cope, to be relied on
    waited: int  # the periods since a backup was first needed, in this spell
    courted: int  # the same, for a buyer that chooses its own sources

    needed: Report[bool]
    unplaced: Report[float]  # new units that were meant for it, and that nobody has taken yet
    stuck: Report[float]  # units that are overdue there, or at a closed source
    moved: Report[float]  # of either kind, to other sources in this period
    recalled: Report[float]  # the part of that which had been stuck
    asked: Report[float]  # of its room, in this round
    room: Report[float]
    stock: Report[float]  # of its free stock, what this buyer can count on in this round
    unrounded: Report[float]  # this period's order, before it was raised to whole lots


class Turn:
    """A buyer's turn to take what room one of its sources has."""

    sourcing: int
    source: int
    own_share: bool  # it takes only its own part of the order, and stands in for no other
    pro_rata: bool  # it takes only its part of what other sources with shares have left


class Site(Slice):
    """A shared capacity. It is a stretch of the sharers."""

    capacity: float
    spare: Report[float]  # in this period


class Memory:
    """A past period's demand on a stage that forecasts."""

    demand: float


class Effect:
    """What a disruption does beyond closing stages. Its slices are of the affected."""

    process: int
    stages: Slice
    lanes: Slice
    firms: Slice
    closes: bool  # while it is down, the scheduler closes its stages
    severity: float
    ramp: int
    stock_lost: float
    delays: bool  # its lanes stay open
    delay: float
    demand_factor: float

    was_down: bool
    ramp_left: int


class Closing:
    """A stage or a lane that a stress test closes. The run left alone has no such rows."""

    stage: Report[int]  # or NONE
    link: Report[int]  # or NONE
    start: Report[int]
    duration: Report[int]
    reopen_prob: Report[float]  # as the stage believes it
    severity: Report[float]
    ships_stock: Report[bool]


class Border:
    """A link between the part of a network that a stress test runs, and the undisturbed rest."""

    link: int
    is_inward: bool  # its supplier is outside. Otherwise its buyer is, and orders `units`.
    units: Draw
    buyer: Report[int]  # in the whole network; for outside customers, the seller
    is_crossed: Report[bool]  # by an order or a shipment that differs from the run left alone


class System:
    """Totals over all stages. Demand and service are those of outside customers."""

    cost: Report[float]
    holding_cost: Report[float]
    stockout_cost: Report[float]
    order_cost: Report[float]
    response_cost: Report[float]
    demand: Report[float]
    due: Report[float]  # the units that were judged on time or late
    on_time: Report[float]
    backlog: Report[float]
    demand_satisfied: Report[float]
    revenue: Report[float]
    lost_revenue: Report[float]

    mean_cost: Report[float]
    cost_squares: Report[float]  # about the mean
    total_holding_cost: Report[float]
    total_stockout_cost: Report[float]
    total_order_cost: Report[float]
    total_response_cost: Report[float]
    total_demand: Report[float]
    total_due: Report[float]
    total_on_time: Report[float]
    total_revenue: Report[float]
    total_lost_revenue: Report[float]


class Roles(NamedTuple):
    """Who takes part in each optional phase, so that a phase that is not used costs nothing."""

    sellers: Sequence[int]  # stages with outside customers
    priced: Sequence[int]
    promisers: Sequence[int]
    losers: Sequence[int]  # sellers whose customers give up
    feeders: Sequence[int]  # stages whose shipments can reach a loser at once, upstream first
    defenders: Sequence[int]
    watchers: Sequence[int]  # stages with a threat policy
    learners: Sequence[int]  # stages that keep a θ
    input_holders: Sequence[int]
    rivals: Sequence[int]  # firms, market by market
    markets: Sequence[Slice]  # of `rivals`
    sharers: Sequence[int]  # stages, site by site
    affected: Sequence[int]  # stages and links, effect by effect


class Offer:
    """A `sharing.Source`, with its link and the buyer's answer."""

    name: Report[int]
    usual: Report[float]
    room: Report[float]
    lead_time: Report[float]
    premium: Report[float]
    share: Report[float]
    closed: Report[bool]
    late: Report[bool]
    owed: Report[float]
    activation_time: Report[int]

    link: Report[int]
    answer: Report[float]


class ClaimState:
    """A `sharing.Claim`, with the seller's answer."""

    name: Report[int]
    usual: Report[float]
    units: Report[float]
    ordered: Report[float]
    age: Report[int]
    priority: Report[int]
    mean_demand: Report[float]
    limit: Report[float]

    answer: Report[float]
    # Its link as it was before rationing was tried out.
    shipped: Report[float]
    fresh: Report[float]
    first: Report[int]
    filed: Report[float]


class Questions(NamedTuple):
    """What it takes to ask a user's class. All is empty in a network without one."""

    names: Sequence[int] = integers(())
    item_names: Sequence[int] = integers(())
    offers: Sequence[Offer] = blank(Offer, 0)
    claims: Sequence[ClaimState] = blank(ClaimState, 0)
    sole_source: Sequence[SourceState] = blank(SourceState, 0)


class Network(NamedTuple):
    """All that a period reads and changes. Stages run from downstream up, tier by tier."""

    stages: Sequence[StageState]
    items: Sequence[Item]
    links: Sequence[Link]
    batches: Batches
    tiers: Sequence[Tier]
    sourcings: Sequence[Sourcing]
    sources: Sequence[SourceState]
    rounds: Sequence[Slice]  # of `turns`
    turns: Sequence[Turn]
    sites: Sequence[Site]
    memories: Sequence[Memory]
    effects: Sequence[Effect]
    closings: Sequence[Closing]
    borders: Sequence[Border]
    attackers: Sequence[AttackerState]
    targets: Sequence[TargetState]
    system: Sequence[System]  # a single row
    roles: Roles
    scheduler: Scheduler
    pool: Floats
    cost_curves: list[float]
    first_period: int
    calm: bool  # no process of the scheduler ever moves
    allocation: int
    expected_customers: bool
    fields: Sequence[Field] = blank(Field, 0)
    questions: Questions = Questions()
