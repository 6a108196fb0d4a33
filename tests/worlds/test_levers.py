"""What each world lets a person do to an asset, checked on what then happens."""

import pytest

from supplyshock.runs import quick_path, replicate
from supplyshock.worlds import load
from supplyshock.worlds.base.levers import Asset

CHIPS, FAB, LANE = (
    Asset("agent", ("chips",)),
    Asset("site", ("Fab",)),
    Asset("lane", ("Fab", "shop")),
)


@pytest.fixture
def chain():
    return load(
        {
            "world": "network",
            "periods": 20,
            "suppliers": {"chips": {"site": "Fab", "holding_cost": 2, "unit_cost": 5}},
            "firms": {"shop": {"demand": 10, "suppliers": ["chips"], "safety_stock": 0}},
        }
    )


def pulled(scenario, lever, **dials):
    return scenario.with_values(lever.pull(**{d.key: d.value for d in lever.dials} | dials).values)


def broken(scenario, asset=CHIPS, **dials):
    return pulled(scenario, scenario.rules.outage(scenario, asset), start=3, duration=4, **dials)


def mended(scenario, label, asset=CHIPS, **dials):
    (lever,) = (each for each in scenario.rules.remedies(scenario, asset) if each.label == label)
    return pulled(scenario, lever, **dials)


def backlogs(scenario):
    return list(quick_path(scenario).system["backlog"][2:6])


def mean(scenario, agent, metric, count=2):
    summary = replicate(scenario, count, workers=1).summary
    return summary.set_index(["agent", "metric"]).loc[(agent, metric), "mean"]


@pytest.mark.parametrize("asset", [CHIPS, FAB, LANE], ids=str)
def test_a_stage_a_site_or_a_lane_fails_when_and_as_badly_as_asked(chain, asset):
    assert backlogs(broken(chain, asset)) == [10, 20, 30, 40]
    assert backlogs(broken(chain, asset, severity=0.3)) == pytest.approx([3, 6, 9, 12])


@pytest.mark.parametrize("asset", [CHIPS, FAB, LANE], ids=str)
def test_stock_at_the_buyers_lasts_as_long_as_asked_and_is_paid_for(chain, asset):
    once = mended(chain, "Stock at its buyers", asset, cover=1)
    twice = mended(once, "Stock at its buyers", asset, cover=2)
    assert backlogs(broken(twice)) == [0, 0, 0, 10]
    assert mean(twice, "system", "holding_cost") == pytest.approx(3 * 10 * 2)


def test_finished_stock_adds_to_a_stated_or_a_derived_level(chain):
    assert backlogs(
        broken(mended(chain, "Finished stock", Asset("agent", ("shop",)), cover=2))
    ) == [*(0, 0, 10, 20)]
    assert mean(mended(chain, "Finished stock", cover=2), "chips", "on_hand") == pytest.approx(20)


def test_a_second_source_stands_in_up_to_its_capacity_and_idles_otherwise(chain):
    dual = mended(chain, "A second source", capacity=0.6, premium=0.2)
    assert backlogs(broken(dual)) == pytest.approx([4, 8, 12, 16])
    assert mean(dual, "system", "cost") == 0


def test_a_market_closes_a_supplier_for_as_long_as_asked():
    market = load("japan-2011", {"suppliers.Merck.relocation": None})
    assert market.rules.outage(market, Asset("agent", ("Nissan",))) is None
    closed = pulled(market, market.rules.outage(market, Asset("agent", ("Merck",))), duration=7)
    assert quick_path(closed, periods=9).suppliers.query("agent == 'Merck'")["closed"].sum() == 7


def test_a_threat_can_be_made_to_last_longer():
    scenario = load("advisory-two-suppliers")
    lever = scenario.rules.outage(scenario, Asset("agent", ("overseas",)))
    before, after = (
        each.suppliers["overseas"].disruption.matrices()
        for each in (scenario, pulled(scenario, lever, often=3, long=2))
    )
    assert after.mean_outages() == pytest.approx(2 * before.mean_outages())
    assert 1 - after.transitions.sum(axis=1) == pytest.approx([3 * 0.0007, 3 * 0.007])


def test_a_cycle_can_be_made_to_last_longer():
    scenario = load("xu-2015")
    worse = pulled(scenario, scenario.rules.outage(scenario, Asset("agent", ("main",))), often=2)
    assert [spell.expectation() for spell in worse.spells()] == [3, 10]


def test_outages_do_not_change_the_levels_that_a_copy_takes_over():
    keys = {"firms.shop.min_order": 35, "firms.shop.suppliers": {"chips": {"lead_time": 2}}}
    document = {"world": "network", "suppliers": {"chips": {}}, "firms": {"shop": {"demand": 10}}}
    whole = load(document, keys | {"firms.shop.safety_stock": 5})
    shared = broken(whole)
    assert backlogs(shared) == backlogs(load(shared.document()))
    assert shared.calm_facts() is whole.calm_facts()
    assert shared.with_values({"firms.shop.min_order": 5}).calm_facts() is not whole.calm_facts()


def test_a_quiet_network_has_no_outage_but_those_that_a_policy_watches():
    scenario = load("contested-chain")
    quiet = scenario.with_values(scenario.rules.quiet(scenario))
    assert [each.disruption.kind for each in quiet.disruptions()] == ["threat"]
    assert "struck" not in quick_path(quiet).suppliers
