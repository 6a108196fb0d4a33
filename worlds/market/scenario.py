"""The keys of a market scenario."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from ..base.graph import supply_graph
from ..base.responses import Competing, Customers, Relocating
from ..base.scenario import Name, Scenario
from ..disruptions.kinds import Closure, Disruption
from ..inputs.specs import Amount, Finding, Positive, named_in
from ..inputs.times import Duration

if TYPE_CHECKING:
    import networkx as nx

# With a smaller chance of reopening, a run until the last reopening has no end in sight.
_LEAST_REOPEN_PROB = 1e-5


class SupplierSpec(Relocating):
    """A supplier whose facility the disaster may close."""

    volume: Amount | None = None
    """What it sells in a normal period (z). By default, the demand of all its firms."""
    disruption: Disruption | None = None
    """A `closure` that starts in period 1 (p, β)."""


class FirmSpec(Competing):
    """A firm that needs one unit from each of its suppliers for each unit that it makes."""

    suppliers: list[Annotated[str, named_in("suppliers")]]
    """The suppliers that it needs. With `[]` it is a rival that the disaster spares."""
    price: Amount = 0
    """What a unit sells for (ρ)."""
    unit_cost: Amount = 0
    """What a unit costs to make. It affects only `profit`."""
    demand: Positive
    """The units that its own customers ask for in each period (x̄)."""
    raw_stock: Amount = 0
    """Its opening stock of inputs, counted in units of product."""
    finished_stock: Amount = 0
    """Its opening stock of finished units."""

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        if len(set(self.suppliers)) < len(self.suppliers):
            yield ("suppliers",), "names a supplier twice. List each one once."


class MarketScenario(Scenario):
    """One disaster that closes suppliers in period 1."""

    periods: Duration | None = None
    """The length of a run. By default it lasts until the last facility reopens."""
    theta_basis: Literal["demand", "baseline"] = "demand"
    """How a closed supplier updates θ. With "demand", θ is what its firms bought elsewhere in this
    period, divided by their demand and backlog. With "baseline" it is divided by the supplier's
    `volume` instead, and is at most 1."""
    customers: Customers = "binomial"
    """How many waiting customers try a rival: a "binomial" draw on their rounded number, or the
    "expected" number."""
    catch_up: bool = False
    """Whether a firm works off its backlog once all its suppliers produce again. In the paper's
    accounts it does not."""
    suppliers: Annotated[dict[Name, SupplierSpec], Field(min_length=1)]
    """The suppliers, by name."""
    firms: Annotated[dict[Name, FirmSpec], Field(min_length=1)]
    """The firms, by name."""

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

    def graph(self) -> "nx.DiGraph":
        """Who supplies whom."""
        links = [(source, name) for name, firm in self.firms.items() for source in firm.suppliers]
        return supply_graph(self, links)
