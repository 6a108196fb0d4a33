"""Stock as a planner states it, and the levels that follow."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from chains import chain, down, level, metrics, trail
from random_networks import company_network, quietly
from supplyshock.runs import sample_path, stress
from supplyshock.worlds import InputWarning, load
from support import refusal

POISSON = {"kind": "poisson", "mean": 5}


def bought(link=None, mill=None, periods=30, values=None, **keys):
    shop = {"demand": 10, "suppliers": {"mill": {"lead_time": 3, **(link or {})}}, **keys}
    return chain({"mill": mill or {}}, periods, {"firms.shop": shop, **(values or {})})


def level_of(scenario, path="firms.shop"):
    (units,) = scenario.values_at(f"{path}.policy.level").values()
    return units


@pytest.mark.parametrize("key", [{"safety_stock": 25}, {"cover": 2.5}, {"on_hand": 25}])
@pytest.mark.parametrize(
    ("mill", "wait"),
    [({}, 0), ({"processing_time": 1.5}, 1.5), ({"processing_time": 4, **level(10)}, 3)],
)
def test_a_level_allows_for_times_and_for_the_wait_at_a_supplier(key, mill, wait):
    scenario = bought(mill=mill, processing_time=2, **key)
    assert level_of(scenario) == 25 + 10 * (2 + 3 + wait)
    assert trail(scenario, "on_hand") == approx([25] * 30)


def test_with_reviews_safety_stock_is_the_lowest_and_on_hand_the_mean():
    assert trail(bought(periods=4, safety_stock=5, review_period=4), "on_hand") == [25, 15, 5, 35]
    assert np.mean(trail(bought(periods=8, on_hand=40, review_period=4), "on_hand")) == approx(40)


def test_each_input_is_ordered_for_its_own_lead_time():
    links = {"a": {"lead_time": 6, "holding_cost": 1}, "b": {"quantity": 2, "holding_cost": 1}}
    scenario = chain({"a": {}, "b": {}}, values={"firms.shop.suppliers": links}, safety_stock=4)
    assert (set(trail(scenario, "input_stock")), set(trail(scenario, "on_hand"))) == ({0}, {4})


@pytest.mark.parametrize("allocation", ["oldest_first", "priority", "proportional", "fair"])
def test_the_figure_is_exact_whoever_waits_at_a_shared_supplier(allocation):
    other = {"demand": 30, "suppliers": ["mill"], "safety_stock": 2}
    values = {"firms.other": other, "allocation": allocation}
    scenario = bought(mill={"processing_time": 2.3}, values=values, safety_stock=7)
    assert trail(scenario, "on_hand") == approx([7] * 30)
    assert trail(scenario, "on_hand", "other") == approx([2] * 30)


@pytest.mark.parametrize("lot", [{"min_order": 100}, {"order_multiple": 70}])
def test_with_lots_on_hand_is_the_long_run_mean_whatever_the_warm_up(lot):
    stocks = [trail(bought(lot, None, 143, {"warmup": n}, on_hand=90), "on_hand") for n in (9, 22)]
    assert stocks[0] == stocks[1]
    assert np.mean(stocks[0][3:]) == approx(90, abs=0.01)


def test_lots_that_force_more_than_on_hand_open_with_it_and_warn():
    scenario = bought({"min_order": 200}, on_hand=30)
    stocks = trail(scenario, "on_hand")
    assert (stocks[0], min(stocks), max(stocks)) == (30, 0, 190)
    with pytest.warns(InputWarning, match="lots or reviews force at shop"):
        load(scenario.document())


def test_a_supplier_covers_the_lots_of_its_customer():
    scenario = bought({"min_order": 100}, {"processing_time": 2, "safety_stock": 5}, safety_stock=0)
    # Its two periods of work can hold a lot and the last order of the warm-up, which has no lots.
    assert level_of(scenario, "suppliers.mill") == 5 + 100 + 10
    assert min(trail(scenario, "on_hand", "mill")) == 5


@pytest.mark.parametrize("seed", range(40))
def test_derived_levels_meet_all_calm_demand(seed):
    scenario = quietly(company_network(seed, calm=True, derived=True))
    found = metrics(scenario)
    assert found["system", "demand_satisfied"] == approx(1)
    for name, stage in scenario.stages().items():
        if stage.derives_level() and stage.service_level is None:
            assert found[name, "on_hand"] >= stage.floor(scenario.chain().mean_demand[name]) - 1e-6


@pytest.mark.parametrize("seed", range(40, 70))
def test_without_lots_the_stated_stock_is_exact(seed):
    document = company_network(seed, calm=True, derived=True)
    for stage in (document["suppliers"] | document["firms"] | document["defenders"]).values():
        for keys in (stage, *stage["suppliers"].values()):
            keys |= dict.fromkeys(["min_order", "order_multiple"])
        stage["review_period"] = None
        if stage.get("policy", {}).get("kind") in ("s_S", "r_Q"):
            del stage["policy"]
    scenario = quietly(document)
    found, demands = metrics(scenario), scenario.chain().mean_demand
    for name, stage in scenario.stages().items():
        if stage.derives_level() and stage.service_level is None:
            assert found[name, "on_hand"] == approx(
                stage.on_hand or stage.floor(demands[name]), abs=1e-4
            )
            inputs = sum(item.floor(demands[name]) for item in scenario.chain().inputs[name])
            assert found.get((name, "input_stock"), 0) == approx(inputs, abs=1e-4)


def test_a_service_level_gives_the_least_level_that_meets_it():
    assert level_of(chain(demand=POISSON, processing_time=3, service_level=0.9)) == 20
    reviewed = chain(demand=POISSON, processing_time=3, service_level=0.9, review_period=4)
    shares = np.mean([stats.poisson.cdf(range(60), 5 * time) for time in (3, 4, 5, 6)], axis=0)
    assert level_of(reviewed) == np.argmax(shares >= 0.9)


def test_a_service_level_upstream_pools_the_demand_of_its_firms():
    demand = {"kind": "gamma", "mean": 10, "sd": 5}
    values = {"firms.other": {"demand": demand, "suppliers": {"mill": {"quantity": 2}}}}
    mill = {"processing_time": 2, "service_level": 0.95}
    scenario = bought({"quantity": 2}, mill, values=values, demand=demand)
    assert level_of(scenario, "suppliers.mill") == approx(
        2 * stats.gamma.ppf(0.95, 16, scale=2.5), rel=1e-3
    )


def test_a_derived_level_follows_its_values_until_a_level_is_set():
    scenario = bought(safety_stock=5)
    slower = scenario.with_values({"firms.shop.suppliers.mill.lead_time": 40})
    assert (level_of(slower), slower.warmup, slower.auto_warmup) == (405, 40, True)
    stated = scenario.with_values({"firms.*.policy.level": 50})
    assert (level_of(stated), stated.firms["shop"].safety_stock) == (50, None)
    assert level_of(stated.with_values({"firms.shop.cover": 1})) == 40


def test_a_stored_scenario_keeps_the_planners_terms_and_states_its_warm_up():
    scenario = bought(safety_stock=5)
    stored = scenario.document()
    assert (stored["warmup"], stored["firms"]["shop"]["policy"]) == (3, {"kind": "base_stock"})
    assert metrics(quietly(stored)) == metrics(scenario)


def test_a_level_wins_over_a_stock_key_and_two_keys_are_refused():
    document = {"world": "network", "firms": {"shop": {"demand": 1, "cover": 2, **level(7)}}}
    with pytest.warns(InputWarning, match="cover: is ignored"):
        assert level_of(load(document)) == 7
    document["firms"]["shop"] = {"demand": 1, "cover": 2, "on_hand": 3}
    assert "both say how much stock" in refusal(document)


def test_a_holding_rate_prices_the_stock_of_stages_that_state_no_cost():
    values = {"time_unit": "week", "holding_rate": 0.26}
    scenario = bought(mill={"unit_cost": 50, "holding_cost": 0, **level(9)}, unit_cost=200, cover=1)
    assert metrics(scenario.with_values(values))["system", "holding_cost"] == approx(10 * 1)
    assert "Set time_unit" in refusal(scenario, {"holding_rate": 0.2})


def cars(**link):
    links = {"chips": {"holding_cost": 0.01, **link}, "bodies": {"holding_cost": 5, **link}}
    return chain({"chips": {}, "bodies": {}}, 40, {"firms.shop.suppliers": links}, demand=100)


def test_part_stock_costs_its_own_price_and_lasts_for_its_cover():
    assert metrics(cars(cover=8))["system", "holding_cost"] == approx(4008)
    survives = stress(cars(cover=8), 3).stages.set_index("agent")["time_to_survive"]
    assert survives[["chips", "bodies"]].tolist() == [8, 8]
    inputs = sample_path(cars(cover=8)).table("inputs")
    assert set(zip(inputs["item"], inputs["on_hand"], strict=True)) == {
        ("chips", 800),
        ("bodies", 800),
    }


def test_inputs_that_pile_up_are_charged():
    scenario = cars().with_values({"suppliers.chips": down(1, 30)})
    assert sum(trail(scenario, "cost")) == 5 * 100 * sum(range(31))


def test_part_stock_adds_to_a_stated_level_and_leaves_finished_stock_alone():
    scenario = bought({"cover": 2}, **level(45))
    assert (set(trail(scenario, "on_hand")), set(trail(scenario, "input_stock"))) == ({15}, {20})


@pytest.mark.parametrize("seed", range(15))
def test_stock_on_a_link_equals_an_explicit_store(seed):
    document = company_network(seed, derived=True)
    del document["events"]["canal"], document["events"]["flood"], document["attackers"]["raider"]
    buyer, item = {"demand": {"kind": "gamma", "mean": 9, "sd": 7}, "cover": 1}, {"lead_time": 2}
    buyer |= {"processing_time": seed % 3, "review_period": 1 + seed % 2, "stockout_cost": 3}
    source, other = list(document["suppliers"] | document["firms"] | document["defenders"])[:2]
    document["warmup"], rest = 60, {other: {"lead_time": 1}}

    # "z store" sorts beside "z", so that it stands in the same place among a supplier's claims.
    link = item | {"quantity": 2, "safety_stock": 30}
    document["firms"]["z"] = buyer | {"suppliers": {source: link, **rest}}
    stocked = trail(quietly(document), "backlog", "z")
    document["suppliers"]["z store"] = {"suppliers": {source: item}, "safety_stock": 30}
    document["firms"]["z"] = buyer | {"suppliers": {"z store": {"quantity": 2}, **rest}}
    assert trail(quietly(document), "backlog", "z") == approx(stocked, abs=1e-6)


def test_an_automatic_warm_up_fills_the_pipeline_of_the_slowest_share():
    links = {"a": {"share": 70, "lead_time": 2}, "b": {"share": 30, "lead_time": 20}}
    scenario = chain({"a": {}, "b": {}}, suppliers=links, safety_stock=5)
    assert (scenario.warmup, trail(scenario, "on_hand")) == (20, approx([5] * 30))
    assert "takes 20 periods to fill" in str(scenario.with_values({"warmup": 9}).warnings())


def test_a_short_opening_stock_raises_no_level():
    scenario = bought(mill={"safety_stock": 2}, safety_stock=5, initial_stock=0)
    assert (level_of(scenario), level_of(scenario, "suppliers.mill")) == (35, 2)
    assert trail(scenario, "on_hand") == [5] * 30


@pytest.mark.parametrize("share", [0.5, 0.7, 0.8, 0.9, 0.99])
def test_a_service_level_allows_for_every_input_that_can_be_the_missing_one(share):
    # The quicker input is ordered up to 5 less, against the last 5 of the 6 periods' demand.
    links = {"a": {"lead_time": 6}, "b": {"lead_time": 5}}
    scenario = chain({"a": {}, "b": {}}, suppliers=links, demand=POISSON, service_level=share)
    earlier, levels = np.arange(40), np.arange(60)[:, None]
    shares = stats.poisson.cdf(levels - np.maximum(earlier, 5), 25) @ stats.poisson.pmf(earlier, 5)
    assert level_of(scenario) == np.argmax(shares >= share)


@pytest.mark.parametrize("quantity", [0.3, 0.5, 2.25])
def test_a_service_level_is_exact_for_parts_of_whole_units(quantity):
    mill = {"processing_time": 3, "service_level": 0.9}
    scenario = bought({"quantity": quantity}, mill, demand=POISSON)
    assert level_of(scenario, "suppliers.mill") == approx(20 * quantity, abs=1e-9)


def test_a_service_level_over_a_long_review_cycle_lasts_for_that_share_of_it():
    scenario = chain(demand=POISSON, service_level=0.9, review_period=2000)
    assert level_of(scenario) == approx(0.9 * 2000 * 5, rel=0.01)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"firms.shop.suppliers.mill.lead_time": 1e12}, "Check the lead times"),
        ({"warmup": "Auto"}, 'or "auto"'),
        ({"firms.shop.service_level": 95}, "write 0.95"),
        ({"firms.shop.order_multiple": 1e-320}, "Give at least"),
        ({"firms.shop.policy": {"kind": "forecast", "window": 10**7}}, "Give at most"),
    ],
)
def test_values_that_no_run_could_finish_with_are_refused(values, expected):
    assert expected in refusal(bought(safety_stock=5), values)


def test_a_small_calm_run_reads_a_series_without_the_compiler(monkeypatch):
    monkeypatch.setattr("supplyshock.worlds.network.stock.survey.compiler_is_loaded", lambda: False)
    monkeypatch.setattr("supplyshock.worlds.network.phases.quantities.draw", None)
    demand = {"kind": "series", "values": [40, 10, 0, 0, 0, 10] * 5}
    assert level_of(bought(demand=demand, safety_stock=1)) == approx(1 + 10 + 40 + 10)


def test_on_hand_is_the_mean_where_inputs_of_one_review_arrive_apart():
    links = {"a": {"lead_time": 6}, "b": {"lead_time": 4}}
    scenario = chain({"a": {}, "b": {}}, 40, suppliers=links, review_period=4, on_hand=50)
    assert np.mean(trail(scenario, "on_hand")) == approx(50, abs=0.01)


def test_on_hand_is_the_mean_at_a_supplier_that_reviews_in_step_with_its_customer():
    mill = {"processing_time": 1, "review_period": 3, "on_hand": 90}
    scenario = bought(mill=mill, review_period=3, safety_stock=0)
    assert np.mean(trail(scenario, "on_hand", "mill")) == approx(90, abs=0.01)


def test_a_derived_level_stays_when_a_reorder_point_is_added():
    values = {"firms.shop.policy.kind": "s_S", "firms.shop.policy.reorder_point": 20}
    shop = bought(safety_stock=5).with_values(values).firms["shop"]
    assert (shop.policy.reorder_point, shop.policy.level, shop.safety_stock) == (20, 35, None)
