"""The behaviours that the network borrows from the three small worlds."""

import numpy as np
import pytest

from random_networks import quietly
from supplyshock.runs import replicate, sample_path
from supplyshock.worlds import InputWarning, load
from support import estimate, refusal

THREAT = {"kind": "threat", "transitions": [[0.97, 0.025], [0.1, 0.85]], "repair": [0.15, 0.05]}


def network(periods=10, **tables):
    return {"world": "network", "periods": periods, "customers": "expected", **tables}


def down(*spells):
    return {"kind": "scripted", "down": list(spells)}


def column(path, agent, variable):
    table = path.table(path.scenario.group_of(agent))
    return table[table["agent"] == agent][variable].tolist()


def mean(scenario, agent, metric):
    return estimate(replicate(scenario, 1), agent, metric)["mean"]


XU_SUPPLY = {"main": {"disruption": {"kind": "cycle", "up": 6, "down": 5}}}
XU_DEFENDER = {"value": 2, "effort_cost": 0.2, "shortage_cost": 0.1, "effort": 3.425606}
XU_ATTACKER = {"value": 2, "effort_cost": 0.3, "effort": 0.103806}
XU = network(
    110,
    suppliers=XU_SUPPLY,
    defenders={"blue": XU_DEFENDER | {"suppliers": ["main"]}},
    attackers={"red": XU_ATTACKER | {"opponent": "blue"}},
)


@pytest.mark.parametrize(("side", "published"), [("blue", 0.529412), ("red", 0.910035)])
def test_a_stockless_contest_pays_what_the_contest_world_does(side, published):
    contest = {
        "world": "contest",
        "payoff": "daily",
        "suppliers": XU_SUPPLY,
        "defenders": {"blue": XU_DEFENDER | {"holding_cost": 0.5}},
        "attackers": {"red": XU_ATTACKER | {"planned_effort": 0.103806}},
    }
    payoff = mean(load(XU), side, "payoff")
    assert payoff == pytest.approx(published, abs=1e-6)
    assert payoff == pytest.approx(mean(load(contest), side, "payoff") / 11)


def test_against_a_best_response_the_best_effort_is_the_equilibrium():
    scenario = load(XU, {"attackers.red.effort": "best_response", "warmup": 1100})
    efforts = np.arange(3.2, 3.7, 0.01)
    payoffs = [
        mean(scenario.with_values({"defenders.blue.effort": effort}), "blue", "payoff")
        for effort in efforts
    ]
    assert efforts[np.argmax(payoffs)] == pytest.approx(3.425606, rel=0.01)


@pytest.mark.parametrize("levels", [[0, 40], [15, 35], [30, 10]])
def test_a_threat_policy_costs_what_the_advisory_world_does_without_returns(levels):
    buyer = {"demand": 5, "holding_cost": 0.02, "stockout_cost": 1, "initial_stock": levels[0]}
    policy = {"kind": "threat", "levels": levels}
    advisory = {
        "world": "advisory",
        "periods": 400,
        "suppliers": {"fab": {"price": 1, "disruption": THREAT}},
        "firms": {"buyer": buyer | {"policy": policy, "refund": False}},
    }
    firm = buyer | {"suppliers": ["fab"], "policy": policy | {"watches": "fab"}}
    combined = network(400, suppliers={"fab": {"disruption": THREAT}}, firms={"buyer": firm})
    costs = [
        replicate(load(each), 20).replications.query("agent == 'system'")["cost"].to_numpy()
        for each in (advisory, combined)
    ]
    assert costs[0].std() > 0
    assert costs[1] == pytest.approx(costs[0])


def test_optimal_levels_add_the_times_to_the_coverage_of_theorem_1():
    # One level, failing at 0.1 and repaired at 0.2: an outage is older than j periods for a share
    # (1/3)·0.8^j of the time, which first falls to h / (h + p) = 0.1 at j = 6.
    threat = {"kind": "threat", "transitions": [[0.9]], "repair": [0.2]}
    firm = {
        "suppliers": {"fab": {"lead_time": 2}},
        "processing_time": 0.5,
        "demand": 10,
        "holding_cost": 1,
        "stockout_cost": 9,
        "policy": {"kind": "threat", "watches": "fab", "levels": "optimal"},
    }
    fab = {"disruption": threat, "processing_time": 1}
    path = sample_path(load(network(suppliers={"fab": fab}, firms={"f": firm})))
    assert set(column(path, "f", "level")) == {10 * (6 + 1 + 2 + 0.5)}


def mover(fixed_cost, theta=0.5, **firm):
    fab = {
        "price": 3,
        "unit_cost": 1,
        "disruption": down([2, 9], [12, 19]),
        "relocation": {"fixed_cost": fixed_cost, "unit_cost": 2, "theta": theta},
    }
    store = {"suppliers": ["fab"], "demand": 10, **firm}
    return load(network(20, suppliers={"fab": fab}, firms={"store": store}))


@pytest.mark.parametrize("fixed_cost", range(0, 100, 9))
def test_with_nowhere_else_to_buy_a_supplier_moves_at_once_or_never(fixed_cost):
    # Eq. 4 has A = -70/9 and B = 70 - C, so moving now beats waiting a period up to C = 35.
    path = sample_path(mover(fixed_cost))
    moves = path.events.query("decision == 'moves'")["period"].tolist()
    assert moves == ([2, 12] if fixed_cost <= 35 else [])
    if not moves:
        assert column(path, "fab", "theta")[1:9] == [0.5] + [0] * 7


def test_a_move_costs_its_fixed_cost_and_the_dearer_units_until_the_outage_ends():
    costs = sample_path(mover(7)).system["response_cost"].tolist()
    assert costs[:10] == [0, 7 + 10, *[10] * 7, 0]


SPOT = {"price": 4, "unit_cost": 3, "alternate_costs": [[3.5, 4, 9]], "alternate_breaks": [2, 6]}


def test_spot_purchases_cancel_orders_and_teach_the_supplier():
    # Only the first 6 units cost no more than the price, so 6 of each 10 go elsewhere.
    path = sample_path(mover(1000, **SPOT))
    assert column(path, "store", "purchases")[:4] == [0, 6, 6, 6]
    assert column(path, "fab", "backlog")[:4] == [0, 4, 8, 12]
    assert column(path, "fab", "theta")[1:4] == [0.5, 0.6, 0.6]
    assert path.system["response_cost"][1] == 2 * 0.5 + 4 * 1


def test_a_supplier_that_sees_business_go_elsewhere_moves_later():
    path = sample_path(mover(30, theta=0, **SPOT))
    assert path.events.query("decision == 'moves'")["period"].tolist() == [3, 13]


def test_the_spot_market_brings_every_missing_item_level():
    # In period 2 the gaps are 20 in a and 10 in b. Buying 14 leaves both at 6.
    suppliers = {"a": {"disruption": down([1, 2])}, "b": {"disruption": down(2)}}
    firm = {
        "suppliers": {"a": {}, "b": {"quantity": 3}},
        "demand": 10,
        "price": 4,
        "alternate_costs": [[5, 5], [4, 5]],
        "alternate_breaks": [14],
    }
    path = sample_path(load(network(2, suppliers=suppliers, firms={"f": firm})))
    assert column(path, "f", "purchases") == [0, 14]
    assert column(path, "f", "backlog") == [10, 6]
    assert (column(path, "a", "backlog"), column(path, "b", "backlog")) == ([10, 6], [0, 18])


def test_orders_from_a_later_choice_teach_the_first():
    suppliers = {"first": {"disruption": down([1, 3])}, "second": {"capacity": 4}}
    firm = {"suppliers": ["first", "second"], "sourcing": "backup", "demand": 10}
    scenario = load(network(3, suppliers=suppliers, firms={"f": firm}))
    assert mean(scenario, "first", "theta") == pytest.approx(0.4)


def rivals(switch_prob, **market):
    common = {"demand": 10, "switch_prob": switch_prob, "stockout_cost": 1, **market}
    firms = {
        "short": common | {"suppliers": ["fab"]},
        "stocked": common | {"policy": {"level": 6}},
        "locked": common | {"policy": {"level": 50}, "demand": 0, "disruption": down([1, 9])},
    }
    return load(network(4, suppliers={"fab": {"disruption": down([1, 3])}}, firms=firms))


def test_waiting_customers_buy_what_a_working_rival_has_in_stock():
    # Half of 10, 15 and 19 would switch, and the rival has 6 to spare in each period.
    path = sample_path(rivals(0.5, market="cars"))
    assert column(path, "short", "handed") == [5, 6, 6, 0]
    assert column(path, "short", "backlog") == [5, 9, 13, 0]
    assert column(path, "short", "cost") == [10, 15, 19, 0]
    assert column(path, "locked", "gained") == [0] * 4
    assert mean(path.scenario, "stocked", "market_share") == pytest.approx((40 + 17) / 80)
    assert mean(path.scenario, "system", "demand_satisfied") == pytest.approx(50 / 80)


def test_rivals_whose_customers_never_switch_do_not_affect_each_other():
    apart, together = (replicate(rivals(0, **each), 1).summary for each in ({}, {"market": "m"}))
    assert together.merge(apart[["agent", "metric"]]).equals(apart)


def struck(choose, periods=4, every=4, **changes):
    suppliers = {name: {} for name in ("bulk", "covered", "dual", "spare", "thin")}
    firms = {
        "big": {"suppliers": ["bulk"], "demand": 50, "policy": {"level": 150}},
        "safe": {"suppliers": ["covered"], "demand": 5, "policy": {"level": 40}},
        "two": {"suppliers": ["dual", "spare"], "sourcing": "backup", "demand": 5},
        "lean": {"suppliers": ["thin"], "demand": 10, "policy": {"level": 20}},
    }
    strike = {"every": every, "duration": 2, "targets": list(suppliers), "choose": choose}
    attackers = {"red": {"strike": strike}}
    document = network(periods, warmup=8, suppliers=suppliers, firms=firms, attackers=attackers)
    events = sample_path(load(document, changes)).events.query("agent == 'red'")
    return [decision.removeprefix("strikes ") for decision in events["decision"]]


def test_an_attacker_strikes_the_busiest_or_the_least_covered_target_without_an_outage():
    assert struck("busiest") == ["bulk"]
    assert struck("least_cover") == ["thin"]
    assert struck("busiest", **{"suppliers.bulk.disruption": down(4)}) == ["thin"]
    assert struck("least_cover", **{"suppliers.spare.disruption": down(4)}) == ["dual"]


def test_random_strikes_fall_evenly():
    _, counts = np.unique(struck("random", periods=1500, every=3), return_counts=True)
    assert len(counts) == 5
    assert np.abs(counts - 100).max() < 4 * np.sqrt(500 * 0.2 * 0.8)


@pytest.mark.parametrize(
    ("behaviour", "off"),
    [
        ("moves", {"suppliers.Coastal Fab.relocation": None}),
        ("buys elsewhere", {"firms.Birch Motors.alternate_costs": None}),
        ("sets its stock level", {"firms.Alder Motors.policy.levels": [60, 60]}),
        ("turns to Inland Cells", {"suppliers.Inland Cells.capacity": 0}),
        ("loses customers", {"firms.*.switch_prob": 0}),
        ("strikes", {"attackers.Smugglers.strike": None}),
    ],
)
def test_each_behaviour_happens_and_matters_in_the_contested_chain(behaviour, off):
    scenario = load("contested-chain")
    assert sample_path(scenario).events["decision"].str.startswith(behaviour).sum() > 1
    with_it, without = (
        replicate(each, 50).summary.query("metric == 'cost'").set_index("agent")["mean"]
        for each in (scenario, scenario.with_values(off))
    )
    assert ((with_it - without).abs() / (with_it + 1)).max() > 0.1


def test_a_cycle_is_spelt_out_beside_other_problems():
    suppliers = {"a": {"suppliers": ["b"]}, "b": {"suppliers": ["a"], "capacity": -1}}
    message = refusal(network(suppliers=suppliers, firms={"f": {"suppliers": ["a"], "demand": 1}}))
    assert "a -> b -> a" in message
    assert "suppliers.b.capacity" in message


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"firms.Alder Motors.policy.levels": [1]}, "each of the 2 threat levels"),
        ({"firms.Alder Motors.policy.watches": "Refinery"}, "has no threat levels"),
        ({"attackers.Smugglers.effort_cost": 0}, "best response has no bound"),
        ({"attackers.Smugglers.effort": "best"}, '"best_response", a number or a distribution'),
        ({"attackers.Smugglers.strike.targets": ["Radar"]}, "matches no agent"),
        ({"firms.Alder Motors.suppliers.Inland Cells.quantity": 2}, "the same quantity"),
        ({"attackers.Pirates": {"opponent": "Coast Guard", "effort": 1}}, "has one attacker"),
    ],
)
def test_what_cannot_be_played_is_refused(values, expected):
    assert expected in refusal("contested-chain", values)


@pytest.mark.parametrize(
    "up_80_percent",
    [
        {"kind": "markov", "fail_prob": 0.1, "repair_prob": 0.4},
        {"kind": "cycle", "up": 8, "down": 2},
        {"kind": "threat", "transitions": [[0.9]], "repair": [0.4]},
    ],
)
def test_a_capacity_that_outages_bring_below_demand_is_warned_of(up_80_percent):
    plant = {"capacity": 11, "disruption": up_80_percent}
    document = network(suppliers={"p": plant}, firms={"f": {"suppliers": ["p"], "demand": 10}})
    with pytest.warns(InputWarning, match="averages 8.8 a period, below the mean demand of 10"):
        load(document)
    assert not quietly(document, {"suppliers.p.capacity": 13}).warnings()
