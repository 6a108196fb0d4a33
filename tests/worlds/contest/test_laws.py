"""Partial expectations, against scipy's distributions."""

import numpy as np
import pytest
from pydantic import TypeAdapter
from scipy import stats

from supplyshock.worlds.contest.expectations import Law
from supplyshock.worlds.inputs.distributions import Distribution

CONTINUOUS = [
    ({"kind": "uniform", "low": 2, "high": 8}, stats.uniform(2, 6)),
    ({"kind": "triangular", "low": 1, "mode": 3, "high": 9}, stats.triang(0.25, 1, 8)),
    ({"kind": "triangular", "low": 1, "mode": 1, "high": 9}, stats.triang(0, 1, 8)),
    ({"kind": "exponential", "mean": 5}, stats.expon(scale=5)),
    ({"kind": "gamma", "mean": 6, "sd": 3}, stats.gamma(4, scale=1.5)),
    ({"kind": "lognormal", "mean": 4, "sd": 4}, stats.lognorm(np.log(2) ** 0.5, scale=8**0.5)),
    ({"kind": "normal", "mean": 3, "sd": 4}, stats.norm(3, 4)),
]
WHOLE = np.arange(400)
COUNTS = [
    (4, WHOLE == 4),
    ({"kind": "poisson", "mean": 5}, stats.poisson(5).pmf(WHOLE)),
    ({"kind": "geometric", "mean": 4}, stats.geom(0.25).pmf(WHOLE)),
    ({"kind": "negative_binomial", "mean": 4, "sd": 4}, stats.nbinom(4 / 3, 0.25).pmf(WHOLE)),
    ({"kind": "discrete", "values": [7, 0], "probs": [0.5, 0.5]}, np.isin(WHOLE, [0, 7]) / 2),
    (
        {"kind": "triangular", "low": 1, "mode": 3, "high": 4, "whole": True},
        (WHOLE == 2) / 3 + (WHOLE == 3) * 2 / 3,
    ),
    (
        {"kind": "normal", "mean": 3, "sd": 2, "round": True},
        np.diff(stats.norm(3, 2).cdf(WHOLE + 0.5), prepend=0),
    ),
]
LIMITS = np.array([0, 0.5, 2, 3.25, 7, 30, np.inf])


def law_of(table):
    return Law(TypeAdapter(Distribution).validate_python(table))


def assert_expectations(law, values, weights, tolerance):
    def near(function):
        return pytest.approx(weights @ function(values[:, None]), rel=tolerance, abs=tolerance)

    assert law.excess(LIMITS) == near(lambda q: np.maximum(q - LIMITS, 0))
    assert law.capped(LIMITS) == near(lambda q: np.minimum(q, LIMITS))
    assert law.capped(LIMITS, 2) == near(lambda q: np.minimum(q, LIMITS) ** 2)
    assert [law.average(lambda q: 1 / (1 + q))] == near(lambda q: 1 / (1 + q))


@pytest.mark.parametrize(("table", "peer"), CONTINUOUS)
def test_continuous_laws_match_a_fine_sum(table, peer):
    edges = np.concatenate([np.linspace(0, 40, 20_001), np.geomspace(40.01, 5000, 5000)])
    weights = np.diff(peer.cdf(edges), prepend=0)
    centres = np.concatenate([[0], (edges[1:] + edges[:-1]) / 2])
    assert_expectations(law_of(table), centres, weights, 1e-5)


@pytest.mark.parametrize(("table", "weights"), COUNTS)
def test_counts_match_their_sums(table, weights):
    assert_expectations(law_of(table), WHOLE, weights.astype(float), 1e-9)
