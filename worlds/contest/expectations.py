"""Partial expectations of a scenario's distributions, which the solver works from."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import betainc, gammainc, gammaincc, ndtr

from ...core.limits import MAGNITUDE
from ...core.records import Floats
from ..inputs import distributions as given

# For an array of limits s, the three rows E[Q^k; Q ≤ s] with k = 0, 1 and 2.
PartialMoments = Callable[[Floats], Floats]

_ORDERS = np.arange(3.0)[:, None]
# An endless tail is cut where it holds this share of the mean.
_TAIL = 1e-12
_MOST_CORNERS = 512
_CELLS = 2048


class Law:
    """The distribution of a quantity Q that is never negative."""

    def __init__(self, variate: given.Variate) -> None:
        self.mean = variate.expectation()
        self.low, self.high = variate.bounds()
        self._moments, corners = _described(variate)
        self.top = self.high if self.high < math.inf else self._tail_end()
        self._corners = np.array([at for at in corners if at <= self.top])

    def _tail_end(self) -> float:
        ends = self.mean * np.logspace(0, 80, 800)
        return float(ends[np.argmax(self._moments(ends)[1] >= self.mean * (1 - _TAIL))])

    def excess(self, limits: Floats) -> Floats:
        """E[(Q − s)⁺] for each limit s."""
        return np.where(limits < self.top, np.maximum(self.mean - self.capped(limits), 0.0), 0.0)

    def capped(self, limits: Floats, power: int = 1) -> Floats:
        """E[min(Q, s)^power] for each limit s, with a power of 1 or 2."""
        limits = np.minimum(limits, self.top)
        moments = self._moments(limits)
        return moments[power] + limits**power * (1 - moments[0])

    def marks(self, count: int) -> Floats:
        """Ascending points from 0 to `top` that resolve the distribution and hold its atoms."""
        spread = np.geomspace(self.mean / 1000, self.top, count) if self.mean else []
        points = [np.linspace(0, self.top, count), spread, self._corners]
        return np.unique(np.concatenate(points))

    def average(self, function: Callable[[Floats], Floats]) -> Any:
        """E[f(Q)], from the mass and the centre of many small cells. Exact for atoms."""
        marks = self.marks(_CELLS)
        mass, weight = np.diff(self._moments(marks)[:2], prepend=0.0)
        held = mass > 0
        centres = np.clip(weight[held] / mass[held], 0, marks[held])
        return mass[held] @ function(centres)


def _described(variate: given.Variate) -> tuple[PartialMoments, Sequence[float]]:
    """A distribution's partial moments, and the points at which they jump or bend."""
    low, high = variate.bounds()
    whole_numbers = range(_MOST_CORNERS)
    match variate:
        case _ if low == high or variate.expectation() == 0:
            return _atoms([(low, 1.0)])
        case given.Discrete():
            return _atoms(variate.atoms())
        case given.Triangular(whole=True):
            return _atoms(variate.as_discrete().atoms())
        case given.Triangular():
            return _polygon([(low, 0), (variate.mode, 2 / (high - low)), (high, 0)])
        case given.Uniform():
            return _polygon([(low, 1 / (high - low)), (high, 1 / (high - low))])
        case given.Exponential():
            return _gamma(1, variate.mean), ()
        case given.Gamma():
            return _gamma(*variate.packed()[1:]), ()
        case given.Lognormal():
            return _lognormal(*variate.packed()[1:]), ()
        case given.Normal(round=True) if variate.sd < _MOST_CORNERS:
            return _atoms(_rounded_normal(variate.mean, variate.sd))
        case given.Normal():  # Any rounding that is left evens out over so wide a spread.
            return _cut_normal(variate.mean, max(variate.sd, 1 / MAGNITUDE)), ()
        case given.Poisson():
            return _poisson(variate.mean), whole_numbers
        case given.NegativeBinomial():
            return _negative_binomial(*variate.packed()[1:]), whole_numbers
        case given.Geometric():
            return _plus_one(_negative_binomial(1, variate.mean - 1)), whole_numbers
    raise TypeError(f"{type(variate).__name__} has no partial moments.")


def _atoms(atoms: Sequence[tuple[float, float]]) -> tuple[PartialMoments, Sequence[float]]:
    values, probs = np.array(atoms, np.float64).T
    sums = np.pad(np.cumsum(probs * values**_ORDERS, axis=1), ((0, 0), (1, 0)))
    return lambda limits: sums[:, np.searchsorted(values, limits, "right")], values.tolist()


def _polygon(corners: Sequence[tuple[float, float]]) -> tuple[PartialMoments, Sequence[float]]:
    """A density that is straight between corners. Simpson's rule is exact on each side."""

    def moments(limits: Floats) -> Floats:
        total = np.zeros((3, len(limits)))
        for (left, at_left), (right, at_right) in pairwise(corners):
            width = np.clip(limits, left, right) - left
            for part, weight in ((0, 1 / 6), (0.5, 4 / 6), (1, 1 / 6)) if right > left else ():
                density = at_left + (at_right - at_left) * part * width / (right - left)
                total += weight * width * density * (left + part * width) ** _ORDERS
        return total

    return moments, [at for at, _ in corners]


def _gamma(shape: float, scale: float) -> PartialMoments:
    whole = np.array([[1], [shape * scale], [shape * (shape + 1) * scale**2]])
    return lambda limits: whole * gammainc(shape + _ORDERS, limits / scale)


def _lognormal(centre: float, spread: float) -> PartialMoments:
    whole = np.exp(_ORDERS * centre + (_ORDERS * spread) ** 2 / 2)

    def moments(limits: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return whole * ndtr((np.log(limits) - centre) / spread - _ORDERS * spread)

    return moments


def _cut_normal(mean: float, sd: float) -> PartialMoments:
    def height(at: Floats | float) -> Floats:
        score = np.subtract(at, mean) / sd
        return sd * np.exp(-(score**2) / 2) / math.sqrt(2 * math.pi)

    def moments(limits: Floats) -> Floats:
        below = ndtr((limits - mean) / sd)
        positive = below - ndtr(-mean / sd)
        first = mean * positive + height(0) - height(limits)
        return np.array([below, first, mean * first + sd**2 * positive - limits * height(limits)])

    return moments


def _rounded_normal(mean: float, sd: float) -> list[tuple[float, float]]:
    values = np.arange(max(0, math.floor(mean - 9 * sd)), math.ceil(mean + 9 * sd) + 1)
    probs = np.diff(ndtr((values + 0.5 - mean) / sd), prepend=0.0)
    return list(zip(values.tolist(), probs.tolist(), strict=True))


def _count(falling: Sequence[float], under: Callable[[Floats], Floats]) -> PartialMoments:
    """A count N, from its falling moments E[N], E[N(N − 1)] and their shifted distributions.

    Row k of `under(n)` is the share of the k-th falling moment that lies under n + k.
    """

    def moments(limits: Floats) -> Floats:
        counts = np.floor(limits) + 1 - _ORDERS
        shares = np.where(counts > 0, under(np.maximum(counts, 1)), 0.0)
        first = falling[0] * shares[1]
        return np.array([shares[0], first, first + falling[1] * shares[2]])

    return moments


def _poisson(mean: float) -> PartialMoments:
    return _count([mean, mean**2], lambda counts: gammaincc(counts, mean))


def _negative_binomial(shape: float, scale: float) -> PartialMoments:
    falling = [shape * scale, shape * (shape + 1) * scale**2]
    return _count(falling, lambda counts: betainc(shape + _ORDERS, counts, 1 / (1 + scale)))


def _plus_one(moments: PartialMoments) -> PartialMoments:
    return lambda limits: np.array([[1, 0, 0], [1, 1, 0], [1, 2, 1]]) @ moments(limits - 1)
