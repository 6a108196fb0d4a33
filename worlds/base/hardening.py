"""What a world offers if protection against closures can be bought."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple, Protocol

from ...core.records import Floats
from .stress import Shock


class Buffer(NamedTuple):
    """A place where stock can be added: a stage's product, or an input at its buyer."""

    stage: str
    supplier: str | None  # of an input: the first choice among its sources
    item: str | None  # what that input is called
    holding_cost: float
    flow: float  # the mean units that it gives out in a period
    scale: float  # the units in one period of cover: its flow, or what a backup may be asked for


class ShortfallModel(Protocol):
    """A piecewise linear model of what some shocks do to the calm run. It only proposes plans.

    `cover` is the periods of stock that are added to each buffer. `strength` multiplies each
    shock's shortfall where it starts, so that the model can be fitted to the simulator.
    """

    # Whether it is convex, and the scenario has nothing that it leaves out.
    is_faithful: bool

    def harms(self, cover: Floats, strength: Floats) -> tuple[Floats, Any]:
        """The harm of each shock, and its slopes as a sparse array of shock by buffer."""
        ...

    def full_cover(self, strength: Floats) -> Floats:
        """The cheapest cover that leaves no shortfall which stock can end."""
        ...


class Measures(Protocol):
    """The stock and the options that can be bought for a scenario. `units` follow `buffers`."""

    buffers: list[Buffer]
    options: dict[str, float]  # the cost of each, per period
    unstocked: list[str]  # the stages that are no buffer, since they have no holding cost
    unpriced_inputs: int  # the inputs that `parts` would make buffers
    size: int  # its stages and links, to which the time of a period is proportional

    def with_options(self, names: Collection[str], *, timed: bool = False) -> Any:
        """The scenario with those options in effect. If `timed`, new stages get a recovery time."""
        ...

    def possible(self, units: Floats) -> Floats:
        """The same units, without those that are too few to be kept as a stock."""
        ...

    def hardened(self, units: Floats) -> Any:
        """The scenario that holds that much more, in the terms that it was written in."""
        ...

    def loadable(self, hardened: Any) -> Any:
        """A hardened scenario without the options that its plan has ruled out."""
        ...

    def opening(self, units: Floats) -> Any:
        """A quick likeness of `hardened`, for the runs of the scenario's `StressModel`."""
        ...

    def engine(self, units: Floats) -> Any:
        """An `Engine` that runs that likeness."""
        ...

    def shortfalls(self, shocks: Sequence[Shock], harm: str) -> ShortfallModel:
        """A model of one field of `Impact`: shortage cost, revenue at risk or late units."""
        ...

    def outages(self) -> list[tuple[Shock, float]]:
        """Shocks like the scenario's own disruptions, each with about how many come in a period."""
        ...
