"""Theorem 1 and its parts, against a chain that is written out state by state."""

import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

from advisory_cases import successors, threats
from supplyshock.agents.rules.coverage import Spells, best_coverage, level_shares, optimal_coverage
from supplyshock.worlds.disruptions.threat import Threat

costs = st.floats(0.01, 5).map(lambda cost: cost * math.pi)  # Irrational, so that none ties.


def chain_of(threat):
    return Threat.model_validate(threat).matrices()


def one_level(fail_prob, repair_prob):
    return np.array([[1 - fail_prob]]), np.array([[[repair_prob]]], float)


def written_out(threat, ages=300):
    """The steady state as [level, age], where age 0 is up."""
    count = len(threat["transitions"])
    reach, next_up = np.zeros((count, ages + 1)), np.zeros((count, count))
    reach[:, 0] = 1
    for level, age in np.ndindex(count, ages):
        for state, chance in successors(threat, (level, age)):
            table, at = (reach, state) if state[1] else (next_up, (level, state[0]))
            table[at] += reach[level, age] * chance
    steady = np.linalg.matrix_power(next_up, 512)[0, :, None] * reach
    return steady / steady.sum()


@given(threats(by_age=True), costs)
def test_coverage_is_the_cheapest_of_all_coverages(threat, stockout_cost):
    chain, steady = chain_of(threat), written_out(threat)
    net = np.arange(100)[:, None] - np.arange(steady.shape[1])
    stock, backlog = steady @ np.maximum(net, 0).T, steady @ np.maximum(-net, 0).T
    cost = 0.1 * stock + stockout_cost * backlog
    assert optimal_coverage(*chain, 0.1, stockout_cost) == list(cost.argmin(axis=1))

    mix = list(zip(level_shares(*chain, 0), Spells.by_level(*chain), strict=True))
    assert best_coverage(mix, 0.1, stockout_cost) == cost.sum(axis=0).argmin()
    for level, (share, spells) in enumerate(mix):
        ours = [(share * spells.stock(j), share * spells.backlog(j)) for j in range(6)]
        np.testing.assert_allclose(ours, np.c_[stock[level, :6], backlog[level, :6]], atol=1e-8)


@given(st.floats(1e-6, 0.5), st.floats(1e-6, 0.99), costs)
def test_geometric_repair_gives_theorem_8(fail_prob, repair_prob, stockout_cost):
    ratio, up = stockout_cost / (stockout_cost + 0.1), repair_prob / (repair_prob + fail_prob)
    expected = max(0, math.ceil(math.log((1 - ratio) / (1 - up)) / math.log1p(-repair_prob)))
    assert optimal_coverage(*one_level(fail_prob, repair_prob), 0.1, stockout_cost) == [expected]


@given(threats(), costs)
def test_coverage_rises_with_risk_and_lies_around_the_constant_one(threat, stockout_cost):
    """Corollaries 2 and 9."""
    chain = chain_of(threat)
    coverage, shares = optimal_coverage(*chain, 0.1, stockout_cost), level_shares(*chain, 0)
    spells = Spells.by_level(*chain)
    constant = best_coverage(list(zip(shares, spells, strict=True)), 0.1, stockout_cost)
    fails, repair_prob = 1 - chain.transitions.sum(axis=1), sum(threat["repair"])
    assert [coverage[level] for level in np.argsort(fails)] == sorted(coverage)
    is_safer = repair_prob / (repair_prob + fails) > shares.sum()
    assert np.all(
        np.where(is_safer, constant >= np.array(coverage), constant <= np.array(coverage))
    )
    assert np.all(np.array(optimal_coverage(*chain, 0.1, 2 * stockout_cost)) >= coverage)


def test_a_tie_goes_to_the_smaller_stock():
    # Up for 10 periods in 11, and p / (p + h) = 10 / 11.
    assert optimal_coverage(*one_level(0.005, 0.05), 0.1, 1) == [0]


def test_free_stock_covers_the_longest_outage_if_there_is_one():
    assert optimal_coverage(*one_level(0.1, 1), 0, 1) == [1]
    assert optimal_coverage(*one_level(0, 0.5), 0, 1) == [0]
    assert optimal_coverage(*one_level(0.1, 0.5), 0, 0) == [0]
    with pytest.raises(ValueError, match="costs nothing to hold"):
        optimal_coverage(*one_level(0.1, 0.5), 0, 1)


def test_shares_of_a_periodic_chain_and_of_one_that_splits():
    repair = np.tile([1.0, 0, 0], (3, 1, 1))
    assert level_shares(np.eye(3)[[1, 0, 2]], repair, 0) == pytest.approx([0.5, 0.5, 0])
    splits = np.array([[0.6, 0.1, 0.3], [0, 1, 0], [0, 0, 1]])
    assert level_shares(splits, repair, 0) == pytest.approx([0, 0.25, 0.75])
