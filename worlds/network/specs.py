"""The keys of the agents and links in a network scenario."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from ...core.errors import shown
from ..base.responses import Competing, Relocating
from ..disruptions.kinds import Disruption, Targets
from ..inputs.distributions import Constant, Distribution, Effort
from ..inputs.specs import Amount, Finding, Number, Positive, Spec, named_in
from ..inputs.times import Duration, Time
from .names import StageName
from .policies import AnyPolicy, BaseStock

_NOTHING = Constant(value=0)


class LinkSpec(Spec):
    """What a stage buys from one supplier."""

    passive_keys = ("item", "rank", "quantity", "lead_time", "premium")

    item: str | None = None
    """Suppliers that offer one item can stand in for each other. By default none does."""
    rank: Number | None = None
    """Among alternatives the lowest rank is the first choice; unranked ones follow, in order."""
    quantity: Positive = 1
    """Units of the item that go into one unit made."""
    lead_time: Time = _NOTHING
    premium: Amount = 0
    """An extra cost for each unit ordered on this link."""


def _by_name(value: Any) -> Any:
    """A list of names is short for a table of links with nothing set."""
    if isinstance(value, dict):
        return value
    if not (isinstance(value, list) and all(isinstance(name, str) for name in value)):
        raise ValueError(f'is {shown(value)}. Give names, as in ["plant"], or a table of links.')
    if len(set(value)) < len(value):
        raise ValueError("names a supplier twice. List each one once.")
    return {name: {} for name in value}


Links = Annotated[
    dict[StageName, LinkSpec],
    BeforeValidator(_by_name, json_schema_input_type=list[str] | dict[str, LinkSpec]),
]


class StageSpec(Relocating):
    """A place that makes and holds one product."""

    short_forms = {
        "base_stock": ("policy", "level"),
        "demand_mean": ("demand", "mean"),
        "demand_sd": ("demand", "sd"),
        "fail_prob": ("disruption", "fail_prob"),
        "repair_prob": ("disruption", "repair_prob"),
    }

    passive_keys = (
        *("suppliers", "sourcing", "processing_time", "capacity", "policy", "initial_stock"),
        *("holding_cost", "stockout_cost", "order_cost", "price", "unit_cost", "relocation"),
        *("disruption", "demand", "switch_prob", "service_weight", "alternate_breaks"),
    )

    suppliers: Links = {}
    """Without any, it draws on an unlimited source."""
    sourcing: Literal["all", "backup"] = "all"
    """With "backup", links without an item all offer the same one, in order of preference."""
    processing_time: Time = _NOTHING
    capacity: Amount | None = None
    """The most units that it can start in a period. By default there is no limit."""
    policy: AnyPolicy = BaseStock()
    initial_stock: Amount | None = None
    """By default, the policy's level."""
    holding_cost: Amount = 0
    stockout_cost: Amount = 0
    order_cost: Amount = 0
    disruption: Disruption | None = None

    def items(self) -> list[list[str]]:
        """For each of its inputs, the suppliers that offer it, in order of preference."""
        offers: dict[tuple[str, str], list[str]] = {}
        for name, link in self.suppliers.items():
            unnamed = ("backup", "") if self.sourcing == "backup" else ("own", name)
            item = unnamed if link.item is None else ("item", link.item)
            offers.setdefault(item, []).append(name)

        def preference(name: str) -> float:
            rank = self.suppliers[name].rank
            return float("inf") if rank is None else rank

        return [sorted(offers[item], key=preference) for item in sorted(offers)]

    def outside_demand(self) -> Distribution | None:
        """What customers outside the network ask of it in a period."""
        return None

    def shortage_price(self) -> float:
        """The cost of a unit that is a period late, or lost."""
        return self.stockout_cost

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        for first, *others in self.items():
            quantity = self.suppliers[first].quantity
            for other in others:
                if self.suppliers[other].quantity != quantity:
                    yield (
                        ("suppliers", other, "quantity"),
                        f'differs from the {quantity:g} of "{first}", which offers the same '
                        "item. Give both the same quantity.",
                    )


class FirmSpec(StageSpec, Competing):
    """A stage with outside customers."""

    demand: Distribution = _NOTHING
    shortage: Literal["backorder", "lost"] = "backorder"
    market: str | None = None
    """Firms in the same market take over each other's waiting customers."""

    def outside_demand(self) -> Distribution:
        return self.demand

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        yield from super().cautions(periods)
        if self.switch_prob and self.market is None:
            yield ("switch_prob",), "has no effect without rivals. Give the firm a market."


class DefenderSpec(StageSpec):
    """A stage that uses up its own product as effort in a contest."""

    effort: Amount
    """The effort that it plans for each period."""
    value: Amount
    """What the whole contest is worth to it in a period."""
    effort_cost: Amount = 0
    shortage_cost: Amount = 0
    """The cost of each planned unit that is not supplied."""

    def outside_demand(self) -> Distribution:
        return Constant(value=self.effort)

    def shortage_price(self) -> float:
        return self.shortage_cost

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        if self.stockout_cost:
            yield ("stockout_cost",), "is not used by a defender. Give it as shortage_cost."


class Strike(Spec):
    """Outages that an attacker starts."""

    every: Duration
    duration: Duration
    targets: Targets
    choose: Literal["random", "busiest", "least_cover"] = "random"


class AttackerSpec(Spec):
    """Opposes a defender, strikes at stages, or both."""

    opponent: Annotated[str, named_in("defenders")] | None = None
    effort: Effort = "best_response"
    value: Amount = 0
    effort_cost: Amount = 0
    strike: Strike | None = None

    def problems(self) -> Iterable[Finding]:
        if self.opponent is None and self.strike is None:
            yield (), "does nothing. Give it an opponent, a strike or both."
        elif self.opponent is None and (self.value or self.effort_cost):
            yield ("opponent",), "is missing. Name the defender that it contests with."
        elif self.opponent and self.effort == "best_response" and not self.effort_cost:
            yield (
                ("effort_cost",),
                "is 0, so the best response has no bound. Give a cost above 0, or fix the effort.",
            )
