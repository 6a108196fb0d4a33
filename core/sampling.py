"""Turns keyed uniform numbers into draws from distributions.

Kernels find distributions in a *pool*: a flat array in which each is a code followed by its
parameters, and is known by its offset.
"""

import math
from collections.abc import Iterable

import numpy as np

from .compiling import on_demand, rule
from .kernels import kernel
from .records import Floats
from .streams import subkey, uniform

(
    CONSTANT,
    NORMAL,
    GAMMA,
    LOGNORMAL,
    NEGATIVE_BINOMIAL,
    POISSON,
    EXPONENTIAL,
    GEOMETRIC,
    UNIFORM,
    TRIANGULAR,
    DISCRETE,
    SERIES,
) = range(12)

# Up to this mean a count is found by walking up its distribution.
_SMALL_MEAN = 40.0


class NumberPool:
    """Collects the numbers of a pool."""

    def __init__(self) -> None:
        self._numbers: list[float] = []

    def add(self, numbers: Iterable[float]) -> int:
        """Append numbers, and give their offset."""
        offset = len(self._numbers)
        self._numbers.extend(numbers)
        return offset

    def array(self) -> Floats:
        """The finished pool. Both engines hold it as an array."""
        return np.array(self._numbers, np.float64)


@kernel
@on_demand
def draw(pool: Floats, at: int, key: int, index: int) -> float:
    """Draw number `index` of the stream `key` from the distribution at an offset in the pool."""
    code = int(pool[at])
    if code == CONSTANT:
        return pool[at + 1]
    if code == NORMAL:
        value = max(0.0, pool[at + 1] + pool[at + 2] * _normal(key, index))
        return np.floor(value + 0.5) if pool[at + 3] else value
    if code == GAMMA:
        return _gamma(pool[at + 1], subkey(key, index)) * pool[at + 2]
    if code == LOGNORMAL:
        return math.exp(pool[at + 1] + pool[at + 2] * _normal(key, index))
    if code == NEGATIVE_BINOMIAL:
        own = subkey(key, index)
        return _poisson(_gamma(pool[at + 1], subkey(own, -1)) * pool[at + 2], subkey(own, -2))
    if code == POISSON:
        return _poisson(pool[at + 1], subkey(key, index))
    if code == SERIES:
        return series_value(pool, at, index)
    return _quantile(pool, at, uniform(key, index))


@rule
def series_value(pool: Floats, at: int, index: int) -> float:
    """Value number `index` of a series, which counts from 1 and repeats in both directions."""
    return float(pool[at + 2 + (index - 1) % int(pool[at + 1])])


@rule
def _quantile(pool: Floats, at: int, chance: float) -> float:
    code, first = int(pool[at]), pool[at + 1]
    if code == EXPONENTIAL:
        return -first * math.log1p(-chance)
    if code == GEOMETRIC:
        return 1.0 if first >= 1.0 else np.ceil(math.log1p(-chance) / math.log1p(-first))
    if code == UNIFORM:
        return first + chance * (pool[at + 2] - first)
    if code == TRIANGULAR:
        low, mode, high = first, pool[at + 2], pool[at + 3]
        if chance * (high - low) < mode - low:
            return low + math.sqrt(chance * (high - low) * (mode - low))
        return high - math.sqrt((1.0 - chance) * (high - low) * (high - mode))
    # Discrete: a count, then the cumulative probabilities, then the values.
    count = int(first)
    below, above = at + 2, at + 1 + count
    while below < above:
        middle = (below + above) // 2
        if pool[middle] < chance:
            below = middle + 1
        else:
            above = middle
    return pool[below + count]


@rule
def _normal(key: int, index: int) -> float:
    """A standard normal number, by the ratio of uniforms with Leva's (1992) bounds."""
    own, attempt = subkey(key, index), 0
    while True:
        u, v = uniform(own, attempt), 1.7156 * (uniform(own, attempt + 1) - 0.5)
        x, y = u - 0.449871, abs(v) + 0.386595
        q = x * x + y * (0.196 * y - 0.25472 * x)
        if q < 0.27597 or (q < 0.27846 and v * v < -4.0 * u * u * math.log(u)):
            return v / u
        attempt += 2


@on_demand
def _gamma(shape: float, key: int) -> float:
    """A gamma number of scale 1 (Marsaglia and Tsang 2000)."""
    d = shape - 1.0 / 3.0 if shape >= 1.0 else shape + 2.0 / 3.0
    c, attempt = 1.0 / math.sqrt(9.0 * d), 1
    while True:
        x = _normal(key, attempt)
        root, u = 1.0 + c * x, uniform(key, attempt + 1)
        v = root * root * root
        if v > 0.0 and (
            u < 1.0 - 0.0331 * x * x * x * x
            or math.log(u) < 0.5 * x * x + d * (1.0 - v + math.log(v))
        ):
            return d * v if shape >= 1.0 else d * v * math.pow(uniform(key, 0), 1.0 / shape)
        attempt += 2


@on_demand
def _poisson(mean: float, key: int) -> float:
    """Arrivals by time `mean`: gamma-distributed leaps, then one by one (Knuth, §3.4.1)."""
    count, leap = 0.0, 1
    while mean > _SMALL_MEAN:
        arrivals = np.floor(0.875 * mean)
        time = _gamma(arrivals, subkey(key, leap))
        if time > mean:
            return count + binomial(arrivals - 1.0, mean / time, key, leap + 1)
        count, mean, leap = count + arrivals, mean - time, leap + 1
    chance, term, more = uniform(key, 0), math.exp(-mean), 0.0
    while chance > term > 0.0:
        chance -= term
        more += 1.0
        term *= mean / more
    return count + more


@kernel
@on_demand
def binomial(trials: float, prob: float, key: int, index: int) -> float:
    """Successes in whole `trials`: halved at a beta-distributed median while they are many."""
    own, successes, split = subkey(key, index), 0.0, 1
    while trials * min(prob, 1.0 - prob) > _SMALL_MEAN:
        rank = np.floor(trials / 2.0) + 1.0
        lower = _gamma(rank, subkey(own, split))
        median = lower / (lower + _gamma(trials + 1.0 - rank, subkey(own, split + 1)))
        if median >= prob:
            trials, prob = rank - 1.0, prob / median
        else:
            successes, trials = successes + rank, trials - rank
            prob = (prob - median) / (1.0 - median)
        split += 2
    rare = min(prob, 1.0 - prob)
    chance, term, count = uniform(own, 0), math.exp(trials * math.log1p(-rare)), 0.0
    odds = rare / (1.0 - rare)
    while chance > term > 0.0 and count < trials:
        chance -= term
        count += 1.0
        term *= odds * (trials + 1.0 - count) / count
    return successes + (count if prob <= 0.5 else trials - count)
