"""Ways to respond to a closure that several worlds offer: their keys and their bookkeeping."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ...core.arithmetic import EPSILON
from ...core.compiling import rule
from ...core.sampling import binomial
from ..inputs.specs import Amount, Finding, Positive, Probability, Spec

Customers = Literal["binomial", "expected"]

OPENING_THETA = 0.5


class Relocation(Spec):
    """An alternate facility."""

    fixed_cost: Amount
    """The cost of moving, which is paid once (C)."""
    unit_cost: Amount
    """The cost of a unit made there (c⁺). It is at least the usual `unit_cost`."""
    theta: Probability = OPENING_THETA
    """The supplier's opening belief that a waiting customer buys elsewhere (θ)."""


class Relocating(Spec):
    """The keys of an agent that may move."""

    price: Amount = 0
    """What a unit sells for."""
    unit_cost: Amount = 0
    """What a unit costs to make or to buy."""
    relocation: Relocation | None = None
    """The facility that it can move to when it is closed. Without one it cannot move."""

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        if self.relocation and self.relocation.unit_cost < self.unit_cost:
            yield (
                ("relocation", "unit_cost"),
                f"is {self.relocation.unit_cost:g}, below the unit_cost of {self.unit_cost:g} at "
                "the usual facility. Give at least that.",
            )

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        yield from super().cautions(periods)
        if self.relocation and not self.price:
            yield ("price",), "is 0, so moving never pays. Give the price of a unit."

    def relocator(self) -> dict[str, float]:
        """Its fields as a `Relocator`, apart from the volume."""
        site = self.relocation or Relocation(fixed_cost=0, unit_cost=self.unit_cost)
        return {
            "price": self.price,
            "unit_cost": self.unit_cost,
            "moved_unit_cost": site.unit_cost,
            "move_cost": site.fixed_cost,
            "theta": site.theta,
        }


class Competing(Spec):
    """The keys of a firm that may buy from alternate suppliers, and lose customers to rivals."""

    switch_prob: Probability = 0
    """The chance, in each period, that a customer who is left waiting tries a rival (τ)."""
    service_weight: Amount = 0
    """How much meeting demand counts beside this period's profit, when it decides how much to buy
    elsewhere (α)."""
    alternate_costs: list[Annotated[list[Amount], Field(min_length=1)]] = []
    """Row j gives the rising unit costs of buying elsewhere when j inputs are missing (w). The last
    row repeats. With no rows it cannot buy elsewhere."""
    alternate_breaks: list[Positive] = []
    """The totals at which each cost in a row gives way to the next. Give one fewer than the
    costs."""

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        breaks = self.alternate_breaks
        if any(later <= earlier for earlier, later in pairwise(breaks)):
            yield ("alternate_breaks",), "must rise. Put them in ascending order."
        for index, row in enumerate(self.alternate_costs):
            if len(row) != len(breaks) + 1:
                yield (
                    ("alternate_costs", index),
                    f"has {len(row)} costs for {len(breaks)} alternate_breaks. "
                    f"Give {len(breaks) + 1}: one more than there are breaks.",
                )
            elif row != sorted(row):
                yield ("alternate_costs", index), "must not fall. Put them in ascending order."

    def cost_curves(self, flat: list[float]) -> dict[str, float]:
        """Add its breaks and costs to a flat list, and give its fields as a `CostCurves`."""
        fields: dict[str, float] = {
            "curves_at": len(flat),
            "curve_count": len(self.alternate_costs),
            "break_count": len(self.alternate_breaks),
        }
        flat += self.alternate_breaks
        for row in self.alternate_costs:
            flat += row
        return fields


class CostCurves:
    """Where a firm's breaks, and then its rows of costs, lie in a flat array."""

    curves_at: int
    curve_count: int
    break_count: int


@rule
def cost_curve(
    firm: CostCurves, flat: list[float], missing: int
) -> tuple[list[float], list[float]]:
    """The costs and the breaks that a firm faces when it is `missing` that many inputs."""
    segments, rows_at = firm.break_count + 1, firm.curves_at + firm.break_count
    row_at = rows_at + (min(missing, firm.curve_count) - 1) * segments
    return flat[row_at : row_at + segments], flat[firm.curves_at : rows_at]


@rule
def count_switchers(waiting: float, prob: float, expected: bool, key: int, period: int) -> float:
    """How many of the `waiting` customers try a rival: a binomial draw, or its mean."""
    if waiting < EPSILON:
        return 0.0
    if expected:
        return waiting * prob
    return min(waiting, binomial(np.floor(waiting + 0.5), prob, key, period))
