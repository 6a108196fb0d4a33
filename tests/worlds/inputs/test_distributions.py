"""Draws against scipy. A test of fit fails by chance for one stream in 10,000."""

import math

import numpy as np
import pytest
from pydantic import TypeAdapter, ValidationError
from scipy import stats

from supplyshock.core.sampling import NumberPool, binomial, draw
from supplyshock.core.streams import stream
from supplyshock.worlds.inputs.distributions import Distribution

COUNT = 40_000
KEY = stream("mill", "demand")

parsed = TypeAdapter(Distribution).validate_python


def table(kind, **keys):
    return {"kind": kind, **keys}


def draws(distribution, indices=range(COUNT)):
    pool = NumberPool()
    pool.add([-1.0] * 3)  # No distribution may count on coming first.
    at = pool.add(parsed(distribution).packed())
    numbers = pool.array()
    return np.array([draw(numbers, at, KEY, index) for index in indices])


def assert_fits(sample, cdf, whole=False, least=0.0):
    """A good fit in cells that grow finer in the tails, and no serial correlation."""
    tail = np.array([0.001, 0.003, 0.01, 0.03])
    levels = [*tail, *np.linspace(0.1, 0.9, 17), *(1 - tail)]
    edges = np.unique(np.maximum(least, np.quantile(sample, levels, method="lower")))
    edges = edges[cdf(edges) < 1 - 1e-12]
    counts = np.bincount(np.searchsorted(edges, sample), minlength=len(edges) + 1)
    expected = np.diff([0, *cdf(edges), 1]) * len(sample)
    assert stats.chisquare(counts, expected).pvalue > 1e-4
    above = sample > np.mean(sample)
    assert abs(np.corrcoef(above[:-1], above[1:])[0, 1]) < 5 / COUNT**0.5  # five standard errors
    assert whole == bool(np.all(sample == np.floor(sample)))


def gamma(mean, sd):
    return table("gamma", mean=mean, sd=sd), stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)


def lognormal(sigma, scale):
    law = stats.lognorm(sigma, scale=scale)
    return table("lognormal", mean=float(law.mean()), sd=float(law.std())), law


def negative_binomial(successes, prob):
    law = stats.nbinom(successes, prob)
    return table("negative_binomial", mean=float(law.mean()), sd=float(law.std())), law


LAWS = [
    (table("normal", mean=100, sd=10), stats.norm(100, 10)),
    (table("normal", mean=1e12, sd=1e3), stats.norm(1e12, 1e3)),
    *(gamma(20, sd) for sd in (0.001, 5, 19.9, 20, 20.1, 60, 200, 600)),
    gamma(1e9, 1e8),
    *(lognormal(sigma, 20) for sigma in (0.001, 0.5, 2)),
    *(negative_binomial(*pair) for pair in [(5, 0.2), (0.02, 0.01), (1e5, 0.999), (3, 1e-6)]),
    *(
        (table("poisson", mean=m), stats.poisson(m))
        for m in (0.02, 3, 40, 40.5, 55, 1e3, 1e6, 1e12)
    ),
    (table("exponential", mean=7), stats.expon(scale=7)),
    *((table("geometric", mean=mean), stats.geom(1 / mean)) for mean in (1.05, 4, 1e9)),
    (table("uniform", low=2, high=5), stats.uniform(2, 3)),
    *(
        (table("triangular", low=3, mode=mode, high=7), stats.triang((mode - 3) / 4, 3, 4))
        for mode in (3, 4, 7)
    ),
    (
        table("triangular", low=3, mode=5, high=8, whole=True),
        stats.rv_discrete(values=([4, 5, 6, 7], np.array([3, 6, 4, 2]) / 15))(),
    ),
    (
        table("discrete", values=[7, 0, 9, 3, 7], probs=[0.1, 0.3, 0, 0.4, 0.2]),
        stats.rv_discrete(values=([0, 3, 7], [0.3, 0.4, 0.3]))(),
    ),
]


@pytest.mark.parametrize(("distribution", "law"), LAWS, ids=[str(each) for each, _ in LAWS])
def test_draws_follow_their_distribution(distribution, law):
    sample, spec = draws(distribution), parsed(distribution)
    # Under a tiny shape most gamma numbers are too small for a float, so they share a cell.
    assert_fits(sample, law.cdf, isinstance(law.dist, stats.rv_discrete), least=1e-200)
    assert spec.expectation() == pytest.approx(law.mean())
    assert abs(sample.mean() - law.mean()) < 4 * law.std() / COUNT**0.5
    assert spec.bounds()[0] <= sample.min() <= sample.max() <= spec.bounds()[1]


@pytest.mark.parametrize("rounded", [False, True])
@pytest.mark.parametrize(("mean", "sd"), [(20, 5), (1, 4), (0, 1), (2.3, 0.2), (50, 150)])
def test_a_normal_is_cut_at_zero_and_knows_its_true_mean(mean, sd, rounded):
    distribution, law = table("normal", mean=mean, sd=sd, round=rounded), stats.norm(mean, sd)
    sample = draws(distribution)
    assert sample.min() >= 0
    assert_fits(sample, lambda x: law.cdf(x + rounded / 2), whole=rounded)
    true_mean = (
        law.sf(np.arange(2000) + 0.5).sum() if rounded else law.expect(lb=0, ub=mean + 9 * sd)
    )
    assert parsed(distribution).expectation() == pytest.approx(true_mean, rel=1e-5)


@pytest.mark.parametrize(
    ("trials", "prob"),
    [
        (1, 0.3),
        (12, 0.48),
        (80, 0.5),
        (81, 0.5),
        (300, 0.9),
        (5000, 0.39),
        (1e9, 2e-9),
        (1e12, 0.7),
    ],
)
def test_binomial_draws_follow_their_distribution(trials, prob):
    sample = np.array([binomial(float(trials), prob, KEY, index) for index in range(COUNT)])
    assert_fits(sample, stats.binom(int(trials), prob).cdf, whole=True)


@pytest.mark.parametrize(("trials", "prob", "count"), [(0, 0.5, 0), (900, 0, 0), (900, 1, 900)])
def test_a_binomial_without_chance_is_certain(trials, prob, count):
    assert {binomial(float(trials), float(prob), KEY, index) for index in range(50)} == {count}


@pytest.mark.parametrize(
    ("distribution", "value"),
    [
        (4, 4),
        (table("normal", mean=2.5, sd=0), 2.5),
        (table("normal", mean=2.5, sd=0, round=True), 3),
        (table("gamma", mean=4, sd=0), 4),
        (table("gamma", mean=0, sd=3), 0),
        (table("lognormal", mean=4, sd=0), 4),
        (table("negative_binomial", mean=0, sd=1), 0),
        (table("poisson", mean=0), 0),
        (table("exponential", mean=0), 0),
        (table("geometric", mean=1), 1),
        (table("uniform", low=4, high=4), 4),
        (table("triangular", low=4, mode=4, high=4), 4),
        (table("triangular", low=4, mode=4, high=4, whole=True), 4),
        (table("discrete", values=[4], probs=[1]), 4),
    ],
    ids=str,
)
def test_a_distribution_without_spread_is_a_constant(distribution, value):
    assert set(draws(distribution, range(50))) == {value}
    assert parsed(distribution).expectation() == value


def test_a_series_starts_in_period_1_and_repeats_in_both_directions():
    played = draws(table("series", values=[5, 6, 7]), range(-3, 6))
    assert list(played) == [7, 5, 6, 7, 5, 6, 7, 5, 6]


def test_a_draw_depends_on_its_index_and_not_on_earlier_draws():
    distribution = table("negative_binomial", mean=300, sd=200)
    assert list(draws(distribution, range(9, -1, -1))) == list(draws(distribution, range(10)))[::-1]


@pytest.mark.parametrize(
    ("distribution", "caution"),
    [
        (table("normal", mean=20, sd=5), ""),
        (table("normal", mean=10, sd=10), "raises the mean from 10 to 10.83"),
        (table("series", values=[1] * 5), ""),
        (table("series", values=[1] * 4), "has 4 values for 5 periods"),
    ],
)
def test_a_surprise_gets_a_warning(distribution, caution):
    said = " ".join(text for _, text in parsed(distribution).cautions(5))
    assert caution in said if caution else not said


@pytest.mark.parametrize(
    ("distribution", "message"),
    [
        (-1, "Give a number from 0"),
        (math.nan, "Give a number from 0"),
        (True, "Give a number, or a distribution"),
        (table("guassian"), "Choose from normal, gamma"),
        (table("poison", mean=1), 'Did you mean "poisson"'),
        (table("normal", mean=1, sd=-1), "0 or more"),
        (table("negative_binomial", mean=9, sd=3), 'use kind = "poisson"'),
        (table("geometric", mean=0.5), "1 or more"),
        (table("uniform", low=3, high=2), "at least the low of 3"),
        (table("triangular", low=1, mode=5, high=3), "low ≤ mode ≤ high"),
        (table("triangular", low=1, mode=1.5, high=2, whole=True), "no whole number"),
        (table("discrete", values=[1, 2], probs=[0.5, 0.4]), "add up to 0.9"),
        (table("discrete", values=[1, 2], probs=[1]), "one for each"),
        (table("series", values=[]), "at least 1"),
    ],
    ids=str,
)
def test_an_impossible_distribution_is_refused(distribution, message):
    with pytest.raises(ValidationError, match=message):
        parsed(distribution)
