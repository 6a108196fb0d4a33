"""Long-run values in the studies of Snyder and Shen (2006).

Expected values are exact for the model as we read it, and are derived here: from the Markov chain
of outages, or by convolving the rounded normal demand. Where they differ from the published ones,
the reproduction page says why. A test allows four standard errors.
"""

import pytest
from scipy.stats import norm

from exact_network import DEMAND, FAIL, IDLE, ONE, REPAIR, WORK, cost, cost_moments, excess, total
from supplyshock.runs import replicate
from supplyshock.worlds import load
from support import assert_near, estimate

UNROUNDED = {"kind": "normal", "mean": 20, "sd": 5}
ROUNDED = UNROUNDED | {"round": True}
FAILING = {"kind": "markov", "fail_prob": FAIL, "repair_prob": REPAIR}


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

# The newsvendor's cost at that level is (h + p) φ(z) for each unit of standard deviation.
COST_OF_SD = 51.5 * float(norm.pdf(SAFETY))


def demand_of(count):
    return total(*[DEMAND] * count)


def batches(outstanding, idle=(1,)):
    """(40, 340) orders every 15 periods, and its position is 340, 320, ... 60 in turn."""
    levels = range(60, 341, 20)
    return (250 + sum(cost(outstanding, level, 0.1, 100, 20, idle) for level in levels)) / 15


def two_stocks(level):
    """20 units upstream meet a period's demand, and the retailer's stock what they leave unmet."""
    return cost(DEMAND, 20, 1, 0) + cost(excess(DEMAND, 20), level, 2, 50)


# DU is demand uncertainty and SU is supply uncertainty. In study 1 both are at a level of 0.1:
# the expected shortage and surplus are each 20 × 0.1 units, or the idle periods average 2 × 0.1.
COSTS = {
    "1 DU": (study_1(UNROUNDED | {"sd": 20 * 0.1 / float(norm.pdf(0))}), (1 + 20) * 20 * 0.1),
    "1 SU": (study_1(20, FAILING | {"fail_prob": 0.5 * 0.1 / 0.9}), 20 * 20 * 2 * 0.1),
    "2 DU": (study_2(ROUNDED, 30), cost(DEMAND, 30, 2.85, 100)),
    "2 SU": (study_2(20, 60, failing="2"), cost(total(IDLE, WORK), 60, 2.85, 100, 20)),
    "2 SU, batches": (study_2(20, 340, 40, failing="2"), batches(total(IDLE, WORK))),
    "2 SU, retailer fails": (study_2(20, 60, failing="1"), cost(ONE, 60, 2.85, 100, 20, IDLE)),
    "2 SU, retailer fails, batches": (study_2(20, 340, 40, failing="1"), batches(ONE, IDLE)),
    "3 DU, local, eq. 6": (local(UNROUNDED, 20 + SAFETY * 5), 3 * 5 * COST_OF_SD),
    "3 DU, central, eq. 6": (central(UNROUNDED, 60 + SAFETY * 5 * 3**0.5), 3**0.5 * 5 * COST_OF_SD),
    "3 DU, local": (local(ROUNDED, 30), 3 * cost(DEMAND, 30, 1.5, 50)),
    "3 DU, central": (central(ROUNDED, 77), cost(demand_of(3), 77, 1.5, 50)),
    "3 SU, local": (local(20, 40), 3 * cost(WORK, 40, 1.5, 50, 20, IDLE)),
    "3 SU, local, as worded": (local(20, 40, 1), 3 * cost(ONE, 40, 1.5, 50, 20, IDLE)),
    "3 SU, central": (central(20, 180), cost(WORK, 180, 1.5, 50, 60, IDLE)),
    "4 DU, upstream": (study_4(ROUNDED, upstream=31), cost(DEMAND, 31, 1, 50)),
    "4 DU, downstream": (study_4(ROUNDED, downstream=29), cost(DEMAND, 29, 2, 50)),
    "4 SU, upstream": (study_4(20, upstream=20, fails=True), cost(IDLE, 0, 0, 50, 20)),
    "4 SU, downstream": (study_4(20, 0, 60, fails=True), cost(total(IDLE, ONE), 60, 2, 50, 20)),
    "5 DU, hubs": (hubs(ROUNDED, 320), 2 * cost(demand_of(3 * 5), 320, 1, 10)),
    "5 DU, hubs, h = 2": (hubs(ROUNDED, 320, holding=2), 2 * cost(demand_of(3 * 5), 320, 2, 10)),
    "5 DU, direct": (direct(ROUNDED, 110), 6 * cost(demand_of(5), 110, 1, 10)),
    "5 SU, hubs": (hubs(20, 540), 2 * cost(total(IDLE, *[WORK] * 5), 540, 1, 10, 60, IDLE)),
    "5 SU, direct": (direct(20, 150), 6 * cost(total(IDLE, *[WORK] * 5), 150, 1, 10, 20)),
    **{f"8 DU, {level}": (study_4(ROUNDED, 20, level), two_stocks(level)) for level in (8, 10, 12)},
}
# Three retailers fail independently, and one warehouse fails for all three.
VARIANCES = [
    (local(20, 40), 3 * cost_moments(WORK, 40, 1.5, 50, 20, IDLE)[1]),
    (central(20, 180), cost_moments(WORK, 180, 1.5, 50, 60, IDLE)[1]),
]


def share_short(level):
    """The retailer awaits what upstream stock left unmet, and the demand of each idle period."""
    awaited = (total(excess(DEMAND, 20), *[DEMAND] * periods) for periods in range(len(IDLE)))
    return sum(chance * each[level + 1 :].sum() for chance, each in zip(IDLE, awaited, strict=True))


def assert_value(document, agent, metric, expected):
    row = estimate(replicate(load(document)), agent, metric)
    assert_near(row, expected)
    assert row["se"] < 0.04 * expected  # or else any answer would pass


@pytest.mark.parametrize("case", COSTS)
def test_the_mean_cost(case):
    document, expected = COSTS[case]
    assert_value(document, "system", "cost", expected)


@pytest.mark.parametrize(("document", "variance"), VARIANCES)
def test_the_spread_of_cost_in_study_3(document, variance):
    assert_value(document, "system", "cost_sd", variance**0.5)


@pytest.mark.parametrize("level", [8, 10, 12])
def test_the_share_of_periods_with_a_backorder_in_study_8(level):
    assert_value(study_4(ROUNDED, 20, level, fails=True), "1", "stockout_share", share_short(level))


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
