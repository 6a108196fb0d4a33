"""The keys of a market scenario."""

from collections.abc import Iterable
from typing import Annotated, Literal

import networkx as nx
from pydantic import Field

from ..base.graph import supply_graph
from ..base.responses import Competing, Customers, Relocating
from ..base.scenario import Name, Scenario
from ..disruptions.kinds import Closure, Disruption
from ..inputs.specs import Amount, Finding, Positive, named_in
from ..inputs.times import Duration

# With a smaller chance of reopening, a run until the last reopening has no end in sight.
_LEAST_REOPEN_PROB = 1e-5


class SupplierSpec(Relocating):
    """A supplier whose facility the disaster may close."""

    volume: Amount | None = None
    """What it sells in a normal period. By default, all that its firms are asked for."""
    disruption: Disruption | None = None


class FirmSpec(Competing):
    """A firm that needs one unit from each of its suppliers for each unit that it makes."""

    suppliers: list[Annotated[str, named_in("suppliers")]]
    price: Amount = 0
    unit_cost: Amount = 0
    demand: Positive
    raw_stock: Amount = 0
    finished_stock: Amount = 0

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        if len(set(self.suppliers)) < len(self.suppliers):
            yield ("suppliers",), "names a supplier twice. List each one once."


class MarketScenario(Scenario):
    """One disaster that closes suppliers in period 1."""

    periods: Duration | None = None
    """By default, until the last facility reopens."""
    theta_basis: Literal["demand", "baseline"] = "demand"
    """θ is purchases elsewhere over the firms' present demand, or over the supplier's volume."""
    customers: Customers = "binomial"
    catch_up: bool = False
    """Firms work off their backlog once all their suppliers produce again."""
    suppliers: Annotated[dict[Name, SupplierSpec], Field(min_length=1)]
    firms: Annotated[dict[Name, FirmSpec], Field(min_length=1)]

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        for location, disruption, *_ in self.disruptions():
            if not isinstance(disruption, Closure) or disruption.start != 1:
                yield (
                    location,
                    'must be a "closure" that starts in period 1, since a market plays one '
                    'disaster. For other disruptions, use world = "network".',
                )
            elif not (self.periods or disruption.lasts) and (
                (disruption.reopen_prob or 0) + disruption.growth < _LEAST_REOPEN_PROB
            ):
                yield (
                    (*location, "reopen_prob"),
                    f"is under {_LEAST_REOPEN_PROB:g}, so the run would hardly end. "
                    "Raise it, or set periods.",
                )

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        if self.warmup:
            yield ("warmup",), "has no effect, since nothing happens before the disaster."

    def graph(self) -> nx.DiGraph:
        """Who supplies whom."""
        links = [(source, name) for name, firm in self.firms.items() for source in firm.suppliers]
        return supply_graph(self, links)
