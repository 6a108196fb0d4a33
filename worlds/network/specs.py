"""The keys of the stages and links in a network scenario."""

from collections.abc import Iterable
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from ...agents.rules.ordering import in_lots
from ...core.errors import shown
from ..base.responses import Competing, Relocating
from ..disruptions.kinds import Disruption
from ..inputs.distributions import Constant, Distribution
from ..inputs.specs import Amount, Finding, Number, Positive, Spec
from ..inputs.times import REAL_TIME, Duration, Time, Wait
from .names import StageName
from .policies import AnyPolicy, BaseStock, Forecast, too_small_a_lot

_NOTHING = Constant(value=0)
_CHANCES = {key: ("disruption", key) for key in ("fail_prob", "repair_prob")}

# The ways to state a stock from which a level is derived.
STAGE_STOCK_KEYS = ("safety_stock", "cover", "on_hand", "service_level")
LINK_STOCK_KEYS = ("safety_stock", "cover")

Cover = Annotated[Amount, REAL_TIME]


class Stocked(Spec):
    """The keys that a stage has for its product, and a link for its item at the buyer."""

    stock_keys: ClassVar[tuple[str, ...]] = LINK_STOCK_KEYS

    safety_stock: Amount | None = None
    """The lowest closing stock in a calm run, in units."""
    cover: Cover | None = None
    """The lowest closing stock in a calm run, in periods of mean demand."""
    min_order: Amount | None = None
    """An order is raised to this many units. On a link they are units of its item."""
    order_multiple: Amount | None = None
    """An order is raised to the next multiple of this, after `min_order`."""

    def stated_stock(self) -> list[str]:
        """The stock keys that it gives."""
        return [key for key in self.stock_keys if getattr(self, key) is not None]

    def floor(self, mean_demand: float) -> float:
        """The lowest closing stock that it asks for, in units."""
        return self.safety_stock or (self.cover or 0.0) * mean_demand

    def with_stock(self, units: float, mean_demand: float) -> dict[str, float]:
        """The stock key that changes when it is to hold that many units more."""
        if self.safety_stock is None and (mean_demand or not units):
            return {"cover": round((self.cover or 0) + units / (mean_demand or 1), 12)}
        return {"safety_stock": self.floor(mean_demand) + units}

    def lot(self) -> float:
        """The least that it can order, or 0."""
        return in_lots(0.0, self.min_order or 0.0, self.order_multiple or 0.0, 0.0)

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        for key in (stated := self.stated_stock())[1:]:
            yield (key,), f"and {stated[0]} both say how much stock is held. Keep one of them."
        yield from too_small_a_lot("order_multiple", self.order_multiple)


class LinkSpec(Stocked):
    """What a stage buys from one supplier."""

    short_forms = _CHANCES

    item: str | None = None
    """Links with the same item are alternatives, and different items are all needed. By default
    each link has an item of its own."""
    rank: Number | None = None
    """Among alternatives the lowest rank is the first choice. Unranked links come last, in the
    order given."""
    quantity: Positive = 1
    """The units of the item that go into one unit made. The links of an item must agree."""
    lead_time: Time = _NOTHING
    """The periods from the supplier's shipment to its arrival. Goods keep travelling when either
    end is closed."""
    premium: Amount = 0
    """An extra cost for each unit ordered on this link. With `reroute` it is paid when the unit is
    shipped."""
    share: Amount | None = None
    """Its part of each order for the item, as in 70 and 30. A link without one is a backup."""
    activation_time: Wait | None = None
    """A backup takes its first order this many periods after it is first needed."""
    holding_cost: Amount | None = None
    """The cost, each period, of a unit of the item in the buyer's closing stock."""
    priority: Number | None = None
    """When the supplier is short, the lowest is served first, and those without one last."""
    disruption: Disruption | None = None
    """Outages of the link itself, during which nothing is sent on it."""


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


class StageSpec(Stocked, Relocating):
    """A place that makes and holds one product."""

    short_forms = {
        "base_stock": ("policy", "level"),
        "demand_mean": ("demand", "mean"),
        "demand_sd": ("demand", "sd"),
        **_CHANCES,
    }

    stock_keys = STAGE_STOCK_KEYS

    suppliers: Links = {}
    """A list of names, or a table of links by name. Without any, it draws on an unlimited
    source."""
    sourcing: Literal["all", "backup"] = "all"
    """With "backup", links without an item all offer the same one, in order of preference."""
    processing_time: Time = _NOTHING
    """The working periods from starting a unit to having it in stock."""
    capacity: Amount | None = None
    """The most units that it can start in a period. By default there is no limit."""
    policy: AnyPolicy = BaseStock()
    """How it orders. By default it orders up to the level that a stock key implies, or else holds
    nothing."""
    initial_stock: Amount | None = None
    """Its finished units in the first period that is played, which may be in the warm-up. By
    default, the policy's level."""
    holding_cost: Amount = 0
    """The cost, each period, of a finished unit in closing stock. With a `holding_rate`, the
    default follows from `unit_cost`."""
    stockout_cost: Amount = 0
    """The cost, each period, of a unit that is late. A unit that is lost pays it once."""
    order_cost: Amount = 0
    """The cost of each period in which it orders anything."""
    disruption: Disruption | None = None
    """Its own outages."""
    on_hand: Amount | None = None
    """The mean closing stock in a calm run, in units."""
    service_level: Annotated[float, Field(gt=0, lt=1)] | None = None
    """The share of periods without a shortage, if its suppliers are never late."""
    review_period: Duration | None = None
    """It orders only once in this many periods. With 4, it orders in periods 1, 5, 9 and so on, and
    at the same rhythm in the warm-up."""
    reroute: bool | None = None
    """Whether it moves orders away from a late source. By default, as the scenario says."""
    site: Annotated[str, Field(min_length=1)] | None = None
    """The place where it is."""
    capacity_use: Amount | None = None
    """How much of its site's capacity a unit takes. By default, 1."""
    recovery_time: Duration | None = None
    """How long a stress test closes it. By default, as long as its site."""

    def has_own_level(self) -> bool:
        """Whether its policy is stated in full, so that no level is derived."""
        return not isinstance(self.policy, BaseStock) or "level" in self.policy.model_fields_set

    def derives_level(self) -> bool:
        """Whether its level follows from a stock key."""
        return bool(self.stated_stock()) and not self.has_own_level()

    def with_stock(self, units: float, mean_demand: float) -> dict[str, float]:
        if self.on_hand is not None:
            return {"on_hand": self.on_hand + units}
        return super().with_stock(units, mean_demand)

    def times(self) -> list[Time]:
        """Its processing time, and the lead times of its links."""
        return [self.processing_time, *(link.lead_time for link in self.suppliers.values())]

    def orders_evenly(self) -> bool:
        """Whether it orders in every period what was asked of it, with no lots."""
        lots = (each.lot() for each in (self, *self.suppliers.values()))
        return self.policy.is_steady and (self.review_period or 1) == 1 and not any(lots)

    def items(self) -> list[list[str]]:
        """For each of its inputs, the suppliers that offer it, in order of preference."""
        offers: dict[tuple[str, str], list[str]] = {}
        for name, link in self.suppliers.items():
            is_choice = self.sourcing == "backup" or link.share is not None
            unnamed = ("backup", "") if is_choice else ("own", name)
            item = unnamed if link.item is None else ("item", link.item)
            offers.setdefault(item, []).append(name)

        def preference(name: str) -> tuple[bool, float]:
            link = self.suppliers[name]
            return not link.share, float("inf") if link.rank is None else link.rank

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

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        yield from super().cautions(periods)
        for key in self.stated_stock() if self.has_own_level() else ():
            mend = "Remove one of the two."
            if isinstance(self.policy, Forecast):
                mend = "A forecast takes its own, as policy.safety_stock."
            yield (key,), f"is ignored, since the policy gives a level. {mend}"


class FirmSpec(StageSpec, Competing):
    """A stage with outside customers."""

    demand: Distribution = _NOTHING
    """The units that outside customers ask for in a period."""
    shortage: Literal["backorder", "lost"] = "backorder"
    """With "backorder" customers wait for what is short. With "lost", demand that is not served in
    its own period is dropped."""
    market: str | None = None
    """Firms in the same market take over each other's waiting customers."""
    patience: Wait | None = None
    """A backorder is lost if it is still unfilled this many periods after the one in which it came.
    It overrides `shortage`, and 0 is the same as "lost"."""
    promised_time: Wait | None = None
    """An order filled within this many periods is on time, and costs nothing until then."""
    priority: Number | None = None
    """The place of its outside customers among the `priority` of its links."""

    def waits(self) -> int | None:
        """The periods after which a customer gives up, if one ever does."""
        return 0 if self.patience is None and self.shortage == "lost" else self.patience

    def outside_demand(self) -> Distribution:
        return self.demand

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        yield from super().cautions(periods)
        if self.switch_prob and self.market is None:
            yield ("switch_prob",), "has no effect without rivals. Give the firm a market."
        if (waits := self.waits()) is not None and waits < (self.promised_time or 0):
            mend = f"Give a patience of {self.promised_time} or more if they wait for it."
            yield ("promised_time",), f"is longer than customers wait, which is {waits}. {mend}"


class DefenderSpec(StageSpec):
    """A stage that uses up its own product as effort in a contest."""

    effort: Amount
    """The effort that it plans for each period. This is its demand, and what is not supplied is
    lost."""
    value: Amount
    """What the whole contest is worth to it in a period."""
    effort_cost: Amount = 0
    """The cost of each unit of effort that it spends."""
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
