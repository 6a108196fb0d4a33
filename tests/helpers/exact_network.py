"""Exact long-run values of base-stock chains, by convolution. No simulation is involved.

A distribution is an array of the chances of 0, 1, 2 and so on.
"""

from functools import reduce

import numpy as np
from scipy.stats import norm

FAIL, REPAIR = 0.05, 0.5

# Normal demand with a mean of 20 and an SD of 5, rounded and cut at 0.
DEMAND = np.diff(norm.cdf(np.arange(80) + 0.5, 20, 5), prepend=0)

_OUTAGE = REPAIR * (1 - REPAIR) ** np.arange(60)  # of lasting 1, 2, ... periods
_DOWN = FAIL / (FAIL + REPAIR)
# The periods since a stage last worked: 0 if it works now.
IDLE = np.array([1 - _DOWN, *(_DOWN * _OUTAGE)])
# The periods from one working period to the next, which is what one period of work takes.
WORK = np.array([0, 1 - FAIL, *(FAIL * _OUTAGE)])
ONE = np.array([0, 1])


def total(*parts):
    """The distribution of a sum of independent parts."""
    return reduce(np.convolve, parts)


def cost_moments(outstanding, level, holding, stockout, unit=1, idle=(1,)):
    """The mean and variance of a stock point's cost in a period.

    When it last worked it had its level, less `outstanding` times `unit`. In each of the `idle`
    periods since, it has kept that stock and come to owe another `unit`.
    """
    net = level - unit * np.arange(len(outstanding))[:, None]
    owed = np.maximum(-net, 0) + unit * np.arange(len(idle))
    costs, chances = holding * np.maximum(net, 0) + stockout * owed, np.outer(outstanding, idle)
    mean = (costs * chances).sum()
    return mean, ((costs - mean) ** 2 * chances).sum()


def cost(*arguments, **options):
    """The mean alone."""
    return cost_moments(*arguments, **options)[0]


def excess(demand, level):
    """The distribution of what demand leaves unmet of a level."""
    return np.array([demand[: level + 1].sum(), *demand[level + 1 :]])
