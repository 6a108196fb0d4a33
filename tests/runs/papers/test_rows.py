"""How a row is judged."""

import math

import numpy as np
import pytest

from supplyshock.runs.papers.cells import computed_cell, published_cell
from supplyshock.runs.papers.estimates import Estimate
from supplyshock.runs.papers.rows import among_runs, claim, number, unpublished


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [
        (11.54, "reproduced"),
        (8.46, "reproduced"),
        (11.56, "not_reproduced"),
        (8.44, "not_reproduced"),
    ],
)
def test_a_number_may_be_three_combined_errors_and_its_rounding_away(ours, verdict):
    # Errors of 0.3 and 0.4 combine to 0.5, and "10.0" is rounded by 0.05: 1.55 in all.
    assert number("item", "10.0", Estimate(ours, 0.3), se=0.4).verdict == verdict


@pytest.mark.parametrize(
    ("published", "rounding"), [("87", 0.5), ("87.0%", 0.05), ("-1.07%", 0.005), ("+14%", 0.5)]
)
def test_the_last_printed_digit_gives_the_rounding(published, rounding):
    assert number("item", published, 0).rounding == pytest.approx(rounding)


def test_a_smaller_sample_gives_the_paper_a_larger_error():
    row = number("item", "50%", Estimate(0.5, 0.001, count=40_000), samples=10_000)
    assert (row.computed, row.se, row.published_se) == pytest.approx((50, 0.1, 0.2))
    assert (published_cell(row), computed_cell(row)) == ("50 ± 0.2%", "50.0 ± 0.1%")


@pytest.mark.parametrize("ours", [math.nan, math.inf])
def test_what_is_not_finite_reproduces_nothing(ours):
    assert number("item", "5", ours).verdict == "not_reproduced"


@pytest.mark.parametrize(
    ("worded", "other", "verdict", "cause"),
    [
        (5, 9, "reproduced", ""),
        (9, 5, "other_reading", "why"),
        (9, 8, "not_reproduced", "why"),
    ],
)
def test_another_reading_counts_only_if_the_first_fails(worded, other, verdict, cause):
    row = number("item", "5", worded).or_reading("name", number("item", "5", other)).because("why")
    assert (row.verdict, row.cause) == (verdict, cause)
    assert (row.computed, row.other.computed) == (worded, other)


@pytest.mark.parametrize(
    ("published", "verdict"), [("700", "reproduced"), ("800", "not_reproduced")]
)
def test_a_heavy_tail_is_judged_by_its_quantiles(published, verdict):
    # 1/U has no mean. Its median is 2, and 0.135% of it lies above 1/0.00135 = 741.
    runs = 1 / np.linspace(0, 1, 100_001)[1:]
    row = among_runs("item", published, runs)
    assert (row.verdict, row.computed) == (verdict, pytest.approx(2, rel=1e-3))


def test_a_claim_follows_its_truth_and_a_row_without_a_number_has_no_verdict():
    rows = [claim("a", "", np.True_, ""), claim("b", "", np.False_, ""), unpublished("c", 1.5)]
    assert [row.verdict for row in rows] == ["reproduced", "not_reproduced", "no_number"]
