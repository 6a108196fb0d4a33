"""The closed form and the dynamic program, against brute force and each other."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given, settings, strategies as st

from advisory_cases import BY_AGE, SPREAD, case, document, least_cost, threats
from supplyshock.runs import solve
from supplyshock.worlds import InputError, load
from supplyshock.worlds.advisory.demand import whole_masses
from supplyshock.worlds.advisory.dynamic_program import Program
from supplyshock.worlds.advisory.horizon import distinct_shares


@st.composite
def buyers(draw):
    """Costs are in steps that make ties, and stockouts so cheap that ordering may not pay."""
    tenths = st.integers(0, 20).map(lambda n: n / 10)
    buyer = {
        "holding_cost": draw(tenths) / 5,
        "stockout_cost": draw(tenths),
        "terminal_holding_cost": draw(tenths) - 0.5,
        "terminal_stockout_cost": draw(tenths) + 0.5,
        "initial_stock": draw(st.integers(-3, 9)),
    }
    return buyer | ({"first_demand": draw(st.integers(0, 4))} if draw(st.booleans()) else {})


@st.composite
def small_programs(draw):
    threat = draw(threats())
    values = draw(st.lists(st.integers(0, 4), min_size=2, max_size=3, unique=True))
    probs = [0.3, 0.7] if len(values) == 2 else [0.2, 0.5, 0.3]
    buyer = draw(buyers()) | {"demand": {"kind": "discrete", "values": values, "probs": probs}}
    buyer |= draw(
        st.sampled_from([{}, {"refund": 1}, {"refund": 0.6}, {"refund": 0}, {"refund": -1}])
    )
    capacities = [draw(st.integers(0, 6)) for _ in threat["transitions"]]
    reliable = draw(
        st.sampled_from(
            [None, {"price": 1.1}, {"price": 1.3}, {"price": 1.2, "emergency_price": 1.6}]
        )
    )
    return document(
        threat,
        {"capacity": capacities} if draw(st.booleans()) else {},
        reliable,
        buyer,
        horizon=draw(st.integers(1, 4)),
        discount=draw(st.sampled_from([1, 0.9, 0.5])),
    )


def loaded(scenario):
    """A scenario, unless its refund makes it pay to return what customers wait for."""
    try:
        return load(scenario)
    except InputError as error:
        assert "customers wait for" in str(error)
        return assume(False)


@given(small_programs())
def test_the_program_equals_brute_force_at_its_best_share(scenario):
    answer = solve(loaded(scenario))
    # Demands up to 4 are rounded alike between multiples of 1/24.
    shares = [Fraction(n, 24) for n in (0, 3, 4, 6, 9, 12, 15, 18, 20, 21)]
    least = min(
        least_cost(scenario, w) for w in (shares if "backup" in scenario["suppliers"] else [0])
    )
    assert answer["expected_cost"] == pytest.approx(least, abs=1e-9)
    assert least_cost(scenario, str(answer["share"])) == pytest.approx(least, abs=1e-9)


@given(threats(by_age=True), buyers(), st.integers(0, 2), st.integers(1, 4), st.integers(1, 2))
def test_the_closed_form_equals_brute_force(threat, buyer, lead_time, reach, demand):
    buyer = buyer | {"demand": demand, "refund": 1}
    scenario = document(threat, {"lead_time": lead_time}, buyer=buyer, horizon=lead_time + reach)
    answer = solve(loaded(scenario))
    assert answer["method"] == "closed_form"
    assert answer["expected_cost"] == pytest.approx(least_cost(scenario), abs=1e-9)


@given(threats(), buyers(), st.integers(1, 30), st.integers(1, 5))
def test_the_program_equals_theorem_3(threat, buyer, horizon, demand):
    buyer = buyer | {"demand": demand, "refund": 1}
    buyer |= {key: buyer[key] + 0.513 for key in ("stockout_cost", "terminal_stockout_cost")}
    buyer["holding_cost"] += 0.01
    scenario = case(threat, buyer=buyer, horizon=horizon)
    terms, answer = scenario.terms, solve(scenario)
    policy, cost = Program(terms, horizon, whole_masses(terms.demand), 0).solve()
    assert policy.order_up_to.tolist() == answer["base_stock"]
    assert cost == pytest.approx(answer["expected_cost"])


@settings(max_examples=15)
@given(threats(by_age=True), st.floats(0.3, 3))
def test_far_from_the_horizon_coverage_is_that_of_the_long_run(threat, stockout_cost):
    buyer = {"demand": 1, "refund": 1, "stockout_cost": stockout_cost * math.pi}
    finite = solve(case(threat, buyer=buyer, horizon=400))
    assert finite["base_stock"][0] == solve(case(threat, buyer=buyer))["coverage"]


@given(threats(), st.floats(1, 30))
def test_coverage_falls_towards_the_end_unless_terminal_stockouts_are_dear(threat, terminal):
    """Corollary 6."""
    buyer = {"demand": 1, "refund": 1, "terminal_stockout_cost": terminal}
    stocks = np.array(solve(case(threat, buyer=buyer, horizon=40))["base_stock"])
    for steps in np.diff(stocks.T):
        signs = np.sign(steps[steps != 0])
        assert all(earlier >= later for earlier, later in pairwise(signs))
        assert terminal > 1 + 0.9 * (1 / sum(threat["repair"]) - 1) or (signs < 0).all()


@settings(max_examples=15)
@given(threats(), st.integers(0, 9), st.floats(-1, 1))
def test_more_capacity_and_a_better_refund_never_cost_more(threat, capacity, refund):
    def answer(capacity, refund):
        buyer = {"demand": SPREAD, "refund": refund}
        return solve(case(threat, {"capacity": capacity}, buyer=buyer, horizon=8))

    answers = [answer(capacity, False), answer(capacity + 1, False)]
    answers += [answer(capacity + 1, refund), answer(capacity + 1, 1)]
    assert all(a["expected_cost"] >= b["expected_cost"] - 1e-9 for a, b in pairwise(answers))
    assert np.all(np.array(answers[0]["base_stock"]) >= answers[1]["base_stock"])


def test_the_program_approaches_the_long_run_strategy():
    reliable = {"price": 1.5, "emergency_price": 2.5}
    long_run = solve(case(reliable=reliable, buyer={"refund": 1}))
    shorter, longer = (
        solve(case(reliable=reliable, buyer={"refund": 1}, horizon=t)) for t in (99, 100)
    )
    assert longer["strategy"] == long_run["strategy"] == "IMCR"
    assert longer["base_stock"][0] == long_run["base_stock"]
    assert longer["expected_cost"] - shorter["expected_cost"] == pytest.approx(
        long_run["strategy_cost"]
    )


def test_a_lead_time_adds_the_demand_that_is_still_to_come():
    buyer = {"refund": 1}
    at_once = solve(case(BY_AGE, buyer=buyer, horizon=10))["base_stock"]
    later = solve(case(BY_AGE, {"lead_time": 2}, buyer=buyer, horizon=12))["base_stock"]
    assert later == [*([stock + 4 for stock in row] for row in at_once), [2, 2], [0, 0]]


def test_where_no_order_pays_the_target_is_null():
    # In the last period a unit costs 1 and saves 0.9. One period earlier it saves 1.8.
    answer = solve(case(buyer={"terminal_stockout_cost": 0}, horizon=2))
    assert answer["base_stock"] == [[0, 0], [None, None]]


def test_large_round_amounts_need_no_large_grid():
    small = solve(case(main={"capacity": 3}, buyer={"demand": 2}, horizon=50))
    large = solve(case(main={"capacity": 3e6}, buyer={"demand": 2e6}, horizon=50))
    assert large["expected_cost"] == pytest.approx(1e6 * small["expected_cost"])
    assert large["base_stock"] == (10**6 * np.array(small["base_stock"])).tolist()


def test_demands_from_3_to_7_can_be_split_in_24_ways():
    shares = distinct_shares(case(reliable={"price": 1}, buyer={"demand": SPREAD}, horizon=1).terms)
    orders = {
        tuple(math.floor(Fraction(str(w)) * d + Fraction(1, 2)) for d in range(3, 8))
        for w in shares
    }
    assert len(shares) == len(orders) == 24


def test_a_search_in_steps_says_so():
    answer = solve(case(reliable={"price": 1.1}, buyer={"demand": 500}, horizon=3))
    assert "in steps of 5%" in answer.findings()[0]


@pytest.mark.parametrize(
    "demand",
    [
        {"kind": "poisson", "mean": 4.5},
        {"kind": "poisson", "mean": 0},
        {"kind": "geometric", "mean": 3},
        {"kind": "negative_binomial", "mean": 4, "sd": 3},
        {"kind": "normal", "mean": 20, "sd": 4, "round": True},
        {"kind": "triangular", "low": 1, "mode": 3, "high": 8, "whole": True},
    ],
)
def test_whole_masses_keep_the_mean(demand):
    distribution = case(buyer={"demand": demand}, horizon=1).terms.demand
    values, chances = whole_masses(distribution)
    assert (chances.sum(), chances @ values) == pytest.approx((1, distribution.expectation()))
