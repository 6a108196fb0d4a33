"""Who is served, and who gets a shared capacity."""

import json
import re

import pytest
from pytest import approx

from chains import chain, down, metrics, shipped, trail
from random_networks import company_network, quietly
from supplyshock.runs import stress


def depot(allocation, first=None, second=None, **keys):
    firms = {
        "firms.shop": {"demand": 10, "suppliers": {"depot": first or {}}},
        "firms.zoo": {"demand": 30, "suppliers": {"depot": second or {}}},
    }
    return chain({"depot": {"capacity": 20, **keys}}, 4, {**firms, "allocation": allocation})


def test_fair_fills_the_oldest_orders_first_and_those_of_one_age_pro_rata():
    scenario = depot("fair")
    assert (trail(scenario, "backlog"), trail(scenario, "backlog", "zoo")) == (
        [5, 10, 15, 20],
        [15, 30, 45, 60],
    )
    early = scenario.with_values({"firms.shop.demand": {"kind": "series", "values": [50, 0, 0, 0]}})
    assert trail(early, "backlog") == [37.5, 25, 12.5, 0]


@pytest.mark.parametrize("allocation", ["oldest_first", "priority", "proportional", "fair"])
def test_a_priority_comes_before_any_rule(allocation):
    assert trail(depot(allocation, second={"priority": 9}), "backlog") == [10, 20, 30, 40]
    assert trail(depot(allocation, {"priority": 1}, {"priority": 2}), "backlog") == [0] * 4


def test_outside_customers_can_have_a_priority_or_come_last():
    outlet = {"firms.outlet": {"demand": 10, "suppliers": {"shop": {"priority": 2}}}}
    assert trail(chain(None, 2, outlet, capacity=10), "backlog", "outlet") == [0, 0]
    assert trail(chain(None, 2, outlet, capacity=10, priority=1), "backlog", "outlet") == [10, 20]


def test_under_fair_buyers_share_a_backups_room_pro_rata():
    buying = {"sourcing": "backup", "suppliers": ["a", "b"]}
    values = {"firms.shop": {"demand": 10, **buying}, "firms.zoo": {"demand": 30, **buying}}
    scenario = chain({"a": down(1, 1), "b": {"capacity": 20}}, 1, values | {"allocation": "fair"})
    assert (trail(scenario, "backlog"), trail(scenario, "backlog", "zoo")) == ([5], [15])


@pytest.mark.parametrize("seed", range(15))
def test_under_fair_renaming_changes_no_number(seed):
    document = company_network(seed, calm=True) | {"allocation": "fair"}
    mirror = dict(zip("abcdefghijk", "kjihgfedcba", strict=True))
    renamed = json.loads(
        re.sub(r'"([a-k])"', lambda name: f'"{mirror[name[1]]}"', json.dumps(document))
    )
    one, other = (stress(quietly(each), 4).stages for each in (document, renamed))
    one, other = (
        one.set_index("agent").sort_index(),
        other.set_index("agent").rename(mirror).sort_index(),
    )
    for column in ("loss", "late_units"):
        assert one[column].tolist() == approx(other[column].tolist(), abs=1e-6)
    assert one["time_to_survive"].equals(other["time_to_survive"])


def at_plant(capacity, suppliers, firms, periods=20):
    document = {"world": "network", "periods": periods, "suppliers": suppliers, "firms": firms}
    return quietly(document | {"sites": {"plant": {"capacity": capacity}}})


def test_like_products_get_like_service_at_any_tier():
    firms = {"a": {"demand": 10, "site": "plant"}, "far": {"demand": 10, "suppliers": ["b"]}}
    found = metrics(at_plant(12, {"b": {"site": "plant"}}, firms))
    assert found["a", "backlog"] == approx(found["far", "backlog"]) == approx(4 * 10.5)


def test_a_site_that_makes_a_part_and_builds_it_in_keeps_capacity_for_both():
    firms = {"shop": {"demand": 10, "site": "plant", "suppliers": ["part"], "capacity_use": 2}}
    assert shipped(at_plant(15, {"part": {"site": "plant"}}, firms), "part") == approx([5] * 20)


def test_capacity_that_a_starved_product_cannot_use_goes_to_the_others():
    suppliers = {"mill": {"capacity": 0}}
    firms = {
        "a": {"demand": 10, "site": "plant", "suppliers": ["mill"]},
        "shop": {"demand": 10, "site": "plant"},
    }
    assert set(trail(at_plant(10, suppliers, firms), "backlog")) == {0}


@pytest.mark.parametrize("seed", range(30))
def test_shared_capacity_is_never_passed_and_never_idle_while_work_waits(seed):
    model = quietly(company_network(seed), {"sites.north.capacity": 12}).model(seed)
    sharers = [model.net.stages[at] for at in model.net.roles.sharers]
    while model.running:
        model.step()
        here = [stage for stage in sharers if not stage.moved]
        used = sum(stage.started * stage.capacity_use for stage in here)
        waits = any(not s.closed and min(s.ready, s.capacity - s.started) > 1e-7 for s in here)
        assert used == approx(12) if waits else used <= 12 + 1e-9


def test_under_fair_buyers_share_the_stock_of_a_backup_that_is_slow_to_make_more():
    # In period 2 each has its first order overdue. Only b's 8 in stock would come sooner.
    buying = {"sourcing": "backup", "suppliers": ["a", "b"]}
    suppliers = {"fab": down(1, 9), "a": {"suppliers": ["fab"]}}
    suppliers["b"] = {"processing_time": 30, "safety_stock": 8}
    values = {"firms.zoo": {"demand": 10, **buying}, "allocation": "fair", "reroute": True}
    scenario = chain(suppliers, 2, values | {"warmup": 0}, **buying)
    assert trail(scenario, "backlog") == trail(scenario, "backlog", "zoo") == [10, 16]
    assert (trail(scenario, "backlog", "a"), trail(scenario, "backlog", "b")) == ([20, 32], [0, 0])
