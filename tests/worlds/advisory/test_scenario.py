"""What is refused, and what `solve` says."""

import pytest

from advisory_cases import BY_AGE, SAFE_LEVEL, SPREAD, TWO_LEVELS, case, document
from supplyshock.runs import replicate, solve
from supplyshock.worlds import InputError, InputWarning, load
from support import command, command_json, estimate, refusal

POLICY = {"kind": "threat", "levels": [2, 10]}
CYCLE = {"kind": "cycle", "up": 9, "down": 1}
FLOOD = {"flood": {"disruption": CYCLE, "hits": ["main"]}}

NO_THEORY = [
    ({"buyer": {"demand": SPREAD}}, "buyer.demand: varies", "mean of 5, or set a horizon"),
    ({"main": {"capacity": 9}}, "main.capacity: has no long-run theory", "set a horizon"),
    ({"discount": 0.9}, "discount: has no long-run theory", "set a horizon"),
    ({"buyer": {"refund": False}}, "refund: is false", "set a horizon"),
    ({"buyer": {"refund": 0.5}}, "refund: is partial", "set a horizon"),
    ({"buyer": {"holding_cost": 0}}, "more of it is always better", "Raise it"),
    (
        {"disruption": SAFE_LEVEL, "buyer": {"holding_cost": 0, "refund": False}},
        "no stock",
        "Raise",
    ),
    (
        {"disruption": BY_AGE, "reliable": {"price": 1, "emergency_price": 2}},
        "repair: depends on origin or age",
        "leave out emergency_price",
    ),
    ({"events": FLOOD}, "flood.disruption: is a second disruption", "Remove it"),
    (
        {"horizon": 9, "main": {"lead_time": 1}},
        "lead_time: is solved only in closed form",
        "give 0",
    ),
    ({"horizon": 9, "disruption": BY_AGE}, "repair: depends on", "one chance for each level"),
    ({"horizon": 9, "buyer": {"demand": 2.5}}, "demand: has a fraction", "smaller units"),
    ({"horizon": 9, "main": {"capacity": [3, 2.5]}}, "capacity: has a fraction", "Round it"),
    (
        {"horizon": 9, "buyer": {"demand": {"kind": "gamma", "mean": 5, "sd": 1}}},
        "demand: is not drawn afresh in whole units",
        "round = true",
    ),
    (
        {"horizon": 9, "buyer": {"refund": 1, "terminal_stockout_cost": 0}},
        "refund: makes it pay to send back",
        "at most 0.9",
    ),
    (
        {"horizon": 9, "buyer": {"terminal_holding_cost": -0.5, "terminal_stockout_cost": 0}},
        "terminal_stockout_cost: is less than",
        "at least 0.5",
    ),
    ({"horizon": 100_000, "buyer": {"demand": SPREAD}}, "too large to solve", "larger units"),
    ({"horizon": 2, "buyer": {"initial_stock": 1e12}}, "too large to solve", "larger units"),
    (
        {"horizon": 2, "buyer": {"demand": {"kind": "poisson", "mean": 1e12}}},
        "demand: takes over",
        "larger units",
    ),
    ({"horizon": 10_000_000, "buyer": {"refund": 1}}, "is too long", "at most 250,000"),
]


@pytest.mark.parametrize(("keys", "reason", "mend"), NO_THEORY)
def test_what_no_theory_covers_is_refused_but_can_be_played(keys, reason, mend):
    message = refusal(document(**keys))
    assert reason in message and mend in message and "policy of your own" in message
    scenario = load(document(**keys), {"firms.buyer.policy": POLICY})
    with pytest.raises(InputError, match=reason):
        solve(scenario)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"buyer": {"refund": 1.2}}, "refund: is 1.2, above the price"),
        ({"buyer": {"refund": True}}, "refund: is true. Give the amount for each unit, or false"),
        ({"buyer": {"terminal_holding_cost": -2}}, "for more than its price. Give at least -1."),
        ({"buyer": {"policy": POLICY | {"levels": [1]}}}, "each of the 2 threat levels"),
        ({"main": {"capacity": [1, 2, 3]}, "horizon": 2}, "capacity: has 3 items"),
        ({"main": {"capacity": []}, "horizon": 2}, "capacity: has 0 items"),
        ({"main": {"capacity": -1}}, "capacity: is -1. Give a number of 0 or more, or one"),
        ({"main": {"share": 0.5}}, "main.share: is for the reliable supplier"),
        ({"main": {"lead_time": 5}, "horizon": 5}, "lets nothing arrive in time"),
        ({"main": {"lead_time": 1}, "reliable": {}}, "two suppliers both deliver at once"),
        ({"reliable": {"capacity": 4}}, "backup.capacity: is for the main supplier"),
        ({"reliable": {"price": 2, "emergency_price": 1.5}}, "Give at least 2."),
        ({"reliable": {"disruption": CYCLE}}, "suppliers: can both be closed"),
        ({"disruption": {"kind": "markov", "fail_prob": 1, "repair_prob": 1e-30}}, "hardly ever"),
        ({"disruption": None}, "suppliers: has none with a disruption"),
        ({"disruption": CYCLE}, 'kind: is "cycle", which has no theory. Use "threat" or "markov"'),
        (
            {"disruption": TWO_LEVELS | {"transitions": [[0.9, 0.2], [0, 1]]}},
            "transitions.1: adds up to 1.1. Lower it to 1 or less.",
        ),
        (
            {"main": {"lead_time": 1}, "buyer": {"demand": SPREAD, "policy": POLICY}},
            "with a lead time need steady demand",
        ),
    ],
)
def test_a_scenario_that_makes_no_sense_is_refused(keys, message):
    assert message in refusal(document(**keys))


def test_a_larger_cast_is_sent_to_the_network_world():
    buyer = document()["firms"]["buyer"]
    message = refusal(
        document(reliable={}), {"suppliers.third": {"price": 1}, "firms.rival": buyer}
    )
    assert message.count('or use world = "network"') == 2


def test_a_horizon_overrules_periods_and_warmup():
    with pytest.warns(InputWarning, match="is ignored") as cautions:
        scenario = case(horizon=4, periods=50, warmup=10)
    assert len(cautions) == 2
    costs = (estimate(replicate(each, 9), "system", "cost") for each in (scenario, case(horizon=4)))
    assert next(costs).equals(next(costs))


def test_an_omitted_refund_follows_the_paper_and_is_stated():
    long_run, finite = solve(case()), solve(case(horizon=5))
    assert long_run["refund"] == 1 and "full refund" in long_run.findings()[-1]
    assert finite["refund"] is False and "No stock can be returned." in finite.findings()


@pytest.mark.parametrize(
    ("example", "words", "keys"),
    [
        (
            "advisory-one-supplier",
            "0 units at threat level 1 and 720 at level 2",
            {"coverage", "constant_coverage", "cost", "constant_cost", "saving"},
        ),
        ("advisory-two-suppliers", "reroute to nearby (IMCR)", {"strategy", "strategy_cost"}),
        (
            "tomlin-snyder-2007",
            "14 units at threat level 1",
            {"expected_cost", "base_stock", "share"},
        ),
    ],
)
def test_solve_prints_a_policy_to_act_on(example, words, keys, tmp_path):
    assert words in " ".join(command("solve", example, "--out", tmp_path).stdout.split())
    assert keys <= command_json("solve", example).keys()
