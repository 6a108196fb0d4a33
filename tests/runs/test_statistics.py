from itertools import pairwise

import numpy as np
import pandas as pd
from hypothesis import given, strategies as st
from scipy import stats

from supplyshock.runs.statistics import RunningMoments


def tallied(values, start=0):
    tally = RunningMoments(start)
    tally.add(values)
    return tally


@given(st.integers(1, 300), st.sets(st.integers(1, 299)))
def test_the_bits_do_not_depend_on_how_replications_are_shared_out(count, cuts):
    values = np.random.default_rng(count).lognormal(size=(count, 3))
    values[values > 3] = np.nan
    merged = RunningMoments()
    for start, stop in pairwise([0, *sorted(cut for cut in cuts if cut < count), count]):
        merged.extend(tallied(values[start:stop], start))
    np.testing.assert_array_equal(merged.estimates(), tallied(values).estimates())
    assert len(merged.blocks) == count.bit_count()


def test_estimates_are_students_with_undefined_values_left_out():
    values = np.random.default_rng(1).normal(size=(37, 2))
    values[::3, 1] = np.nan
    for column, found in zip(values.T, tallied(values).estimates(), strict=True):
        defined = pd.Series(column).dropna()
        interval = stats.ttest_1samp(defined, 0).confidence_interval()
        np.testing.assert_allclose(found, [defined.mean(), defined.sem(), *interval])


def test_a_constant_is_exact_and_too_few_values_give_no_interval():
    values = np.array([[0.1, 5, np.nan]] + [[0.1, np.nan, np.inf]] * 6)
    expected = [[0.1, 0, 0.1, 0.1], [5, np.nan, np.nan, np.nan], [np.nan] * 4]
    np.testing.assert_array_equal(tallied(values).estimates(), expected)


def test_a_small_spread_survives_a_large_mean():
    # The variance of 0, 1, 0, 1 is 1/3, so the standard error is the root of 1/12.
    estimates = tallied(1e12 + np.array([[0.0], [1], [0], [1]])).estimates()
    np.testing.assert_allclose(estimates[0, 1], 12**-0.5)
