"""Customers who give up, at once or in time; promises; and what sales are worth."""

import pytest
from pytest import approx

from chains import chain, down, level, metrics, trail
from supplyshock.runs import replicate
from support import assert_near, estimate

POISSON = {"kind": "poisson", "mean": 5}
SPIKE = {"kind": "series", "values": [10, 10, 500, *[10] * 9]}


# Zipkin (2008), "Old and new methods for lost-sales inventory systems", Table 1: the best
# base-stock policy for p = 4. Orders follow demand here, so his lead time is one less.
@pytest.mark.parametrize(
    ("time", "units", "cost"), [(2, 12, 4.1628), (3, 16, 4.6386), (5, 25, 5.1978)]
)
@pytest.mark.parametrize("on_link", [False, True])
def test_costs_are_zipkins_wherever_the_time_is(time, units, cost, on_link):
    where = {"suppliers": {"mill": {"lead_time": time}}} if on_link else {"processing_time": time}
    keys = {"demand": POISSON, "shortage": "lost", "holding_cost": 1, "stockout_cost": 4}
    scenario = chain({"mill": {}}, 2000, {"warmup": 50, "firms.shop": keys | level(units) | where})
    assert_near(estimate(replicate(scenario, 100), "system", "cost"), cost, rounding=1e-4)


@pytest.mark.parametrize(
    ("mill", "link", "shop"),
    [
        ({}, {"lead_time": 2}, {}),
        ({}, {"lead_time": 0.4}, {}),
        ({}, {"lead_time": 4}, {"patience": 2}),
        ({"processing_time": 2}, {}, {}),
        ({"capacity": 20}, {}, {}),
        (down(2, 5), {}, {}),
        ({}, {}, down(2, 5)),
    ],
)
def test_a_spike_that_is_lost_is_not_reordered(mill, link, shop):
    keys = {"demand": SPIKE, "shortage": "lost", "suppliers": {"mill": link}, **level(30), **shop}
    assert max(trail(chain({"mill": mill}, 12, {"firms.shop": keys}), "on_hand")) <= 30 + 1e-9


def test_where_supply_takes_no_time_an_order_serves_the_periods_demand():
    keys = {"demand": SPIKE, "shortage": "lost", "suppliers": ["mill"]}
    assert metrics(chain({"mill": {}}, 12, {"firms.shop": keys}))["shop", "demand_satisfied"] == 1


def test_patience_of_0_is_a_lost_sale():
    keys = {"demand": POISSON, "processing_time": 2, "stockout_cost": 3, **level(9)}
    assert metrics(chain(patience=0, **keys)) == metrics(chain(shortage="lost", **keys))


def test_a_backorder_pays_while_it_waits_and_once_when_it_is_lost():
    scenario = chain(periods=6, patience=2, stockout_cost=1, price=7, **down(1, 4))
    assert trail(scenario, "backlog") == [10, 20, 20, 20, 0, 0]
    assert trail(scenario, "cost") == [10, 20, 30, 30, 0, 0]
    assert trail(scenario, "revenue") == [0, 0, 0, 0, 210, 70]
    found = metrics(scenario)
    assert found["system", "lost_revenue"] == found["shop", "lost_revenue"] == approx(20 * 7 / 6)
    assert found["system", "revenue"] == approx(40 * 7 / 6)


@pytest.mark.parametrize(("promise", "satisfied", "cost"), [(3, 1, 0), (2, 0, 10), (0, 0, 30)])
def test_an_order_is_on_time_and_free_within_the_promised_time(promise, satisfied, cost):
    keys = {"processing_time": 3, "promised_time": promise, "stockout_cost": 1}
    found = metrics(chain(values={"warmup": 5}, **keys))
    assert found["system", "demand_satisfied"] == found["shop", "demand_satisfied"] == satisfied
    assert found["system", "cost"] == cost


def test_each_promised_unit_is_judged_once():
    # Closed for 4 periods, it ships the orders of periods 1 and 2 late, and the other 8 in time.
    assert (
        metrics(chain(periods=10, promised_time=2, **down(1, 4)))["shop", "demand_satisfied"] == 0.8
    )


def test_units_handed_to_a_rival_are_lost_revenue_for_one_and_revenue_for_the_other():
    rival = {"demand": 0, "market": "all", "price": 3, **level(100)}
    values = {"firms.rival": rival, "customers": "expected"}
    found = metrics(chain(None, 1, values, market="all", switch_prob=1, price=5, **down(1, 1)))
    assert (found["shop", "lost_revenue"], found["rival", "revenue"]) == (50, 30)
