"""The keys that a scenario of any world has."""

from typing import Annotated

from ...core import limits
from ..disruptions.kinds import Event
from ..inputs.specs import Spec, whole_number
from ..inputs.times import Duration, TimeUnit, Wait
from .catalog import world_named
from .interface import World

FORMAT = 1


class CommonKeys(Spec):
    """The top of a scenario file. Each world's scenario adds its agents and keys of its own."""

    format: Annotated[int, *whole_number(1, FORMAT)] = FORMAT
    """The version of this file format."""
    world: str
    """The world that plays it: "network", "market", "advisory" or "contest"."""
    title: str | None = None
    """The heading of its results and its report."""
    time_unit: TimeUnit | None = None
    """The length of a period. With it, any time may carry a unit, as in "2 weeks"."""
    currency: str | None = None
    """A label for money, such as "EUR"."""
    periods: Duration | None = 365
    """The length of a run. Periods count from 1."""
    warmup: Wait = 0
    """The periods that lead up to period 1. They count in no statistic."""
    seed: Annotated[int, *whole_number(0, limits.SEED)] = 0
    """The number that fixes every random draw."""
    replications: Annotated[int, *whole_number(1, limits.REPLICATIONS)] = 100
    """How many independent runs to average."""
    events: dict[str, Event] = {}
    """Disruptions that hit several agents together, by name."""

    @property
    def rules(self) -> World:
        """Its world: the engines, the metrics and the optional abilities."""
        return world_named(self.world)
