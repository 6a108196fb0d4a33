"""Outages that are not all or nothing, and events on sites, lanes and demand."""

import pytest
from pytest import approx

from chains import chain, decisions, down, level, metrics, shipped, trail
from supplyshock.runs import sample_path
from supplyshock.worlds import InputWarning, load
from support import refusal


def supplied(mill=None, link=None, values=None, periods=6, **keys):
    shop = {"demand": 10, "suppliers": {"mill": link or {}}, **keys}
    return chain({"mill": mill or {}}, periods, {"firms.shop": shop, **(values or {})})


def test_a_plant_that_loses_three_quarters_falls_behind_and_ramps_up():
    assert trail(chain(None, 6, capacity=20, **down(1, 4, severity=0.75)), "backlog") == [
        5,
        10,
        15,
        20,
        10,
        0,
    ]
    ramped = chain(None, 8, capacity=20, **down(1, 4, severity=0.75, ramp=2))
    assert trail(ramped, "backlog") == [5, 10, 15, 20, 20, 15, 5, 0]
    assert trail(ramped, "slowed") == [True] * 6 + [False] * 2
    assert {(1, "is slowed"), (7, "is back at full capacity")} <= set(decisions(ramped))


def test_without_a_capacity_the_share_is_of_mean_demand_and_the_worst_outage_applies():
    storm = {"events.storm": {"hits": ["shop"], **down(2, 3, severity=0.9)}}
    assert trail(chain(None, 5, storm, **down(1, 4, severity=0.4)), "backlog") == approx(
        [4, 13, 22, 26, 0]
    )


def test_a_closed_stage_ramps_up_too():
    assert trail(chain(None, 4, capacity=20, **down(1, 2, ramp=1)), "backlog") == [10, 20, 20, 10]


def test_lost_stock_is_written_off_once_and_reordered():
    keys = {"cover": 4, "unit_cost": 3, **down(2, 3, severity=0, stock_lost=0.5)}
    scenario = supplied({"unit_cost": 2}, {"cover": 6}, **keys)
    assert trail(scenario, "cost") == [0, 20 * 3 + 30 * 2, 0, 0, 0, 0]
    assert shipped(scenario, "mill") == [10, 60, 10, 10, 10, 10]


def test_a_stage_that_ships_its_stock_makes_nothing():
    assert shipped(supplied(level(25) | down(1, 4, ships_stock=True)), "mill") == [
        10,
        10,
        5,
        0,
        25,
        10,
    ]


def test_a_shut_lane_sends_nothing_and_goods_under_way_arrive():
    values = {"events.canal": {"lanes": [["m*", "*"]], **down(2, 3)}, "warmup": 4}
    scenario = supplied(link={"lead_time": 2}, values=values, **level(20))
    assert trail(scenario, "backlog") == [0, 0, 0, 10, 20, 0]
    assert (2, "is cut off from mill") in decisions(scenario)
    assert sample_path(scenario).table("lanes")["state"].tolist() == ["shut", "shut"]


def test_a_buyer_behind_a_shut_lane_turns_to_its_backup_and_others_are_still_served():
    links = {"mill": down(1, 2), "spare": {}}
    values = {"suppliers.spare": {}, "firms.zoo": {"demand": 5, "suppliers": ["mill"]}}
    scenario = supplied(
        values=values | {"firms.shop.suppliers": links}, periods=3, sourcing="backup"
    )
    assert (shipped(scenario, "spare"), shipped(scenario, "mill")) == ([10, 10, 0], [5, 5, 15])


def test_a_delayed_lane_stays_open_and_a_slowed_one_carries_less():
    values = {"events.canal": {"lanes": [["mill", "shop"]], "delay": 2, **down(1, 2)}}
    assert trail(supplied(values=values), "backlog") == [10, 20, 10, 0, 0, 0]
    assert shipped(supplied(link=down(1, 2, severity=0.4)), "mill") == [6, 6, 18, 10, 10, 10]


def test_a_demand_factor_leaves_the_firm_open():
    scenario = chain(
        None, 3, {"events.fair": {"hits": ["shop"], "demand_factor": 1.5, **down(2, 2)}}
    )
    assert (trail(scenario, "demand"), metrics(scenario)["shop", "demand_satisfied"]) == (
        [10, 15, 10],
        1,
    )


@pytest.mark.parametrize(
    "values",
    [
        {"sites.Brno": down(1, 2)},
        {"events.flood": {"sites": ["Br*"], **down(1, 2)}},
        {"events.flood": {"regions": ["Czechia"], **down(1, 2)}, "sites.Brno.region": "Czechia"},
    ],
)
def test_a_site_or_a_region_closes_with_all_its_stages(values):
    assert trail(supplied({"site": "Brno"}, values=values), "closed", "mill")[:3] == [
        True,
        True,
        False,
    ]


def test_an_event_without_a_disruption_never_happens():
    assert metrics(supplied(values={"events.group": {"hits": ["*"]}})) == metrics(supplied())


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        ({"sites": ["Brmo"]}, 'Did you mean "Brno"'),
        ({"lanes": [["shop", "mill"]]}, "Name the supplier first"),
        ({"hits": ["mill"], "delay": 2}, "needs lanes"),
        ({"hits": ["mill"], "demand_factor": 2}, "acts on no firm"),
        ({}, "Say what the event hits"),
    ],
)
def test_an_event_that_acts_on_nothing_is_refused(event, expected):
    assert expected in refusal(supplied({"site": "Brno"}), {"events.storm": event})


@pytest.mark.parametrize("example", ["xu-2015", "japan-2011", "advisory-one-supplier"])
def test_the_papers_worlds_refuse_a_partial_outage(example):
    assert "every outage is total" in refusal(example, {"suppliers.*.disruption.severity": 0.5})


def test_a_short_warm_up_and_a_shifted_calendar_are_reported():
    with pytest.warns(InputWarning, match="the pipeline of shop takes 20 periods"):
        load(supplied(link={"lead_time": 20}, **level(230)).document())
    weekend = {"disruption": {"kind": "cycle", "up": 5, "down": 2}}
    demand = {"kind": "series", "values": [10, 10, 10, 10, 10, 0, 0]}
    with pytest.warns(InputWarning, match="set warmup = 35"):
        load(supplied(weekend, values={"warmup": 30}, demand=demand).document())
    assert not supplied(weekend, values={"warmup": 28}, demand=demand).warnings()


def test_too_little_capacity_is_reported_behind_a_backup():
    suppliers = {"raw": {"capacity": 8}, "a": {"suppliers": ["raw"]}, "b": {}}
    scenario = chain(suppliers, values={"firms.shop.suppliers": ["a", "b"]}, sourcing="backup")
    assert "raw.capacity: averages 8 a period" in str(*scenario.warnings())


def test_a_slowed_backup_at_a_shared_site_keeps_the_rest_of_its_capacity():
    spare = {"site": "plant", "capacity": 20, **down(1, 2, severity=0.75)}
    values = {"sites": {"plant": {"capacity": 100}}}
    buying = {"sourcing": "backup", "suppliers": ["a", "b"], "site": "plant"}
    scenario = chain({"a": down(1, 2), "b": spare}, 2, values, **buying)
    assert trail(scenario, "backlog") == [5, 10]


def test_the_lanes_of_a_site_are_those_that_leave_it():
    suppliers = {
        "part": {"site": "China East"},
        "unit": {"site": "China East", "suppliers": ["part"]},
        "China port": {},
    }
    places = chain(suppliers, suppliers=["unit", "China port"]).places()
    assert places.lanes("China *", "*") == [("China port", "shop"), ("unit", "shop")]
    assert places.lanes("part", "*") == [("part", "unit")]
