"""The keys of sites, and of events that hit stages, sites, regions, lanes or demand."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import Field

from ..disruptions.kinds import Disruption, Event, Targets
from ..inputs.specs import Amount, Finding, Spec
from ..inputs.times import REAL_TIME, Duration
from .specs import LinkSpec

Patterns = Annotated[list[str], Field(min_length=1)]


class SiteSpec(Spec):
    """A place, which its stages name as their `site`."""

    short_forms = LinkSpec.short_forms

    region: str | None = None
    """Any name, such as a country, by which an event can hit several sites together."""
    recovery_time: Duration | None = None
    """How long a stress test closes it."""
    capacity: Amount | None = None
    """What its stages can start in a period between them, each unit taking its `capacity_use`."""
    disruption: Disruption | None = None
    """Outages that hit all its stages together."""


class NetworkEvent(Event):
    """One disruption that acts on several things together."""

    disruption: Disruption | None = None  # pyright: ignore[reportIncompatibleVariableOverride]
    """When it happens. Without this key it never happens in a run, and only names a group for
    stress tests."""
    hits: Targets | None = None  # pyright: ignore[reportIncompatibleVariableOverride]
    """Names of stages, or patterns such as "Taiwan*"."""
    sites: Patterns | None = None
    """Names or patterns: it hits all the stages there."""
    regions: Patterns | None = None
    """Names or patterns: it hits all the stages at the sites there."""
    lanes: list[Annotated[list[str], Field(min_length=2, max_length=2)]] | None = None
    """Pairs of patterns for stages or sites, as in `[["China *", "*"]]`. Nothing is sent on the
    links from the first to the second, and their buyers see a closed source. Goods under way
    arrive."""
    delay: Annotated[Amount, REAL_TIME] | None = None
    """With this key the `lanes` stay open, and what is sent meanwhile takes this much longer."""
    demand_factor: Amount | None = None
    """With this key the firms that it hits stay open, and their outside demand is multiplied by it.
    Suppliers that it hits still close."""

    def problems(self) -> Iterable[Finding]:
        if not (self.hits or self.sites or self.regions or self.lanes):
            yield ("hits",), "is missing. Say what the event hits, or its sites, regions or lanes."
        if self.delay is not None and not self.lanes:
            yield ("delay",), 'needs lanes to act on. Add some, as in [["port", "*"]].'
