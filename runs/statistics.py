"""Means over replications, with their standard errors and 95% intervals.

Floating-point sums depend on their order. So replications are merged in pairs, pairs of pairs and
so on, by their numbers alone: the last bit is the same however they were shared out.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ..core.records import Floats
from ..worlds.base.interface import Column

ESTIMATES = ["mean", "se", "low", "high"]


class Moments(NamedTuple):
    """For each column: how many values are defined, their mean, and their squared deviations."""

    defined: Floats
    mean: Floats
    squares: Floats

    @classmethod
    def of(cls, values: Floats) -> "Moments":
        """The moments of some rows, whose number is a power of two."""
        defined = np.isfinite(values)
        level = cls(defined.astype(float), np.where(defined, values, 0.0), np.zeros(values.shape))
        while len(level.mean) > 1:
            level = level._rows(slice(0, None, 2)).merged(level._rows(slice(1, None, 2)))
        return level._rows(0)

    def _rows(self, rows: slice | int) -> "Moments":
        return Moments(self.defined[rows], self.mean[rows], self.squares[rows])

    def merged(self, other: "Moments") -> "Moments":
        """The moments of both samples together (Chan, Golub and LeVeque's update)."""
        defined, gap = self.defined + other.defined, other.mean - self.mean
        shift = gap * (other.defined / np.maximum(defined, 1))
        squares = self.squares + other.squares + gap * shift * self.defined
        return Moments(defined, self.mean + shift, squares)


class RunningMoments:
    """The moments of consecutive replications, in memory that grows with their logarithm."""

    def __init__(self, start: int = 0) -> None:
        self.stop = start
        # Each block starts at a multiple of its length, which is a power of two.
        self.blocks: list[tuple[int, Moments]] = []

    def add(self, values: Floats) -> None:
        """Take in the next replications, a row for each."""
        while len(values):
            length = 1 << (len(values).bit_length() - 1)
            length = min(length, self.stop & -self.stop or length)
            self.push(length, Moments.of(values[:length]))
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

    def estimates(self) -> Floats:
        """A row of `ESTIMATES` for each column, with NaN where too few values are defined."""
        defined, mean, squares = reduce(Moments.merged, (moments for _, moments in self.blocks))
        freedom = np.where(defined > 1, defined - 1, np.nan)
        mean, se = np.where(defined > 0, mean, np.nan), np.sqrt(squares / freedom / defined)
        distinct, places = np.unique(freedom, return_inverse=True)
        margin = stdtrit(distinct, 0.975)[places] * se
        return np.column_stack([mean, se, mean - margin, mean + margin])


def summary_table(columns: Sequence[Column], estimates: Floats) -> pd.DataFrame:
    """The tidy table of some columns' `ESTIMATES`."""
    names = pd.DataFrame(columns, columns=list(Column._fields))
    return names.join(pd.DataFrame(estimates, columns=ESTIMATES))


def estimates_of(values: Floats) -> Floats:
    """A row of `ESTIMATES` for each column of some replications."""
    tally = RunningMoments()
    tally.add(values)
    return tally.estimates()
