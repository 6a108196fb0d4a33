"""A market's bookkeeping, on cases that are small enough to work by hand."""

import pytest

from supplyshock.runs import replicate, sample_path
from supplyshock.worlds import load
from support import assert_near, estimate, refusal

MARKET = {
    "world": "market",
    "customers": "expected",
    "suppliers": {"mill": {"disruption": {"kind": "closure", "lasts": 3}}},
    "firms": {
        "baker": {
            "suppliers": ["mill"],
            "demand": 10,
            "price": 5,
            "unit_cost": 2,
            "raw_stock": 12,
            "finished_stock": 2,
            "switch_prob": 0.5,
            "alternate_costs": [[4, 9]],
            "alternate_breaks": [2],
        },
        "grocer": {"suppliers": [], "demand": 20, "price": 3, "finished_stock": 5},
    },
}


def history(path, agent, variable):
    rows = path.firms if agent in path.scenario.firms else path.suppliers
    return list(rows.loc[rows["agent"] == agent, variable])


def means(scenario):
    return replicate(scenario, 1).summary.set_index(["agent", "metric"])["mean"]


def test_a_firm_uses_raw_stock_then_purchases_then_finished_stock():
    # Period 2: 2 raw, 2 bought and 2 finished leave 4 waiting, of whom 2 go to the grocer.
    # Period 3: 12 are wanted and 2 bought. Of 5 switchers, 3 find the grocer's last stock.
    path = sample_path(load(MARKET))
    assert history(path, "baker", "raw_stock") == [2, 0, 0]
    assert history(path, "baker", "purchases") == [0, 2, 2]
    assert history(path, "baker", "finished_stock") == [2, 0, 0]
    assert history(path, "baker", "backlog") == [0, 2, 7]
    assert history(path, "baker", "demand_satisfied") == [1, 0.6, 0.2]
    assert history(path, "baker", "market_share") == pytest.approx([10 / 30, 6 / 28, 2 / 25])
    assert history(path, "grocer", "finished_stock") == [5, 3, 0]


def test_metrics_are_ratios_over_the_whole_disaster():
    result = means(load(MARKET))
    assert dict(result["baker"]) == pytest.approx(
        {
            "demand_satisfied": 18 / 30,
            "demand_lost": 5 / 30,
            "demand_unmet": 7 / 30,
            "demand_gained": 0,
            "market_share": 18 / 83,
            "profit": 18 * 5 - 14 * 2 - 4 * 4,
        }
    )
    assert result["grocer", "demand_gained"] == pytest.approx(5 / 60)
    assert result["grocer", "profit"] == pytest.approx(65 * 3)


@pytest.mark.parametrize(
    ("values", "thetas"),
    [
        ({"theta_basis": "demand"}, [0.5, 0, 2 / 10, 2 / 12]),
        ({"theta_basis": "baseline"}, [0.5, 0, 2 / 10, 2 / 10]),
        ({"theta_basis": "baseline", "suppliers.mill.volume": 1}, [0.5, 0, 1, 1]),
    ],
)
def test_theta_is_the_share_that_was_bought_elsewhere(values, thetas):
    scenario = load(MARKET, values)
    seen = [*history(sample_path(scenario), "mill", "theta"), means(scenario)["mill", "theta"]]
    assert seen == pytest.approx(thetas)


@pytest.mark.parametrize(("catch_up", "backlogs"), [(False, [7, 7]), (True, [0, 0])])
def test_a_backlog_is_worked_off_only_with_catch_up(catch_up, backlogs):
    path = sample_path(load(MARKET, {"periods": 5, "catch_up": catch_up}))
    assert history(path, "baker", "backlog")[3:] == backlogs


def test_a_supplier_that_moves_produces_at_once_and_does_not_shorten_the_run():
    site = {"fixed_cost": 0, "unit_cost": 0}
    scenario = load(MARKET, {"suppliers.mill.price": 1, "suppliers.mill.relocation": site})
    path = sample_path(scenario)
    assert history(path, "mill", "moved") == [True] * 3
    assert history(path, "baker", "raw_stock") == [12] * 3
    assert means(scenario)["mill", "moved"] == 1


def test_switchers_and_rivals_are_matched_in_proportion():
    # 5 and 15 switchers meet stocks of 2 and 6: two fifths of each are served.
    short = {"suppliers": ["mill"], "switch_prob": 0.5}
    firms = {
        "a": short | {"demand": 10},
        "b": short | {"demand": 30},
        "c": {"suppliers": [], "demand": 1, "finished_stock": 2},
        "d": {"suppliers": [], "demand": 99, "finished_stock": 6},
    }
    first = sample_path(load(MARKET | {"firms": firms, "periods": 1})).firms
    assert list(first["handed"]) == pytest.approx([2, 6, 0, 0])
    assert list(first["gained"]) == pytest.approx([0, 0, 2, 6])


@pytest.mark.parametrize(("demand", "lost"), [(10, 0.3), (10_000, 0.3), (0.6, 0.3), (0.4, 0)])
def test_switchers_are_binomial_in_the_rounded_shortfall_and_never_exceed_it(demand, lost):
    baker = {"suppliers": ["mill"], "demand": demand, "switch_prob": 0.3}
    values = {"periods": 1, "customers": "binomial", "firms.grocer.finished_stock": 1e6}
    result = replicate(load(MARKET, values | {"firms.baker": baker}), 5000)
    row = estimate(result, "baker", "demand_lost")
    assert_near(row, lost)
    assert row["se"] == pytest.approx((lost * 0.7 / max(1, demand) / 5000) ** 0.5, rel=0.05)


def test_a_shared_event_closes_suppliers_until_their_own_closures_end_too():
    flood = {"disruption": {"kind": "closure", "lasts": 2}, "hits": ["*"]}
    path = sample_path(load(MARKET, {"suppliers.farm": {}, "events.flood": flood}))
    assert history(path, "farm", "closed") == [True, True, False]
    assert history(path, "mill", "closed") == [True, True, True]


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("suppliers.mill.disruption.start", 2, 'must be a "closure" that starts in period 1'),
        ("suppliers.mill.disruption", {"kind": "scripted", "down": [1]}, 'world = "network"'),
        ("suppliers.mill.disruption", {"kind": "closure", "reopen_prob": 1e-9}, "set periods"),
        ("firms.baker.suppliers", ["mill", "mill"], "List each one once"),
        ("firms.baker.alternate_costs", [[9, 4]], "alternate_costs.1: must not fall"),
        ("firms.baker.alternate_costs", [[4]], "has 1 costs for 1 alternate_breaks"),
        ("firms.baker.demand", 0, "demand: is 0. Give a number above 0"),
    ],
)
def test_what_a_market_cannot_play_is_refused(path, value, message):
    assert message in refusal(MARKET, {path: value})
