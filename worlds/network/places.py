"""Where the stages are, and which of them an event reaches."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from ...core.errors import suggestion
from ..disruptions.kinds import Exposure, matching
from ..inputs.paths import Location
from ..inputs.specs import Finding
from .place_specs import NetworkEvent, SiteSpec
from .specs import FirmSpec, StageSpec

Lane = tuple[str, str]  # a supplier and its customer


class Reach(NamedTuple):
    """What an event acts on."""

    stages: list[str]  # closed or slowed
    lanes: list[Lane]
    firms: list[str]  # whose demand changes


class Places:
    """Where the stages of a network are. A stage without a site is a site of its own."""

    def __init__(self, stages: Mapping[str, StageSpec], sites: Mapping[str, SiteSpec]) -> None:
        self._stages, self._tables = stages, sites
        self.sites: dict[str, list[str]] = {}
        self.regions: dict[str, list[str]] = {}
        for name, stage in stages.items():
            self.sites.setdefault(stage.site or name, []).append(name)
        for site, members in self.sites.items():
            if site in sites and (region := sites[site].region):
                self.regions.setdefault(region, []).extend(members)

    def site_of(self, name: str) -> str:
        """The site of a stage."""
        return self._stages[name].site or name

    def recovery_time(self, name: str) -> int | None:
        """How long a stage is out: its own time, or else its site's."""
        site = self._tables.get(self.site_of(name))
        return self._stages[name].recovery_time or (site.recovery_time if site else None)

    def lanes(self, suppliers: str = "*", customers: str = "*") -> list[Lane]:
        """The links between two patterns, each of which names stages or sites.

        A link within a site is no lane of that site, and counts only if both its stages are named.
        """
        starts, ends = self._named(suppliers), self._named(customers)
        return [
            (start, end)
            for end in sorted(ends)
            for start in sorted(self._stages[end].suppliers)
            if start in starts
            if (starts[start] and ends[end]) or self.site_of(start) != self.site_of(end)
        ]

    def reach(self, event: NetworkEvent) -> Reach:
        """The stages, lanes and firms that an event acts on."""
        hit = {name for pattern in event.hits or () for name in matching(pattern, self._stages)}
        for patterns, groups in ((event.sites, self.sites), (event.regions, self.regions)):
            hit.update(*(groups[n] for each in patterns or () for n in matching(each, groups)))
        lanes = {lane for ends in event.lanes or () for lane in self.lanes(*ends)}
        changes_demand = event.demand_factor is not None
        firms = {n for n in hit if changes_demand and isinstance(self._stages[n], FirmSpec)}
        return Reach(sorted(hit - firms), sorted(lanes), sorted(firms))

    def exposures(
        self, events: Mapping[str, NetworkEvent], groups: Mapping[str, str]
    ) -> Iterator[Exposure]:
        """The disruptions of stages, events, sites and links. `groups` has each stage's group."""
        for name, stage in self._stages.items():
            if stage.disruption:
                yield Exposure((groups[name], name, "disruption"), stage.disruption, [name])
        for name, event in sorted(events.items()):
            if event.disruption:
                hits, lanes, firms = self.reach(event)
                factor = 1.0 if event.demand_factor is None else event.demand_factor
                location = ("events", name, "disruption")
                yield Exposure(location, event.disruption, hits, lanes, event.delay, firms, factor)
        for name, site in sorted(self._tables.items()):
            if site.disruption and name in self.sites:
                yield Exposure(("sites", name, "disruption"), site.disruption, self.sites[name])
        for name, stage in self._stages.items():
            for supplier, link in sorted(stage.suppliers.items()):
                if link.disruption:
                    location = (groups[name], name, "suppliers", supplier, "disruption")
                    yield Exposure(location, link.disruption, [], [(supplier, name)])

    def problems_of(self, event: NetworkEvent) -> Iterator[Finding]:
        """The patterns of an event that match nothing."""
        yield from _unmatched(("sites",), event.sites, self.sites, "site")
        yield from _unmatched(("regions",), event.regions, self.regions, "site's region")
        for at, ends in enumerate(event.lanes or ()):
            if unknown := list(_unmatched(("lanes", at), ends, self.sites | dict(self._stages))):
                yield from unknown
            elif not self.lanes(*ends):
                mend = "Name the supplier first, and then its customer."
                yield ("lanes", at), f'matches no link from "{ends[0]}" to "{ends[1]}". {mend}'
        if event.demand_factor is not None and not self.reach(event).firms:
            yield ("demand_factor",), "acts on no firm. Name one in hits, sites or regions."

    def _named(self, pattern: str) -> dict[str, bool]:
        """The stages that a pattern covers, and whether it names each itself or only its site."""
        sites = () if pattern in self._stages else matching(pattern, self.sites)
        at_sites = {name: False for site in sites for name in self.sites[site]}
        return at_sites | dict.fromkeys(matching(pattern, self._stages), True)


def _unmatched(
    here: Location, patterns: list[str] | None, names: Collection[str], thing: str = "stage"
) -> Iterator[Finding]:
    for at, pattern in enumerate(patterns or ()):
        if not matching(pattern, names):
            yield (*here, at), f'"{pattern}" matches no {thing}. {suggestion(pattern, names)}'
