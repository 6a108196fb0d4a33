"""Shares, backups and rerouting."""

import pytest
from pytest import approx

from chains import chain, decisions, down, level, metrics, shipped, trail
from random_networks import company_network, quietly
from supplyshock.runs import sample_path, stress
from supplyshock.worlds import InputWarning, load


def sourced(a=None, b=None, to_a=None, to_b=None, periods=12, values=None, more=None, **keys):
    """A shop that buys one item from a, or else from b."""
    links = {"a": to_a or {}, "b": to_b or {}}
    shop = {"demand": 10, "sourcing": "backup", "suppliers": links, "stockout_cost": 1, **keys}
    suppliers = {"a": a or {}, "b": b or {}, **(more or {})}
    return chain(suppliers, periods, {"firms.shop": shop, "reroute": True, **(values or {})})


def starved(first, last, **keys):
    return sourced({"suppliers": ["fab"]}, more={"fab": down(first, last)}, **keys)


@pytest.mark.parametrize("reroute", [False, True])
def test_shares_split_each_order_and_the_others_take_what_one_cannot(reroute):
    links = {"to_a": {"share": 70}, "to_b": {"share": 30}, "sourcing": "all", "periods": 4}
    scenario = sourced(down(3, 3), values={"reroute": reroute}, **links)
    assert (shipped(scenario, "a"), shipped(scenario, "b")) == ([7, 7, 0, 7], [3, 3, 10, 3])
    scenario = sourced({"capacity": 5}, values={"reroute": reroute}, **links)
    assert shipped(scenario, "b") == [5] * 4


@pytest.mark.parametrize("lot", [{"min_order": 8}, {"min_order": 45}, {"order_multiple": 4}])
def test_shares_hold_over_time_where_lots_are_in_the_way(lot):
    scenario = sourced(to_a={"share": 0.7, **lot}, to_b={"share": 0.3, **lot}, periods=300)
    from_a, from_b = sum(shipped(scenario, "a")), sum(shipped(scenario, "b"))
    assert from_a / (from_a + from_b) == approx(0.7, abs=0.01)


def test_shares_count_in_mean_demand():
    scenario = sourced({"cover": 2}, {"cover": 2}, {"share": 7}, {"share": 3})
    assert list(scenario.values_at("suppliers.*.policy.level").values()) == [14, 6]


def test_a_backup_waits_to_be_activated_in_each_spell():
    closed = {"disruption": {"kind": "scripted", "down": [[1, 4], [8, 11]]}}
    scenario = sourced(closed, to_b={"activation_time": 2})
    assert shipped(scenario, "b") == [0, 0, 30, 10, 0, 0, 0, 0, 0, 30, 10, 0]
    assert (8, "starts to activate b") in decisions(scenario)


def test_a_starved_source_is_left_from_the_next_period_until_it_can_supply():
    scenario = starved(3, 6)
    assert trail(scenario, "backlog") == [0, 0, 10, *[0] * 9]
    assert shipped(scenario, "b") == [0, 0, 0, 20, 10, 10, 10, *[0] * 5]
    said = decisions(scenario)
    assert {(4, "finds a late"), (4, "moves orders from a, which is late")} <= set(said)
    assert (8, "trusts a again") in said
    assert sample_path(scenario).table("lanes")["state"].tolist() == ["rerouted"] * 4
    assert sum(shipped(scenario.with_values({"reroute": False}), "b")) == 0


def test_a_slip_sends_nothing_to_a_slow_backup_and_a_long_wait_does():
    assert sum(shipped(starved(3, 3, to_b={"lead_time": 45}), "b")) == 0
    assert shipped(starved(1, 12, to_b={"lead_time": 3}), "b")[:6] == [0, 0, 0, 0, 50, 10]


def test_orders_at_a_closed_source_move_at_once():
    scenario = sourced(down(1, 25), down(1, 3), periods=30)
    assert (metrics(scenario)["shop", "demand_satisfied"], metrics(scenario)["shop", "cost"]) == (
        0.9,
        2,
    )
    frozen = sourced(
        {"processing_time": 4}, None, None, {"lead_time": 1}, 40, {"warmup": 10}, **level(40)
    )
    assert stress(frozen, 30).stages.set_index("agent").loc["a", "late_units"] == 10


def test_room_counts_free_stock():
    assert (
        metrics(sourced(down(1, 10), {"capacity": 1, **level(500)}))["shop", "demand_satisfied"]
        == 1
    )
    lumpy = {"policy": {"kind": "s_S", "reorder_point": 10, "level": 80}, "periods": 70}
    scenario = sourced({"capacity": 12, **level(500)}, to_b={"premium": 5}, **lumpy)
    assert metrics(scenario)["system", "cost"] == 0


def test_a_source_that_cannot_keep_up_is_topped_up_steadily():
    scenario = sourced({"capacity": 8}, to_b={"lead_time": 5}, periods=60, safety_stock=0)
    assert (shipped(scenario, "a"), shipped(scenario, "b")) == ([8] * 60, [2] * 60)
    assert metrics(scenario)["shop", "demand_satisfied"] == 1


def test_orders_do_not_bounce_and_a_premium_is_paid_once():
    both = {"suppliers": ["fab"]}
    scenario = sourced(
        both, both, {"premium": 1}, {"premium": 2}, more={"fab": down(2, 8)}, stockout_cost=0
    )
    lanes = sample_path(scenario).table("lanes")
    assert set(lanes.loc[lanes["period"] <= 8, "source"]) == {"a"}
    paid = sum(shipped(scenario, "a")) + 2 * sum(shipped(scenario, "b"))
    assert sum(trail(scenario, "cost")) == paid


def test_a_firm_whose_only_source_is_late_may_buy_on_the_spot():
    shop = {"demand": 10, "suppliers": ["a"], "alternate_costs": [[1]], "price": 5}
    scenario = chain({"a": {"suppliers": ["fab"]}, "fab": down(1, 3)}, 3, {"firms.shop": shop})
    assert trail(scenario, "purchases") == [0, 0, 0]
    assert trail(scenario.with_values({"reroute": True}), "purchases") == [0, 20, 10]


def test_theta_counts_the_orders_taken_from_a_closed_stage():
    scenario = sourced(None, down(1, 3), {"share": 1}, {"share": 1})
    assert metrics(scenario)["b", "theta"] == 1


def test_equal_ranks_are_told_of_shares():
    with pytest.warns(InputWarning, match="give each link a share"):
        load(sourced(to_a={"rank": 1}, to_b={"rank": 1}).document())


def with_backups(document, **link):
    for stage in (
        (document["suppliers"] | document["firms"] | document["defenders"]).copy().values()
    ):
        for item, quantity in {
            k["item"]: k["quantity"] for k in stage["suppliers"].values()
        }.items():
            stage["suppliers"][f"spare {item}"] = {"item": item, "quantity": quantity, **link}
            document["suppliers"][f"spare {item}"] = {"suppliers": {}}
    return quietly(document)


def test_a_backup_changes_nothing_in_a_calm_run_that_met_its_demand():
    tried = 0
    for seed in range(40):
        document = company_network(seed, calm=True, derived=seed % 2)
        before = metrics(quietly(document := document | {"reroute": True, "warmup": 40}))
        if before["system", "demand_satisfied"] == approx(1):
            after, tried = metrics(with_backups(document, premium=1)), tried + 1
            assert {key: after[key] for key in before} == approx(before, nan_ok=True), seed
    assert tried > 20


@pytest.mark.parametrize("time", [0, 2])
@pytest.mark.parametrize("lead_time", [0, 3])
@pytest.mark.parametrize("stock", [{}, {"safety_stock": 0}, {"cover": 2}])
def test_an_instant_backup_leaves_at_most_a_periods_demand_late(time, lead_time, stock):
    a = {"suppliers": {"fab": {"lead_time": lead_time}}, "processing_time": time, **stock}
    scenario = sourced(
        a, None, {"lead_time": lead_time}, None, 60, more={"fab": {}}, safety_stock=0
    )
    for duration in (1, 4, 20):
        late = stress(scenario, duration).stages.set_index("agent")["late_units"]
        assert late[["a", "fab"]].max() <= 10


def split(links, suppliers, periods=3):
    shop = {"demand": 100, "suppliers": {name: {"item": "x", **k} for name, k in links.items()}}
    scenario = chain({name: suppliers.get(name, {}) for name in links}, periods, **shop)
    return [shipped(scenario, name)[-1] for name in links]


def test_the_others_stand_in_by_their_shares_as_far_as_they_have_room():
    links = {"a": {"share": 50}, "b": {"share": 30}, "c": {"share": 20}, "spare": {}}
    assert split(links, {"a": down(1, 3)}) == approx([0, 60, 40, 0])
    assert split(links, {"a": down(1, 3), "c": {"capacity": 25}}) == approx([0, 75, 25, 0])
    assert split(links, {"c": {"capacity": 4}}) == approx([60, 36, 4, 0])


@pytest.mark.parametrize(("rank", "expected"), [(2, [0, 30, 70]), (4, [0, 100, 0])])
def test_a_backup_stands_in_before_a_source_with_a_share_if_its_rank_says_so(rank, expected):
    links = {"a": {"share": 70, "rank": 1}, "b": {"share": 30, "rank": 3}, "spare": {"rank": rank}}
    assert split(links, {"a": down(1, 3)}) == expected


def test_sourcing_keys_that_cannot_act_are_warned_of():
    idle = sourced(to_a={"activation_time": 2})
    assert "always active" in str(idle.warnings())
    lone = sourced(to_a={"share": 0.7}, sourcing="all")
    assert "gets every order" in str(lone.warnings())
