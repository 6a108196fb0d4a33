"""Estimates of metrics that are ratios, such as a fill rate: all of one total over all of another.

A mean of each replication's own ratio counts a run that was asked for 1 unit as much as one that
was asked for 100. Weighting each ratio r by its denominator w gives the total over the total,
R = Σwr / Σw. Its variance is Σw²(r − R)² / (Σw)² by the delta method (Cochran 1977, chapter 6),
with Kish's effective count (Σw)² / Σw² in Student's correction. Where all denominators are equal,
these are the plain mean and its interval.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.records import Floats
from .statistics import Moments, with_intervals


class WeightedRows(NamedTuple):
    """Some replications' values, and the denominator of each. That of a plain metric is 1."""

    values: Floats
    weights: Floats


class Difference(NamedTuple):
    """The places of a column, and of the two whose difference it is."""

    place: int
    later: int
    first: int


class Estimator:
    """Says what to tally of the rows of replications, and turns the tally into estimates.

    `ratios` are the places of the columns that are ratios. Their `differences` are differences
    between totals over totals, with an error that allows for the pairing.
    """

    def __init__(
        self, width: int, ratios: Sequence[int], differences: Sequence[Difference]
    ) -> None:
        is_ratio = np.isin(np.arange(width), ratios)
        paired = np.array(differences, int).reshape(-1, 3)
        self._gaps, self._later, self._first = paired[is_ratio[paired[:, 1:]].any(axis=1)].T
        self._ratios = np.unique(
            np.concatenate([np.flatnonzero(is_ratio), self._later, self._first])
        )
        self._width = width

    def tallied(self, rows: WeightedRows) -> tuple[Floats, Floats | None]:
        """The values to tally and their weights: each column, and then what its error needs."""
        if not len(self._ratios):
            return rows.values, None
        values = rows.values
        weights = np.where(np.isfinite(values), rows.weights, 0.0)
        both = weights[:, self._later] * weights[:, self._first]
        weights[:, self._gaps] = both
        further = np.concatenate([self._ratios, self._later, self._first])
        return (
            np.hstack([values, values[:, further]]),
            np.hstack([weights, weights[:, self._ratios] ** 2, both, both]),
        )

    def estimates(self, tally: Moments) -> Floats:
        """A row of `ESTIMATES` for each column."""
        ratios, gaps, later, first = self._ratios, self._gaps, self._later, self._first
        cuts = np.cumsum([self._width, len(ratios), len(gaps)])
        own, squared, of_later, of_first = map(
            tally.part, np.split(np.arange(len(tally.mean)), cuts)
        )
        mean, se, count = own.errors()
        if not len(ratios):
            return with_intervals(mean, se, count)
        total, variance = np.where(own.weight > 0, own.weight, np.nan), np.empty(self._width)
        count[ratios] = total[ratios] ** 2 / squared.weight
        variance[ratios] = squared.around(mean[ratios]) / total[ratios] ** 2

        # Twice a product of deviations is x² + y² − (x − y)². The terms are grouped so that they
        # cancel exactly where two scenarios have the same denominators.
        mean[gaps], both = mean[later] - mean[first], total[later] * total[first]
        count[gaps] = np.minimum(count[later], count[first])
        variance[gaps] = (
            (variance[later] - of_later.around(mean[later]) / both)
            + (variance[first] - of_first.around(mean[first]) / both)
            + own.part(gaps).around(mean[gaps]) / both
        )
        places = np.concatenate([ratios, gaps])
        effective = np.where(count[places] > 1, count[places], np.nan)
        se[places] = np.sqrt(np.maximum(variance[places], 0) * effective / (effective - 1))
        return with_intervals(mean, se, count)
