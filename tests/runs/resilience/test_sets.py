"""The worst sets of closures, against trying each set as an event."""

from itertools import combinations

import pytest

from chains import level
from random_networks import company_network, quietly
from supplyshock.runs import stress
from supplyshock.runs.resilience import sets
from supplyshock.worlds.network.stress import baseline, reach


def brute_force(scenario, duration, size):
    names = {f"set {at}": each for at, each in enumerate(combinations(scenario.stages(), size))}
    events = {name: {"hits": list(hits)} for name, hits in names.items()}
    rows = stress(quietly(scenario, {"events": events}), duration, events=True).stages
    return {frozenset(names[row.agent]): row.loss for row in rows.itertuples()}


def losses(test):
    return {frozenset(row.agents): row.loss for row in test.sets.itertuples()}


def shops(count, sources):
    """Shops that each have some sources of their own. The last loses most."""
    firms = {
        f"shop {at}": {
            "suppliers": [f"source {at}{letter}" for letter in "abc"[:sources]],
            "sourcing": "backup",
            "demand": 10,
            "stockout_cost": 1 + at,
            **level(10),
        }
        for at in range(count)
    }
    suppliers = {name: {} for firm in firms.values() for name in firm["suppliers"]}
    return {"world": "network", "periods": 12, "suppliers": suppliers, "firms": firms}


@pytest.mark.parametrize("seed", range(6))
def test_pairs_equal_brute_force(seed):
    scenario = quietly(company_network(seed, calm=True), {"periods": 16})
    test = stress(scenario, 4, close="stages", together=2, rank="loss")
    assert test.sets_are_exact
    assert losses(test) == pytest.approx(brute_force(scenario, 4, 2), abs=1e-6)


def test_pairs_that_touch_no_common_stage_are_added_up_and_still_exact(monkeypatch):
    document = shops(5, 2)
    document["firms"]["shop 0"]["review_period"] = 3
    document["firms"]["shop 1"]["policy"] = {"kind": "s_S", "reorder_point": 5, "level": 40}
    document["firms"]["shop 2"]["suppliers"].append("source 3b")
    expected, shocks, run = brute_force(quietly(document), 4, 2), [], baseline.Baseline.test

    def counted(self, shock, *arguments, **options):
        shocks.append(len(shock.closed))
        return run(self, shock, *arguments, **options)

    monkeypatch.setattr(baseline, "_FEWEST_TO_CUT", 1)
    monkeypatch.setattr(reach, "_FIRST_SIZE", 1)
    monkeypatch.setattr(baseline.Baseline, "test", counted)
    assert losses(stress(quietly(document), 4, together=2)) == pytest.approx(expected)
    assert 0 < shocks.count(2) < len(expected) / 3


def test_two_sources_that_are_harmless_alone_are_named():
    test = stress(quietly(shops(1, 2)), 4, together=2)
    row = next(row for row in test.sets.itertuples() if row.agents == ["source 0a", "source 0b"])
    assert (row.loss, row.excess, row.late_units) == (10 + 20 + 30, 60, 30)
    assert "source 0a and source 0b each spare customers alone" in " ".join(test.findings())


@pytest.mark.parametrize("size", [2, 3])
def test_a_search_finds_the_sources_of_one_part_and_says_that_it_is_one(size, monkeypatch):
    monkeypatch.setattr(sets, "MOST_SETS", 30)
    test = stress(quietly(shops(4, size)), 4, together=size)
    found = losses(test)
    assert found[frozenset(f"source 3{letter}" for letter in "abc"[:size])] == 4 * 60
    assert test.sets["loss"][0] == 100 * sum(range(5 - size, 5))  # the dearest shops themselves
    assert not test.sets_are_exact
    assert "only a search" in " ".join(test.findings())
