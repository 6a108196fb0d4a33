"""Ordering policies. Each is one class, with its keys, its levels and the way to add stock."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

from ...agents.rules.coverage import optimal_coverage
from ...core.arithmetic import EPSILON
from ..disruptions.threat import Threat
from ..inputs.specs import Amount, Finding, Number, Positive, Spec, by_kind, or_else
from ..inputs.times import Duration
from .names import StageName

_LONGEST_WINDOW = 10_000  # Each period adds up the whole of it.


def too_small_a_lot(key: str, units: float | None) -> Iterable[Finding]:
    """A lot that is mere rounding, and of which an order could take more than can be counted."""
    if units and units < EPSILON:
        yield (key,), f"is {units:g}. Give at least {EPSILON:g}, or count in smaller units."


class Situation(NamedTuple):
    """What a policy may know of its stage."""

    mean_demand: float
    holding_cost: float
    shortage_cost: float
    supply_times: Mapping[str, float]  # from an order to each supplier until the units are made
    threats: Mapping[str, Threat]
    lead_time: float = 0.0  # its processing time, and the lead time of its slowest input


class Levels(NamedTuple):
    """A policy in numbers."""

    level: float
    reorder_point: float
    watches: str | None = None
    by_threat: tuple[float, ...] = ()
    lot_size: float = 0.0
    # With a window, the level is the safety stock plus a forecast for this many periods.
    window: int = 0
    periods_ahead: float = 0.0
    safety_stock: float = 0.0


class Policy(Spec):
    """By default, a policy orders up to its `level` in every period."""

    # The key by which a row of a table that states no kind is known to mean this one.
    telling_key: ClassVar[str | None] = None
    # Whether a constant demand gives the same order in every period.
    is_steady: ClassVar[bool] = False

    def levels_in(self, situation: Situation) -> Levels:
        raise NotImplementedError

    def with_stock(self, units: float, levels: Levels) -> dict[str, Any]:
        """The keys that change when it is to hold that many units more."""
        return {"level": levels.level + units}

    def problems_in(self, situation: Situation) -> Iterable[Finding]:
        """What is wrong with it in that situation."""
        return ()


class BaseStock(Policy):
    """Orders up to a level in every period."""

    telling_key, is_steady = "level", True

    kind: Literal["base_stock"] = "base_stock"
    level: Amount = 0
    """The position that it orders up to. This includes all that is on its way."""

    def levels_in(self, situation: Situation) -> Levels:
        return Levels(self.level, self.level)


class ReorderPoint(Policy):
    """Orders up to a level once the position has fallen to the reorder point."""

    telling_key = "reorder_point"

    kind: Literal["s_S"]
    reorder_point: Number
    """It orders when its position is at or below this (s)."""
    level: Amount
    """The position that it orders up to (S)."""

    def levels_in(self, situation: Situation) -> Levels:
        return Levels(self.level, self.reorder_point)

    def with_stock(self, units: float, levels: Levels) -> dict[str, Any]:
        return {"level": self.level + units, "reorder_point": self.reorder_point + units}

    def problems(self) -> Iterable[Finding]:
        if self.reorder_point > self.level:
            mend = f"Give at most the level of {self.level:g}."
            yield ("reorder_point",), f"is {self.reorder_point:g}. {mend}"


class FixedLots(Policy):
    """At or below the reorder point, orders whole lots until the position is above it."""

    telling_key = "quantity"

    kind: Literal["r_Q"]
    reorder_point: Number
    """It orders when its position is at or below this (r)."""
    quantity: Positive
    """The units in one lot (Q)."""

    def levels_in(self, situation: Situation) -> Levels:
        level = max(0.0, self.reorder_point + self.quantity)
        return Levels(level, self.reorder_point, lot_size=self.quantity)

    def with_stock(self, units: float, levels: Levels) -> dict[str, Any]:
        return {"reorder_point": self.reorder_point + units}

    def problems(self) -> Iterable[Finding]:
        return too_small_a_lot("quantity", self.quantity)


class Forecast(Policy):
    """Orders up to a moving average of demand over its lead time, plus a safety stock."""

    telling_key, is_steady = "window", True

    kind: Literal["forecast"]
    window: Duration
    """The periods of demand that it averages, the present one included."""
    safety_stock: Amount = 0
    """The units that it adds to the forecast of demand over its processing time and its longest
    lead time."""

    def levels_in(self, situation: Situation) -> Levels:
        ahead, safety = situation.lead_time, self.safety_stock
        level = situation.mean_demand * ahead + safety
        return Levels(level, level, window=self.window, periods_ahead=ahead, safety_stock=safety)

    def with_stock(self, units: float, levels: Levels) -> dict[str, Any]:
        return {"safety_stock": self.safety_stock + units}

    def problems(self) -> Iterable[Finding]:
        if self.window > _LONGEST_WINDOW:
            yield ("window",), f"is {self.window:,}. Give at most {_LONGEST_WINDOW:,} periods."


class ThreatLevels(Policy):
    """Holds a base stock that follows the threat level of another stage."""

    is_steady = True

    kind: Literal["threat"]
    watches: StageName
    """The stage whose threat level it follows."""
    levels: Annotated[
        Literal["optimal"] | list[Amount],
        or_else('must be "optimal", or a list of stock levels of 0 or more.'),
    ]
    """One level for each threat level, or "optimal" for those of Tomlin and Snyder's Theorem 1."""

    def levels_in(self, situation: Situation) -> Levels:
        threat, levels = situation.threats[self.watches], self.levels
        if levels == "optimal":
            costs = situation.holding_cost, situation.shortage_cost
            time = situation.supply_times[self.watches]
            coverage = optimal_coverage(*threat.matrices(), *costs)
            levels = [situation.mean_demand * (periods + time) for periods in coverage]
        opening = levels[threat.start_level - 1]
        return Levels(opening, opening, self.watches, tuple(levels))

    def with_stock(self, units: float, levels: Levels) -> dict[str, Any]:
        return {"levels": [level + units for level in levels.by_threat]}

    def problems_in(self, situation: Situation) -> Iterable[Finding]:
        watched = self.watches
        if watched not in situation.threats:
            mend = 'Give it a disruption of kind "threat", or watch another stage.'
            yield ("watches",), f'"{watched}" has no threat levels. {mend}'
        elif self.levels != "optimal":
            count = len(situation.threats[watched].matrices().transitions)
            if len(self.levels) != count:
                mend = f'Give one for each of the {count} threat levels of "{watched}".'
                yield ("levels",), f"has {len(self.levels)} items. {mend}"
        elif watched not in situation.supply_times:
            mend = "List the levels, or watch one of its own suppliers."
            yield ("levels",), f'can be "optimal" only for a direct supplier. {mend}'
        elif not situation.holding_cost:
            mend = "Give the stage a holding_cost above 0, or list the levels."
            yield ("levels",), f"has no optimum when stock costs nothing. {mend}"


_Kind = FixedLots | ReorderPoint | BaseStock | Forecast | ThreatLevels
POLICIES: tuple[type[Policy], ...] = _Kind.__args__
AnyPolicy = Annotated[_Kind, by_kind(*POLICIES, default="base_stock")]
