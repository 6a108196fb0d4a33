"""Agents play a policy, and pay what theory says."""

import math

import numpy as np
import pytest

from advisory_cases import BY_AGE, SAFE_LEVEL, SPREAD, TWO_LEVELS, case
from supplyshock.agents import Firm
from supplyshock.runs import replicate, sample_path, solve
from supplyshock.worlds.advisory import state
from support import assert_engines_agree, assert_near, estimate

MARKOV = {"kind": "markov", "fail_prob": 0.1, "repair_prob": 0.3}
RANDOM = {"demand": SPREAD}

LONG_RUN = {
    "plain": {},
    "markov": {"disruption": MARKOV, "buyer": {"refund": False}},
    "fractional demand": {"buyer": {"demand": 2.4}},
    "lead time and repair by age": {"disruption": BY_AGE, "main": {"lead_time": 3}},
    "no returns": {"disruption": SAFE_LEVEL, "buyer": {"refund": False, "stockout_cost": 3}},
    "A": {"reliable": {"price": 2}, "buyer": {"holding_cost": 1}},
    "IM": {"reliable": {"price": 2}},
    "SM": {"reliable": {"price": 1.05}, "buyer": {"demand": 2.4}},
    "CR": {"reliable": {"price": 1.05, "emergency_price": 1.1}},
    "IMCR": {"reliable": {"price": 1.5, "emergency_price": 2.5}},
    "given share": {"reliable": {"price": 1.5, "share": 0.5}, "buyer": {"demand": 5}},
    "rerouting with no returns": {
        "disruption": SAFE_LEVEL,
        "reliable": {"price": 2, "emergency_price": 30},
        "buyer": {"refund": False, "stockout_cost": 3},
    },
}
FINITE = {
    "closed form": {"buyer": {"refund": 1, "demand": 2.5, "first_demand": 1, "initial_stock": 20}},
    "closed form with a lead time": {
        "disruption": BY_AGE | {"start_level": 2},
        "main": {"lead_time": 3},
        "buyer": {"refund": 1, "initial_stock": 3, "terminal_stockout_cost": 6},
    },
    "random demand": {"buyer": RANDOM | {"terminal_holding_cost": -0.5}},
    "poisson": {"disruption": MARKOV, "buyer": {"demand": {"kind": "poisson", "mean": 3}}},
    "capacity by level": {"main": {"capacity": [9, 4]}, "buyer": RANDOM | {"first_demand": 12}},
    "discount": {"discount": 0.9, "buyer": RANDOM},
    "partial refund": {"buyer": RANDOM | {"refund": 0.8, "initial_stock": 60}},
    "orders that do not pay": {"buyer": {"stockout_cost": 0.2, "terminal_stockout_cost": 0}},
    "given share": {"reliable": {"price": 1.1, "share": 0.5}, "buyer": RANDOM, "discount": 0.95},
    "best share": {"main": {"capacity": 5}, "reliable": {"price": 1.4}, "buyer": RANDOM},
    "rerouting": {
        "main": {"capacity": 6},
        "reliable": {"price": 1.4, "emergency_price": 2, "share": 0.2},
        "buyer": RANDOM | {"refund": 0.5},
    },
}


@pytest.mark.parametrize("name", LONG_RUN)
def test_the_long_run_costs_what_was_solved_within_4_standard_errors(name):
    scenario = case(**LONG_RUN[name], periods=4000, warmup=400)
    answer, result = solve(scenario), replicate(scenario, 200)
    assert_near(estimate(result, "system", "cost"), answer["cost"])
    if "reliable" in LONG_RUN[name]:
        assert_near(
            estimate(result, "system", "total_cost")[["mean", "se"]] / 4000, answer["strategy_cost"]
        )
    if name.isupper():
        assert answer["strategy"] == name


@pytest.mark.parametrize("name", FINITE)
def test_a_horizon_costs_what_was_solved_within_4_standard_errors(name):
    scenario = case(**FINITE[name], horizon=20)
    result = replicate(scenario, 10_000)
    assert_near(estimate(result, "system", "total_cost"), solve(scenario)["expected_cost"])


def test_the_constant_policy_costs_what_was_solved_within_4_standard_errors():
    answer = solve(case())
    policy = {"kind": "threat", "levels": [2 * answer["constant_coverage"]] * 2}
    result = replicate(case(buyer={"policy": policy}, periods=4000, warmup=100), 200)
    assert_near(estimate(result, "system", "cost"), answer["constant_cost"])
    assert_near(estimate(result, "main", "uptime"), answer["uptime"])


@pytest.mark.parametrize(
    "keys",
    [each | {"periods": 60, "warmup": 5} for each in LONG_RUN.values()]
    + [each | {"horizon": 20} for each in FINITE.values()],
)
def test_the_engines_agree(keys):
    assert_engines_agree(case(**keys), seed=3, periods=25)


def scripted(reliable=None, **main):
    """Closed in periods 3 to 5, with a target of 3 against a demand of 2."""
    buyer = {"policy": {"kind": "threat", "levels": [3]}, "terminal_holding_cost": 0.5}
    return case({"kind": "scripted", "down": [[3, 5]]}, main, reliable, buyer, horizon=7)


def test_an_outage_by_hand():
    scenario = scripted(capacity=6)
    path = sample_path(scenario)
    assert list(path.firms["stock"]) == [3, 3, 1, -1, -3, 1, 3]
    assert list(path.firms["ordered"]) == [5, 2, 0, 0, 0, 6, 4]
    assert list(path.firms["short"]) == [False] * 3 + [True] * 2 + [False] * 2
    assert list(path.suppliers["closed"]) == [False] * 2 + [True] * 3 + [False] * 2
    assert list(path.events.query("agent == 'buyer'")["decision"]) == [
        *("sees a threat level", "runs short", "clears its backlog")
    ]
    result = replicate(scenario, 2)
    assert_near(estimate(result, "system", "total_cost"), 17 + 11 * 0.05 + 4 * 0.9 + 3 * 0.5)
    assert_near(estimate(result, "system", "demand_satisfied"), 1 - 3 / 14)


def test_rerouting_by_hand():
    path = sample_path(scripted({"price": 1.2, "emergency_price": 2}))
    assert list(path.firms["stock"]) == [3, 3, 1, 0, 0, 3, 3]
    assert list(path.flows.query("source == 'backup'")["units"]) == [1, 2]


def test_a_lead_time_by_hand():
    path = sample_path(scripted(lead_time=1))
    # The order of period 2 arrives in the outage, and none is placed in the last period.
    assert list(path.firms["ordered"]) == [5, 2, 0, 0, 0, 8, 0]
    assert list(path.firms["stock"]) == [-2, 1, 1, -1, -3, -5, 1]


def test_an_event_closes_the_main_supplier_too():
    flood = {"flood": {"disruption": {"kind": "scripted", "down": [2]}, "hits": ["main"]}}
    buyer = {"policy": {"kind": "threat", "levels": [0]}}
    scenario = case(MARKOV | {"fail_prob": 0}, buyer=buyer, events=flood, periods=3)
    assert list(sample_path(scenario).firms["stock"]) == [0, -2, 0]


@pytest.mark.parametrize("refund", [False, 0])
def test_a_refund_of_nothing_is_still_a_return(refund):
    buyer = {"initial_stock": 9, "refund": refund, "policy": {"kind": "threat", "levels": [1, 1]}}
    path = sample_path(case(buyer=buyer, periods=1))
    assert path.firms["returned"].item() == (0 if refund is False else 6)


@pytest.mark.parametrize("units", [math.inf, -math.inf])
def test_a_rule_of_your_own_is_held_to_what_is_possible(units):
    class Extreme(Firm):
        def choose_order(self, position, reorder_point, level):
            return units

    buyer = {"initial_stock": 10, "refund": 1}
    scenario = case(TWO_LEVELS, {"capacity": 3}, buyer=buyer, horizon=30)
    firm = sample_path(scenario, agents={"buyer": Extreme}).firms
    assert (firm["ordered"].max(), firm["returned"].sum()) == ((3, 0) if units > 0 else (0, 8))
    np.testing.assert_allclose(
        firm["stock"], 10 + firm.eval("ordered - returned - demand").cumsum()
    )


def test_a_subclass_can_fall_back_on_the_rule_with_its_returns():
    class Same(Firm):
        def choose_order(self, position, reorder_point, level):
            return super().choose_order(position, reorder_point, level)

    firm = sample_path(case(), agents={"buyer": Same}).firms
    assert firm["returned"].sum() > 0
    assert firm.equals(sample_path(case()).firms)


def test_mesa_replications_share_one_solution(monkeypatch):
    calls, optimum = [], state.optimum
    monkeypatch.setattr(state, "optimum", lambda *facts: calls.append(1) or optimum(*facts))
    replicate(case(horizon=5), 4, engine="mesa")
    assert len(calls) == 1
