"""Long-run values in the studies of Snyder and Shen (2006).

Expected values are exact for the model as we read it: from the Markov chain of outages, or by
convolving the rounded normal demand. Where they differ from the published ones, the reproduction
page says why. A test allows four standard errors, plus the rounding of the expected value.
"""

import pytest
from scipy.stats import norm

from supplyshock.runs import replicate
from supplyshock.worlds import load
from support import assert_near, estimate

UNROUNDED = {"kind": "normal", "mean": 20, "sd": 5}
ROUNDED = UNROUNDED | {"round": True}
FAILING = {"kind": "markov", "fail_prob": 0.05, "repair_prob": 0.5}


def stage(supplier=None, time=0, level=0, holding=0, fails=False, **keys):
    return {
        "suppliers": [supplier] if supplier else [],
        "processing_time": time,
        "policy": {"kind": "base_stock", "level": level},
        "holding_cost": holding,
        "disruption": FAILING if fails else None,
        **keys,
    }


def network(suppliers, retailers, demand, stockout_cost):
    selling = {"demand": demand, "stockout_cost": stockout_cost}
    firms = {str(number): each | selling for number, each in enumerate(retailers, 1)}
    lengths = {"periods": 10_000, "warmup": 100, "replications": 40}
    return {"world": "network", **lengths, "suppliers": suppliers, "firms": firms}


def study_1(demand, disruption=None):
    return network({"2": stage(disruption=disruption)}, [stage("2", 1, 20, 1)], demand, 20)


def study_2(demand, level, reorder_point=None, failing=None):
    retailer = stage("2", 0, level, 2.85, failing == "1")
    if reorder_point:
        policy = {"kind": "s_S", "reorder_point": reorder_point, "level": level}
        retailer |= {"policy": policy, "holding_cost": 0.1, "order_cost": 250}
    return network({"2": stage(time=1, fails=failing == "2")}, [retailer], demand, 100)


def central(demand, level):
    warehouse = stage(None, 1, level, 1.5, demand == 20)
    return network({"4": warehouse}, [stage("4")] * 3, demand, 50)


def local(demand, level, warehouse_time=0):
    retailer = stage("4", 1 - warehouse_time, level, 1.5, demand == 20)
    return network({"4": stage(time=warehouse_time)}, [retailer] * 3, demand, 50)


def study_4(demand, upstream=0, downstream=0, fails=False):
    suppliers = {"3": stage(None, 1, upstream, 1), "2": stage("3", fails=fails)}
    return network(suppliers, [stage("2", 0, downstream, 2)], demand, 50)


def hubs(demand, level, holding=1):
    hub = stage("9", 1, level, holding, demand == 20)
    suppliers = {"9": stage(time=4, fails=demand == 20), "7": hub, "8": hub}
    return network(suppliers, [stage("7")] * 3 + [stage("8")] * 3, demand, 10)


def direct(demand, level):
    return network(
        {"9": stage(time=5, fails=demand == 20)}, [stage("9", 0, level, 1)] * 6, demand, 10
    )


# Eq. 6 of the paper stocks this many standard deviations above the mean.
SAFETY = float(norm.ppf(50 / 51.5))

# DU is demand uncertainty and SU is supply uncertainty. In study 1 both are at a level of 0.1.
COSTS = {
    "1 DU": (study_1(UNROUNDED | {"sd": 20 * 0.1 / 0.398942}), 420 * 0.1),
    "1 SU": (study_1(20, FAILING | {"fail_prob": 0.5 * 0.1 / 0.9}), 800 * 0.1),
    "2 DU": (study_2(ROUNDED, 30), 32.820),
    "2 SU": (study_2(20, 60, failing="2"), 252.211),
    "2 SU, batches": (study_2(20, 340, 40, failing="2"), 54.729),
    "2 SU, retailer fails": (study_2(20, 60, failing="1"), 477.636),
    "2 SU, retailer fails, batches": (study_2(20, 340, 40, failing="1"), 398.303),
    "3 DU, local, eq. 6": (local(UNROUNDED, 20 + SAFETY * 5), 51.289),
    "3 DU, central, eq. 6": (central(UNROUNDED, 60 + SAFETY * 5 * 3**0.5), 29.611),
    "3 DU, local": (local(ROUNDED, 30), 51.490),
    "3 DU, central": (central(ROUNDED, 77), 29.694),
    "3 SU, local": (local(20, 40), 780.955),
    "3 SU, local, as worded": (local(20, 40, warehouse_time=1), 635.455),
    "3 SU, central": (central(20, 180), 793.705),
    "4 DU, upstream": (study_4(ROUNDED, upstream=31), 12.231),
    "4 DU, downstream": (study_4(ROUNDED, downstream=29), 21.677),
    "4 SU, upstream": (study_4(20, upstream=20, fails=True), 181.818),
    "4 SU, downstream": (study_4(20, downstream=60, fails=True), 120.000),
    "5 DU, hubs": (hubs(ROUNDED, 320), 73.476),
    "5 DU, hubs, h = 2": (hubs(ROUNDED, 320, holding=2), 116.518),
    "5 DU, direct": (direct(ROUNDED, 110), 135.065),
    "5 SU, hubs": (hubs(20, 540), 705.182),
    "5 SU, direct": (direct(20, 150), 440.849),
    "8 DU, 8": (study_4(ROUNDED, 20, 8), 20.004),
    "8 DU, 10": (study_4(ROUNDED, 20, 10), 20.193),
    "8 DU, 12": (study_4(ROUNDED, 20, 12), 22.706),
}


def assert_value(document, agent, metric, expected, rounding):
    row = estimate(replicate(load(document)), agent, metric)
    assert_near(row, expected, rounding=rounding)
    assert row["se"] < 0.04 * expected  # or else any answer would pass


@pytest.mark.parametrize("case", COSTS)
def test_the_mean_cost(case):
    document, cost = COSTS[case]
    assert_value(document, "system", "cost", cost, 0.0005)


@pytest.mark.parametrize(("document", "sd"), [(local(20, 40), 1404.0), (central(20, 180), 2292.6)])
def test_the_spread_of_cost_in_study_3(document, sd):
    assert_value(document, "system", "cost_sd", sd, 0.05)


@pytest.mark.parametrize(("level", "share"), [(8, 0.13112), (10, 0.10631), (12, 0.09455)])
def test_the_share_of_periods_with_a_backorder_in_study_8(level, share):
    assert_value(study_4(ROUNDED, 20, level, fails=True), "1", "stockout_share", share, 5e-6)


@pytest.mark.parametrize(
    ("time", "mean"),
    [
        ({"kind": "poisson", "mean": 3}, 3),
        ({"kind": "gamma", "mean": 2.3, "sd": 4}, 2.3),
        ({"kind": "uniform", "low": 0, "high": 1}, 0.5),
    ],
)
def test_random_times_tie_up_stock_as_littles_law_says(time, mean):
    # The level is never used up, so it is on hand but for what is travelling or in process.
    retailer = stage(time=time, level=5000) | {"suppliers": {"2": {"lead_time": time}}}
    document = network({"2": stage()}, [retailer], 20, 0) | {"periods": 2000}
    assert_near(estimate(replicate(load(document)), "1", "on_hand"), 5000 - 20 * 2 * mean)
