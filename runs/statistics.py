"""Means over replications, with their standard errors and 95% intervals.

Floating-point sums depend on their order. So replications are merged in pairs, pairs of pairs and
so on, by their numbers alone: the last bit is the same however they were shared out.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core.records import Floats
from ..worlds.base.interface import Column

ESTIMATES = ["mean", "se", "low", "high"]


class Moments(NamedTuple):
    """For each column: the weight of its defined values, their mean, and their squared deviations.

    Unless weights are given, each value weighs 1.
    """

    weight: Floats
    mean: Floats
    squares: Floats

    @classmethod
    def of(cls, values: Floats, weights: Floats | None = None) -> "Moments":
        """The moments of some rows, whose number is a power of two."""
        defined = np.isfinite(values)
        weight = defined.astype(float) if weights is None else np.where(defined, weights, 0.0)
        level = cls(weight, np.where(defined, values, 0.0), np.zeros(values.shape))
        while len(level.mean) > 1:
            level = level.part(slice(0, None, 2)).merged(level.part(slice(1, None, 2)))
        return level.part(0)

    def part(self, places: Any) -> "Moments":
        """The moments at some places."""
        return Moments(self.weight[places], self.mean[places], self.squares[places])

    def merged(self, other: "Moments") -> "Moments":
        """The moments of both samples together (Chan, Golub and LeVeque's update)."""
        weight, gap = self.weight + other.weight, other.mean - self.mean
        shift = gap * (other.weight / np.where(weight > 0, weight, 1))
        squares = self.squares + other.squares + gap * shift * self.weight
        return Moments(weight, self.mean + shift, squares)

    def around(self, centre: Floats) -> Floats:
        """The squared deviations from other values than the means."""
        return self.squares + self.weight * (self.mean - centre) ** 2

    def errors(self) -> tuple[Floats, Floats, Floats]:
        """The means, standard errors and counts of values that each weigh 1. NaN is undefined."""
        freedom = np.where(self.weight > 1, self.weight - 1, np.nan)
        se = np.sqrt(self.squares / freedom / self.weight)
        return np.where(self.weight > 0, self.mean, np.nan), se, self.weight.copy()


class RunningMoments:
    """The moments of consecutive replications, in memory that grows with their logarithm."""

    def __init__(self, start: int = 0) -> None:
        self.stop = start
        # Each block starts at a multiple of its length, which is a power of two.
        self.blocks: list[tuple[int, Moments]] = []

    def add(self, values: Floats, weights: Floats | None = None) -> None:
        """Take in the next replications, a row for each."""
        while len(values):
            length = 1 << (len(values).bit_length() - 1)
            length = min(length, self.stop & -self.stop or length)
            lot, weights = (None, None) if weights is None else np.split(weights, [length])
            self.push(length, Moments.of(values[:length], lot))
            values = values[length:]

    def extend(self, later: "RunningMoments") -> None:
        """Take in a tally that starts where this one stops."""
        for length, moments in later.blocks:
            self.push(length, moments)

    def push(self, length: int, moments: Moments) -> None:
        """Take in the next block, and merge each pair of blocks that it completes."""
        self.stop += length
        while self.blocks and self.blocks[-1][0] == length and self.stop % (2 * length) == 0:
            length, moments = 2 * length, self.blocks.pop()[1].merged(moments)
        self.blocks.append((length, moments))

    def total(self) -> Moments:
        """The moments of all its replications."""
        return reduce(Moments.merged, (moments for _, moments in self.blocks))

    def estimates(self) -> Floats:
        """A row of `ESTIMATES` for each column, with NaN where too few values are defined."""
        return with_intervals(*self.total().errors())


def with_intervals(mean: Floats, se: Floats, count: Floats) -> Floats:
    """Rows of `ESTIMATES`, with Student's intervals."""
    from scipy.special import stdtrit  # It is slow to import, and a calm run has no intervals.

    distinct, places = np.unique(np.maximum(count - 1, 1), return_inverse=True)
    margin = stdtrit(distinct, 0.975)[places] * se
    return np.column_stack([mean, se, mean - margin, mean + margin])


def reach(mean: float, low: float, high: float) -> float:
    """How far an interval goes from its mean. That of a share may be cut short on one side."""
    return max(mean - low, high - mean)


def summary_table(columns: Sequence[Column], estimates: Floats) -> pd.DataFrame:
    """The tidy table of some columns' `ESTIMATES`."""
    names = pd.DataFrame(columns, columns=list(Column._fields))
    return names.join(pd.DataFrame(estimates, columns=ESTIMATES))


def estimates_of(values: Floats) -> Floats:
    """A row of `ESTIMATES` for each column of some replications."""
    tally = RunningMoments()
    tally.add(values)
    return tally.estimates()
