"""Reviews, lots and forecasts."""

import numpy as np
import pytest
from scipy import stats

from chains import chain, level, shipped
from supplyshock.runs import replicate
from support import assert_near, estimate

FIRM = {"demand": {"kind": "poisson", "mean": 5}, "processing_time": 3}
COSTS = {"holding_cost": 1, "stockout_cost": 9}


def newsvendor(position, time):
    left = position - np.arange(200)
    return stats.poisson.pmf(range(200), 5 * time) @ np.maximum(left, -9 * left)


def simulated(**keys):
    scenario = chain(None, 2800, {"warmup": 28}, **FIRM, **COSTS, **keys)
    return estimate(replicate(scenario, 100), "system", "cost")


@pytest.mark.parametrize(("review", "units", "cost"), [(4, 32, 13.4294), (7, 45, 20.1779)])
def test_a_review_period_costs_the_mean_over_its_cycle(review, units, cost):
    exact = np.mean([newsvendor(units, 3 + age) for age in range(review)])
    assert exact == pytest.approx(cost, abs=1e-4)
    assert_near(simulated(review_period=review, **level(units)), exact)


def test_under_r_q_the_position_is_uniform_above_the_reorder_point():
    positions = np.arange(13, 33)
    orders = stats.poisson.sf(positions - 13, 5).mean()
    exact = np.mean([newsvendor(each, 3) for each in positions]) + 32 * orders
    assert exact == pytest.approx(20.2772, abs=1e-4)
    policy = {"kind": "r_Q", "reorder_point": 12, "quantity": 20}
    assert_near(simulated(policy=policy, order_cost=32), exact)


def orders(link=None, warmup=0, **keys):
    shop = {"demand": 10, "suppliers": {"mill": link or {}}, **keys}
    return shipped(chain({"mill": {}}, 7, {"firms.shop": shop, "warmup": warmup}), "mill")


def test_reviews_keep_their_rhythm_through_the_warm_up():
    assert orders(warmup=8, review_period=3, **level(30)) == [30, 0, 0, 30, 0, 0, 30]


def test_an_order_is_raised_to_the_minimum_and_then_to_a_multiple():
    assert orders(min_order=25, order_multiple=15) == [30, 0, 0, 30, 0, 0, 30]
    assert orders({"quantity": 2, "min_order": 50}) == [50, 0, 50, 0, 0, 50, 0]


def test_r_q_orders_as_many_lots_as_it_takes():
    assert orders(policy={"kind": "r_Q", "reorder_point": 0, "quantity": 4})[:4] == [8, 12, 8, 12]


@pytest.mark.parametrize(("time", "window"), [(2, 4), (3, 10)])
def test_a_forecast_amplifies_orders_as_chen_and_others_found(time, window):
    shop = {
        "demand": {"kind": "normal", "mean": 100, "sd": 10},
        "suppliers": {"mill": {"lead_time": time - 1}},
        "processing_time": 1,
        "policy": {"kind": "forecast", "window": window, "safety_stock": 30},
    }
    result = replicate(chain({"mill": {}}, 4000, {"firms.shop": shop, "warmup": 20}), 40)
    ratio = time / window
    assert_near(estimate(result, "shop", "bullwhip"), 1 + 2 * ratio + 2 * ratio**2, rounding=1e-3)
