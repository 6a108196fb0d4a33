"""The keys of an advisory scenario."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Annotated, Any, Literal

import networkx as nx
import numpy as np
from pydantic import Field

from ..base.graph import supply_graph
from ..base.scenario import Name, Scenario
from ..disruptions.kinds import Disruption, Markov
from ..disruptions.threat import Threat, ThreatMatrices
from ..inputs.distributions import Distribution
from ..inputs.specs import Amount, Finding, Number, Period, Probability, Spec, or_else, whole_number
from ..inputs.times import Duration
from .scope import gaps
from .terms import Terms

_LONG_RUN_PERIODS = 365
_MOST_LEAD_TIME = 10_000
_USE_NETWORK = 'or use world = "network".'

Capacity = Annotated[
    Amount | list[Amount],
    or_else("is {input}. Give a number of 0 or more, or one for each threat level."),
]
Refund = Annotated[
    Number | Literal[False],
    Field(union_mode="left_to_right"),  # Otherwise a refund of 0 is taken for false.
    or_else("is {input}. Give the amount for each unit, or false for no returns."),
]


class SupplierSpec(Spec):
    """The main supplier, which has a disruption, or the reliable one, which has none."""

    price: Amount = 0
    """The price of one unit (c; with two suppliers, c_u and c_r)."""
    disruption: Disruption | None = None
    """The main supplier's `threat`, or a `markov`, which is a threat with one level (M, μ)."""
    capacity: Capacity | None = None
    """The most that the main supplier takes in one order (v). A list gives it for each threat
    level. By default there is no limit."""
    lead_time: Annotated[int, *whole_number(0, _MOST_LEAD_TIME)] = 0
    """The periods from an order to its arrival (L), if there is only the main supplier."""
    emergency_price: Amount | None = None
    """What the reliable supplier asks for extra units during an outage (c_f). It must be at least
    both prices. Without it, the buyer cannot reroute."""
    share: Probability | None = None
    """The part of each demand that the reliable supplier fills (w). By default, the best."""


class ThreatPolicy(Spec):
    """Targets of your own, to play in place of the solved policy."""

    kind: Literal["threat"]
    levels: list[Amount]
    """For each threat level, the closing stock to aim for, including what is on order (y)."""


class FirmSpec(Spec):
    """The one firm, which sees the threat level and decides how much to order."""

    demand: Distribution
    """The units that customers ask for in a period (d)."""
    first_demand: Amount | None = None
    """Period 1's demand, if it is known (d₁). By default it is drawn."""
    initial_stock: Number = 0
    """The stock that it starts with. A number below 0 is a backlog."""
    holding_cost: Amount
    """The cost of holding one unit for a period (h)."""
    stockout_cost: Amount
    """The cost of owing one unit for a period (p)."""
    terminal_holding_cost: Number = 0
    """The cost of a unit that is left at the horizon (h_T). A number below 0 is a salvage value,
    which may be at most the price."""
    terminal_stockout_cost: Amount | None = None
    """The cost of a unit that is owed at the horizon (p_T). By default, the price plus
    `stockout_cost`."""
    refund: Refund | None = None
    """What it gets for a unit that it returns while the supplier is up (b), at most the price.
    `false` forbids returns, and 0 gives stock away. The default is `false` with a horizon, and the
    price without one."""
    policy: ThreatPolicy | None = None
    """Targets of your own. By default it plays the solved policy."""


class AdvisoryScenario(Scenario):
    """One buyer, a supplier under threat, and perhaps a reliable one."""

    periods: Duration | None = None
    """How long the long run is played: by default, 365 periods. Add a `warmup` to compare a run
    with `solve`."""
    horizon: Period | None = None
    """The periods to plan for and to play (T). It overrules `periods` and `warmup`. By default the
    plan is for the long run."""
    discount: Annotated[float, Field(gt=0, le=1)] = 1
    """The weight of each period's costs against those of the period before (β)."""
    suppliers: Annotated[dict[Name, SupplierSpec], Field(min_length=1)]
    """The main supplier and at most one reliable supplier, by name."""
    firms: Annotated[dict[Name, FirmSpec], Field(min_length=1)]
    """The one buyer, by name."""

    @property
    def played(self) -> range:
        """The periods of a replication, warm-up included."""
        if self.horizon:
            return range(1, self.horizon + 1)
        return range(1 - self.warmup, (self.periods or _LONG_RUN_PERIODS) + 1)

    @cached_property
    def terms(self) -> Terms:
        """Its numbers. They are made once, so that what is solved from them can be kept."""
        (main,), (buyer,) = self._exposed(), self.firms
        reliable = next((name for name in self.suppliers if name != main), None)
        supplier, firm = self.suppliers[main], self.firms[buyer]
        other = self.suppliers[reliable] if reliable else None
        threat, start = self._threat()
        refund = _given(firm.refund, False if self.horizon else supplier.price)
        return Terms(
            horizon=self.horizon,
            discount=self.discount,
            main=main,
            threat=threat,
            start=start,
            price=supplier.price,
            capacities=np.resize(_given(supplier.capacity, math.inf), len(threat.transitions)),
            lead_time=supplier.lead_time,
            reliable=reliable,
            reliable_price=other.price if other else math.inf,
            emergency_price=_given(other and other.emergency_price, math.inf),
            share=other.share if other else 0.0,
            buyer=buyer,
            demand=firm.demand,
            first_demand=firm.first_demand,
            initial_stock=firm.initial_stock,
            holding_cost=firm.holding_cost,
            stockout_cost=firm.stockout_cost,
            terminal_holding_cost=firm.terminal_holding_cost,
            terminal_stockout_cost=_given(
                firm.terminal_stockout_cost, supplier.price + firm.stockout_cost
            ),
            refund=None if refund is False else refund,
        )

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        found = list(self._party_problems()) or [
            *self._supplier_problems(),
            *self._buyer_problems(),
        ]
        yield from found
        if not found and self.firms[self.terms.buyer].policy is None:
            for location, text in self.theory_gaps():
                yield location, f"{text} With a policy of your own, `run` plays it as it is."

    def theory_gaps(self) -> Iterable[Finding]:
        """Why it cannot be solved, if it cannot."""
        (location, disruption, *_), *others = self.disruptions()
        if others:
            return [(others[0].location, "is a second disruption, and theory has one. Remove it.")]
        if not isinstance(disruption, Threat | Markov):
            mend = 'Use "threat" or "markov".'
            return [((*location, "kind"), f'is "{disruption.kind}", which has no theory. {mend}')]
        return gaps(self.terms)

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        if self.horizon and periods not in (None, self.horizon):
            yield ("periods",), f"is ignored: a run lasts for the horizon of {self.horizon:,}."
        if self.horizon and self.warmup:
            yield ("warmup",), "is ignored: a run with a horizon starts in period 1."

    def graph(self) -> nx.DiGraph:
        """Who supplies whom."""
        return supply_graph(self, [(name, self.terms.buyer) for name in self.suppliers])

    def _exposed(self) -> set[str]:
        return {name for exposure in self.disruptions() for name in exposure.hits}

    def _threat(self) -> tuple[ThreatMatrices, int]:
        """The threat that the buyer watches, and its first level. Other kinds have one level."""
        disruptions = [exposure.disruption for exposure in self.disruptions()]
        if threat := next((each for each in disruptions if isinstance(each, Threat)), None):
            return threat.matrices(), threat.start_level - 1
        only = disruptions[0]
        fails, ends = (only.fail_prob, only.repair_prob) if isinstance(only, Markov) else (0.0, 1.0)
        return ThreatMatrices(np.array([[1.0 - fails]]), np.array([[[ends]]], float)), 0

    def _party_problems(self) -> Iterable[Finding]:
        if len(self.firms) > 1:
            yield ("firms",), f"has {len(self.firms)} firms. Keep one buyer, {_USE_NETWORK}"
        if len(self.suppliers) > 2:
            yield ("suppliers",), f"has {len(self.suppliers)}. Keep one or two, {_USE_NETWORK}"
        elif len(self._exposed()) > 1:
            yield ("suppliers",), f"can both be closed. Make one of them reliable, {_USE_NETWORK}"
        elif not self._exposed():
            yield ("suppliers",), 'has none with a disruption. Give the main one a "threat".'

    def _supplier_problems(self) -> Iterable[Finding]:
        terms = self.terms
        main, spec = ("suppliers", terms.main), self.suppliers[terms.main]
        for key in ("emergency_price", "share"):
            if getattr(spec, key) is not None:
                yield (
                    (*main, key),
                    "is for the reliable supplier. Move it to one with no disruption.",
                )
        if isinstance(spec.capacity, list):
            yield from self._one_for_each_level((*main, "capacity"), spec.capacity)
        if terms.horizon and terms.lead_time >= terms.horizon:
            yield (*main, "lead_time"), "lets nothing arrive in time. Give less than the horizon."
        if terms.reliable is None:
            return
        reliable = ("suppliers", terms.reliable)
        if self.suppliers[terms.reliable].capacity is not None:
            yield (*reliable, "capacity"), f"is for the main supplier. Leave it out, {_USE_NETWORK}"
        for name, each in self.suppliers.items():
            if each.lead_time:
                yield (
                    ("suppliers", name, "lead_time"),
                    f"is {each.lead_time}, but two suppliers both deliver at once. "
                    f"Give 0, {_USE_NETWORK}",
                )
        if terms.emergency_price < (least := max(terms.price, terms.reliable_price)):
            yield (
                (*reliable, "emergency_price"),
                f"is below a usual price. Give at least {least:g}.",
            )

    def _buyer_problems(self) -> Iterable[Finding]:
        terms = self.terms
        buyer, price = ("firms", terms.buyer), terms.price
        if terms.refund is not None and terms.refund > price:
            yield (
                (*buyer, "refund"),
                f"is {terms.refund:g}, above the price, so buying and returning would make money "
                f"without end. Give at most {price:g}.",
            )
        if -terms.terminal_holding_cost > price:
            yield (
                (*buyer, "terminal_holding_cost"),
                f"salvages a unit for more than its price. Give at least {0.0 - price:g}.",
            )
        if policy := self.firms[terms.buyer].policy:
            yield from self._one_for_each_level((*buyer, "policy", "levels"), policy.levels)
            if terms.lead_time and terms.refund is not None and not terms.has_steady_demand:
                yield (
                    (*buyer, "refund"),
                    "allows returns, which with a lead time need steady demand. Give false.",
                )

    def _one_for_each_level(
        self, location: tuple[str, ...], items: list[float]
    ) -> Iterable[Finding]:
        if len(items) != (count := self.terms.level_count):
            yield (
                location,
                f"has {len(items)} items. Give one for each of the {count} threat levels.",
            )


def _given(value: Any, default: Any) -> Any:
    return default if value is None else value
