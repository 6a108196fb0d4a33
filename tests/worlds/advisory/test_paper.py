"""Tomlin and Snyder's (2007) examples.

The paper plots these values and does not print them. They come from a separate implementation of
its equations, with each figure's inputs, which shares no code with ours and is not kept here.
`test_horizon.py` sets the same solvers against brute force, on cases that are small enough for it.
"""

import pytest

from advisory_cases import SAFE_LEVEL, THREAT, case, two_levels
from supplyshock.runs import solve
from supplyshock.worlds import load

BASE = load("tomlin-snyder-2007")
CAPACITY = "suppliers.main.capacity"


def solved(values):
    return solve(BASE.with_values(values))


def with_ratio(ratio):
    """Level 3 keeps its chance of failing."""
    lowest = 0.006525 / ratio**2 if ratio > 1 else None
    return {f"{THREAT}.risk_ratio": ratio, f"{THREAT}.fail_prob": lowest}


def steady_coverage(repair_prob, terminal_stockout_cost=1.248):
    """Figure 1's coverages, by the number of periods left."""
    answer = solved(
        {
            CAPACITY: None,
            f"{THREAT}.repair_prob": repair_prob,
            "firms.buyer.demand": 5,
            "firms.buyer.refund": 1,
            "firms.buyer.terminal_stockout_cost": terminal_stockout_cost,
        }
    )
    assert answer["method"] == "closed_form"
    return [[stock / 5 for stock in row] for row in reversed(answer["base_stock"])]


def test_figure_1():
    rare, frequent = steady_coverage(0.1), steady_coverage(1 / 3)
    left = (149, 20, 10, 5, 3, 1)
    assert [rare[each] for each in left] == [
        *([0, 1, 11, 21, 28], [0, 0, 9, 15, 18], [0, 0, 5, 9, 10]),
        *([0, 0, 2, 5, 5], [0, 0, 1, 3, 3], [0, 0, 0, 1, 1]),
    ]
    assert [frequent[each] for each in left] == [
        *[[0, 0, 0, 3, 5]] * 4,
        *([0, 0, 0, 2, 3], [0, 0, 0, 1, 1]),
    ]


def test_a_dear_terminal_stockout_raises_coverage_before_it_falls():
    coverage = steady_coverage(0.1, 10)
    assert [coverage[left][2] for left in (149, 30, 20, 10)] == [11, 16, 20, 10]


@pytest.mark.parametrize(
    ("ratio", "coverage", "saving"),
    [
        (1, [8, 8], 0),
        (2, [6, 19], 0.02487),
        (3, [3, 24], 0.06629),
        (5, [0, 30], 0.15116),
        (10, [0, 35], 0.29285),
        (20, [0, 40], 0.42322),
        (50, [0, 43], 0.54748),
    ],
)
def test_figures_2_and_3(ratio, coverage, saving):
    buyer = {"demand": 1, "holding_cost": 0.02, "stockout_cost": 0.98}
    answer = solve(case(two_levels(ratio), buyer=buyer))
    assert (answer["coverage"], answer["constant_coverage"]) == (coverage, 8)
    assert (answer["saving"], answer["constant_cost"]) == pytest.approx((saving, 0.54605), abs=5e-6)


@pytest.mark.parametrize(
    ("structure", "ratio", "costs", "stocks"),
    [
        ("sequential", 3, [759.7842, 760.9355, 766.8766, 772.1190, 778.6759, 794.2194], [8, 40]),
        (
            "connected",
            3,
            [762.8112, 764.3177, 773.2283, 780.7465, 787.9210, 808.1895],
            [14, 27, 54],
        ),
        (
            "connected",
            1,
            [772.7114, 774.5385, 781.4122, 786.0918, 791.3403, 809.6315],
            [11, 14, 24, 31, 39, 55],
        ),
        (
            "connected",
            5,
            [758.8431, 760.9076, 776.0667, 787.6565, 798.1105, 826.8705],
            [3, 24, 43, 75],
        ),
    ],
)
def test_figures_4_and_5(structure, ratio, costs, stocks):
    threat = {f"{THREAT}.structure": structure, **with_ratio(ratio)}
    answers = [solved({CAPACITY: capacity, **threat}) for capacity in (None, 25, 10, 8, 7, 6)]
    assert [each["expected_cost"] for each in answers] == pytest.approx(costs, abs=5e-5)
    assert [each["base_stock"][0][0] for each in answers] == [0] * (6 - len(stocks)) + stocks


FIGURE_6 = {f"{THREAT}.structure": "sequential", f"{THREAT}.repair_prob": 0.1}


@pytest.mark.parametrize(
    ("values", "cost", "order_up_to", "return_down_to"),
    [
        ({"firms.buyer.refund": 0.9}, 780.7437, [14, 24, 40, 59, 77], [141, 144, 150, 157, 162]),
        ({"firms.buyer.refund": 1}, 780.5021, [14, 24, 42, 64, 84], [14, 24, 42, 64, 84]),
        ({"discount": 0.995}, 554.1204, [0, 4, 20, 39, 56], None),
        ({**FIGURE_6, CAPACITY: None}, 774.5489, [0, 5, 47, 92, 129], None),
        ({**FIGURE_6, CAPACITY: 10}, 794.8436, [6, 54, 103, 147, 181], None),
    ],
)
def test_returns_discounting_and_figure_6(values, cost, order_up_to, return_down_to):
    answer = solved(values).document()
    assert answer["expected_cost"] == pytest.approx(cost, abs=5e-5)
    assert answer["base_stock"][0] == order_up_to
    assert answer.get("return_down_to", [None])[0] == return_down_to


def test_without_returns_figure_1_has_lower_targets():
    answer = solved({**FIGURE_6, CAPACITY: None, "firms.buyer.demand": 5})
    assert answer["base_stock"][0] == [0, 5, 45, 90, 130]


def figure_7(uptime, length, **reliable):
    buyer = {"demand": 1, "holding_cost": 0.0015, "stockout_cost": 0.075}
    threat = two_levels(10, uptime, 1 / length)
    return solve(case(threat, reliable={"price": 1.05, **reliable}, buyer=buyer))


@pytest.mark.parametrize(
    ("uptime", "unwarned", "unwarned_limit", "warned_limit"),
    [
        (0.90, "IM", 14, 16),
        (0.95, "IM", 18, 23),
        (0.97, "IM", 25, 35),
        (0.98, "IM", 34, 46),
        (0.985, "A", 45, 56),
        (0.99, "A", 67, 75),
    ],
)
def test_figure_7(uptime, unwarned, unwarned_limit, warned_limit):
    def around(limit, key):
        return [figure_7(uptime, length)[key] for length in (limit - 1, limit)]

    assert around(unwarned_limit, "constant_strategy") == [unwarned, "SM"]
    assert around(warned_limit, "strategy") == ["IM", "SM"]


@pytest.mark.parametrize(
    ("reliable", "strategy", "cost", "coverage"),
    [
        ({}, "IM", 1.029391, [0, 36]),
        ({"emergency_price": 1.2}, "CR", 1.006, [0, 0]),
        ({"emergency_price": 1.5}, "IMCR", 1.013187, [0, 15]),
        ({"emergency_price": 3}, "IM", 1.029391, [0, 36]),
    ],
)
def test_rerouting_in_the_long_run(reliable, strategy, cost, coverage):
    answer = figure_7(0.97, 20, **reliable)
    assert (answer["strategy"], answer["coverage"]) == (strategy, coverage)
    assert answer["strategy_cost"] == pytest.approx(cost, abs=5e-7)


def test_figure_7_without_the_advisory():
    answer = figure_7(0.97, 20)
    assert answer["constant_coverage"] == 9
    assert answer["constant_strategy_cost"] == pytest.approx(1.041528, abs=5e-7)


def figure_8(ratio, horizon, capacity=50, **reliable):
    values = {"suppliers.reliable": {"price": 1.015, **reliable}, "horizon": horizon}
    return solved({CAPACITY: capacity, **values, **with_ratio(ratio)})


@pytest.mark.parametrize(
    ("reliable", "cost"),
    [
        ({"share": 0}, 763.0949),
        ({"share": 0.5}, 761.9575),
        ({"share": 1}, 761.25),
        ({"share": 0, "emergency_price": 1.25}, 754.3485),
    ],
)
def test_figure_8_costs(reliable, cost):
    assert figure_8(3, 150, **reliable)["expected_cost"] == pytest.approx(cost, abs=5e-5)


@pytest.mark.parametrize(
    ("ratio", "longest", "too_long"),
    [(1, 10, 25), (1.5, 10, 25), (2, 25, 50), (2.5, 50, 75), (3, 75, 100), (3.5, 100, 125)],
)
def test_figure_8_boundary(ratio, longest, too_long):
    assert figure_8(ratio, longest, share=0)["expected_cost"] < 5.075 * longest
    assert figure_8(ratio, too_long, share=0)["expected_cost"] > 5.075 * too_long


def test_tight_capacity_favours_a_split():
    answer = figure_8(5, 150, capacity=10)
    # Shares from 11/14 up to 5/6 give the same routine orders.
    assert 11 / 14 <= answer["share"] < 5 / 6
    assert answer["expected_cost"] < min(answer["main_only_cost"], answer["reliable_only_cost"])


@pytest.mark.parametrize(
    ("ratio", "with_returns", "without", "reduction"),
    [
        (0.90, 0, 0, 0),
        (0.92, 3, 2, 0.00233),
        (0.95, 12, 9, 0.03451),
        (0.97, 22, 16, 0.08420),
        (0.98, 30, 23, 0.12413),
        (0.99, 44, 34, 0.18752),
        (0.999, 88, 74, 0.34075),
    ],
)
def test_figure_9(ratio, with_returns, without, reduction):
    buyer = {"holding_cost": 1 - ratio, "stockout_cost": ratio}
    free, kept = (solve(case(SAFE_LEVEL, buyer=buyer | {"refund": b})) for b in (1, False))
    assert (free["coverage"], kept["coverage"]) == ([0, with_returns], [0, without])
    assert 1 - free["cost"] / kept["cost"] == pytest.approx(reduction, abs=5e-6)
    assert free["uptime"] == pytest.approx(0.97035, abs=5e-6)
