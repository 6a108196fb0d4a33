"""The law of each kind of distribution, for formulas that need more than draws from it."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...core.records import Floats
from . import distributions as kinds


class Law(NamedTuple):
    """A distribution: the chance of a value or less."""

    cdf: Callable[[Floats], Floats]
    mean: float
    sd: float
    is_whole: bool = False


def series_sums(values: list[float], window: float) -> Law:
    """The demand of a series over a window, from each period in turn."""
    turns, rest = divmod(window, len(values))
    totals, ends = np.cumsum([0, *values, *values]), np.arange(len(values), 2 * len(values)) + 1
    sums = totals[ends] - np.interp(ends - rest, np.arange(len(totals)), totals)
    return _listed(sums + turns * math.fsum(values), np.full(len(sums), 1 / len(sums)))


def _listed(values: Any, probs: Any) -> Law:
    order = np.argsort(values)
    values, probs = np.asarray(values)[order], np.asarray(probs)[order]
    below, mean = np.cumsum([0, *probs]), float(values @ probs)
    sd = math.sqrt((values - mean) ** 2 @ probs)
    return Law(
        lambda x: below[np.searchsorted(values, x, "right")], mean, sd, not (values % 1).any()
    )


def law_of(variate: kinds.Variate) -> Law:
    low, high = variate.bounds()
    if low == high:
        return _listed([low], [1.0])._replace(sd=0.0)
    from scipy import special  # Slow to import, and a constant does without it.

    mean = variate.expectation()
    match variate:
        case kinds.Series(values=values):
            return series_sums(values, 1)
        case kinds.Discrete():
            return _listed(*zip(*variate.atoms(), strict=True))
        case kinds.Triangular(whole=True):
            return law_of(variate.as_discrete())
        case kinds.Normal(mean=middle, sd=sd, round=is_whole):
            edge = (lambda x: np.floor(x) + 0.5) if is_whole else (lambda x: x)
            return Law(lambda x: special.ndtr((edge(x) - middle) / sd), mean, sd, is_whole)
        case kinds.Gamma(sd=sd):
            return Law(lambda x: special.gammainc((mean / sd) ** 2, x * mean / sd**2), mean, sd)
        case kinds.Poisson():
            return Law(lambda x: special.pdtr(np.floor(x), mean), mean, math.sqrt(mean), True)
    law = scipy_law(variate)
    return Law(law.cdf, mean, float(law.std()), hasattr(law, "pmf"))


def scipy_law(variate: kinds.Variate) -> Any:
    """The law in `scipy.stats`, before any rounding. None for a gamma, or listed values."""
    from scipy import stats

    mean, (low, high) = variate.expectation(), variate.bounds()
    match variate:
        case kinds.Normal(mean=middle, sd=sd):
            return stats.norm(middle, sd)
        case kinds.Poisson():
            return stats.poisson(mean)
        case kinds.Lognormal():
            _, middle, spread = variate.packed()
            return stats.lognorm(spread, scale=math.exp(middle))
        case kinds.NegativeBinomial(sd=sd):
            return stats.nbinom(mean**2 / (sd**2 - mean), mean / sd**2)
        case kinds.Geometric():
            return stats.geom(1 / mean)
        case kinds.Triangular(mode=mode):
            return stats.triang((mode - low) / (high - low), low, high - low)
        case kinds.Uniform():
            return stats.uniform(low, high - low)
        case kinds.Exponential():
            return stats.expon(scale=mean)
