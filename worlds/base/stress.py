"""What a world offers if its stages can be closed on trial."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, Literal, NamedTuple, Protocol

from ...core.formatting import listed
from ...core.records import Floats

ClosureKind = Literal["stages", "sites", "regions", "lanes", "events"]

# Below this share of demand on time, a chain is failing before anything is closed.
ENOUGH_SATISFIED = 0.99
_MOST_FAULTS = 3  # that are spelt out


class Closable(NamedTuple):
    """Something that can be closed as one: a stage, a site, a region, a lane or an event."""

    name: str
    group: str  # of a stage; or else its kind, such as "sites"
    stages: tuple[str, ...]
    lanes: tuple[tuple[str, str], ...] = ()
    recovery_time: int | None = None  # the longest among its stages, unless its site has one
    sells: bool = False  # one of its stages has outside customers


class Shock(NamedTuple):
    """What a stress test does. Everything in it is closed in the same period."""

    closed: Sequence[tuple[Closable, int]]  # each with its duration
    severity: float = 1.0
    ships_stock: bool = False


class Impact(NamedTuple):
    """What a shock did over the horizon from its start, against the same run left alone.

    Its periods count from 1 at the start.
    """

    start: int
    loss: float  # extra system cost
    shortage_cost: float  # the part of that which is stockout cost
    late_units: float  # extra units of outside demand that were late or lost
    revenue_at_risk: float  # those, at their prices
    lost_revenue: float
    lost_margin: float  # on the lost units: price less unit cost
    last_harmed: int  # the last period in which outside customers were worse off, or 0
    settled: bool  # the two runs came to agree within the horizon
    # A structured array with a row for each seller that was harmed: its `stage`, as a position
    # in the model's `names`, its `late_units` and `lost_units`, and the `first` and `last` period.
    victims: Any


class ShockTrial(NamedTuple):
    """A shock at each of some starts."""

    impacts: list[Impact]
    # The longest that it can last without harm, at whichever start. None is the whole horizon.
    time_to_survive: int | None
    # The positions of the stages that were run: nothing else was touched. The harms of shocks that
    # have none in common add up.
    reach: Any


class BaselineRun(Protocol):
    """One warmed-up run, from which shocks branch. Several threads may use it at once."""

    def test(
        self, shock: Shock, starts: Sequence[int] = (1,), *, survival: bool = False
    ) -> ShockTrial:
        """Try a shock at each start, in rising order. Only `survival` finds the time to survive."""
        ...


class Starts(NamedTuple):
    """The periods in which to try a closure."""

    periods: list[int]
    is_sample: bool  # its cycles are longer than these cover


class Fault(NamedTuple):
    """One reason for which a chain fails its customers with nothing closed."""

    stages: tuple[str, ...]
    reason: str  # a sentence or two that name them, and give the mend


class Undisturbed(NamedTuple):
    """The calm run with nothing closed. Money is per period."""

    demand_satisfied: float
    cost: float
    revenue: float | None  # None without prices
    faults: list[Fault]  # empty unless it is failing

    @property
    def is_failing(self) -> bool:
        return self.demand_satisfied < ENOUGH_SATISFIED

    def complaint(self, consequence: str = "") -> str:
        """How far it fails, why, and how to mend it."""
        share = min(round(100 * self.demand_satisfied, 1), 100 * ENOUGH_SATISFIED - 0.1)
        said = f"With nothing closed, only {share:g}% of demand is met on time{consequence}."
        reasons = [fault.reason for fault in self.faults[:_MOST_FAULTS]]
        if others := list(dict.fromkeys(each.stages[0] for each in self.faults[_MOST_FAULTS:])):
            reasons.append(f"Also at fault: {listed(others, 8)}.")
        return " ".join([said, *reasons])


class Step(NamedTuple):
    """A stage on the path of a shortage. Its periods count from 1 at the start of the shock."""

    stage: str
    is_closed: bool
    first_short: int | None  # when it first fails to ship what it would have
    # In each period: its finished stock, with what its stock of the missing input would make.
    stock: Floats
    usual_stock: Floats  # the same in the run left alone
    unserved: Floats  # the extra units that its customers go without


class StressModel(Protocol):
    """A scenario that is ready for closures."""

    names: list[str]  # of its stages
    prices: dict[str, float]  # of the firms that have one
    has_sites: bool
    has_prices: bool
    has_shortage_costs: bool

    def undisturbed(self) -> Undisturbed:
        """How the calm run fares with nothing closed."""
        ...

    def closables(self, kind: ClosureKind) -> list[Closable]:
        """All that can be closed, of one kind."""
        ...

    def calm_run(self, opening: Any = None) -> BaselineRun:
        """The calm run left alone, from its own opening or one that `Measures` has stocked."""
        ...

    def random_run(self, seed: int, replication: int, opening: Any = None) -> BaselineRun:
        """A run with the scenario's own demand, times and disruptions."""
        ...

    def starts(self, closed: Collection[Closable]) -> Starts:
        """The starts that cover the order cycles and the series that a closure reaches."""
        ...

    def course(self, shock: Shock, periods: range) -> list[Step]:
        """The path of a shock's shortage in the calm run, over some periods from its start."""
        ...

    def unlimited_backups(self, closed: Closable) -> list[str]:
        """The sources with no stated capacity to which a closure can send orders."""
        ...

    def cuts(self, closables: Sequence[Closable], most: int) -> Iterator[frozenset[int]]:
        """Sets of up to `most` of these, by position, that cut off every source of some input."""
        ...
