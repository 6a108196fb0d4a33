"""How many periods of an outage to cover with stock (Tomlin and Snyder 2007, §4.1).

The theory is of the long run, with steady demand, no limit on capacity and a full refund for
returns. `transitions` is [level, next level], and a row's missing mass is its chance of failing.
`repair` is [level failed from, age, next level], and the last age repeats. Levels count from 0.
"""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from ...core.records import Floats

# Chances, and relative differences, below this are the rounding of their inputs.
ROUNDING = 1e-12

_MOST_COVERAGE = 2**50


def missing_mass(chances: Floats) -> Floats:
    """What each row of chances leaves over."""
    left = 1.0 - chances.sum(axis=-1)
    return np.where(left > ROUNDING, left, 0.0)


class Spells(NamedTuple):
    """The outages that one period at a threat level leads to: π_d(n, i) / π_u(n) by age i."""

    reaches: Floats  # the chance of an outage that reaches age 1, 2 and so on
    stays: float  # the chance that it goes on, from the last of those ages

    @classmethod
    def by_level(cls, transitions: Floats, repair: Floats) -> list[Self]:
        """The outages of each level."""
        return [
            cls(np.append(fails, stays[:-1]).cumprod(), float(stays[-1]))
            for fails, stays in zip(missing_mass(transitions), missing_mass(repair), strict=True)
        ]

    def at(self, age: int) -> float:
        """The chance of an outage that reaches an age of 1 or more."""
        listed = min(age, len(self.reaches))
        return float(self.reaches[listed - 1]) * self.stays ** (age - listed)

    def beyond(self, coverage: int) -> float:
        """Mean periods down that a coverage leaves uncovered: Ḡ."""
        return float(self.reaches[coverage:-1].sum()) + self._geometric_part(coverage)

    def length(self) -> float:
        """The period itself, and the mean periods down that follow it: G[∞]."""
        return 1.0 + self.beyond(0)

    def backlog(self, coverage: int) -> float:
        """Backlog in periods of demand, added up over those periods: K̄."""
        listed = self.reaches[coverage:-1]
        mean_depth = len(listed) + 1.0 / (1.0 - self.stays)
        early = float(listed @ np.arange(1, len(listed) + 1))
        return early + self._geometric_part(coverage) * mean_depth

    def stock(self, coverage: int) -> float:
        """Stock in periods of demand, added up likewise: K."""
        return coverage * self.length() - self.backlog(0) + self.backlog(coverage)

    def _geometric_part(self, coverage: int) -> float:
        return self.at(max(coverage + 1, len(self.reaches))) / (1.0 - self.stays)


def least_coverage(is_enough: Callable[[int], bool]) -> int:
    """The least coverage that is enough, where any larger one is enough too."""
    bound = 1
    while not is_enough(bound):
        bound *= 2
        if bound > _MOST_COVERAGE:
            raise ValueError("outages last too long for any stock to cover them")
    return bisect_left(range(bound), True, key=is_enough)


def best_coverage(
    mix: list[tuple[float, Spells]], holding_cost: float, stockout_cost: float
) -> int:
    """F⁻¹[p / (p + h)]: the one coverage that is best for a weighted mix of levels."""
    if stockout_cost == 0:
        return 0
    if holding_cost == 0:
        endless = (weight > 0 and each.reaches[-1] > 0 and each.stays > 0 for weight, each in mix)
        if any(endless):
            raise ValueError("stock costs nothing to hold, so more of it is always better")
    periods = sum(weight * each.length() for weight, each in mix)
    allowed = periods * holding_cost / (holding_cost + stockout_cost) * (1.0 + ROUNDING)
    return least_coverage(
        lambda coverage: sum(weight * each.beyond(coverage) for weight, each in mix) <= allowed
    )


def optimal_coverage(
    transitions: Floats, repair: Floats, holding_cost: float, stockout_cost: float
) -> list[int]:
    """The periods of demand to hold at each threat level (Theorem 1).

    Raises `ValueError`, with the reason as a clause, where no finite stock is best.
    """
    return [
        best_coverage([(1.0, spells)], holding_cost, stockout_cost)
        for spells in Spells.by_level(transitions, repair)
    ]


def level_shares(transitions: Floats, repair: Floats, start: int) -> Floats:
    """π_u(n): the long-run share of periods that are up at each level, from a starting level."""
    spells = Spells.by_level(transitions, repair)
    lengths = np.array([each.length() for each in spells])
    ages = np.array([[*each.reaches[:-1], each.beyond(len(each.reaches) - 1)] for each in spells])
    next_up = transitions + np.einsum("na,nam->nm", ages, repair)
    # A chain that lingers at each level as long as its outages do, and so cannot be periodic.
    # Its powers also find the limit where some levels are never reached, which a solve does not.
    identity = np.eye(len(spells))
    limit = identity + (next_up - identity) / (2.0 * lengths[:, None])
    for _ in range(100):
        limit = limit @ limit
        limit /= limit.sum(axis=1, keepdims=True)
    return limit[start] / lengths
