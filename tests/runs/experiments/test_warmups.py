"""An experiment with an automatic warm-up uses the longest of its scenarios'."""

import pytest

from supplyshock import compare, load, load_results, optimize, save, sensitivity, sweep

pytestmark = pytest.mark.filterwarnings("ignore::supplyshock.InputWarning")

MILL, SHOP = "suppliers.mill.processing_time", "firms.shop.processing_time"
COST = "system.cost"


def chain(values=None):
    outages = {"kind": "markov", "fail_prob": 0.1, "repair_prob": 0.4}
    shop = {"suppliers": ["mill"], "demand": 5, "stockout_cost": 3, "processing_time": 1}
    document = {"world": "network", "periods": 30, "warmup": "auto", "replications": 5}
    document |= {"suppliers": {"mill": {"disruption": outages}}, "firms": {"shop": shop}}
    return load(document, values)


@pytest.mark.parametrize(
    ("experiment", "slowest"),
    [
        (lambda scenario: sweep(scenario, {MILL: [9, 2]}), {MILL: 9}),
        (lambda scenario: compare(scenario, vary={MILL: [9, 2]}), {MILL: 9}),
        (lambda scenario: sensitivity(scenario, {MILL: (0, 9), SHOP: (0, 4)}, COST), {MILL: 9}),
        (
            lambda scenario: optimize(scenario, {MILL: [9, 2], SHOP: [0, 4]}, minimize=COST),
            {MILL: 9, SHOP: 4},
        ),
    ],
    ids=["sweep", "compare", "sensitivity", "optimize"],
)
def test_all_use_the_longest_and_the_stored_scenario_states_it(experiment, slowest, tmp_path):
    longest = chain(slowest).warmup
    assert longest > chain().warmup
    found, stated = experiment(chain()), experiment(chain({"warmup": longest}))
    assert found.tables()["summary.csv"].equals(stated.tables()["summary.csv"])
    assert load_results(save(found, tmp_path)).scenario.warmup == longest


def test_compared_files_share_the_longest_only_if_one_is_automatic():
    slow, stated = chain({MILL: 9}), chain({"warmup": 3})
    assert {each.warmup for each in compare([stated, slow]).scenarios.values()} == {slow.warmup}
    apart = compare([stated, chain({"warmup": 7})])
    assert [each.warmup for each in apart.scenarios.values()] == [3, 7]


def test_a_warm_up_that_is_varied_is_kept():
    varied = compare(chain(), vary={"warmup": [0, 50]})
    assert [each.warmup for each in varied.scenarios.values()] == [chain().warmup, 0, 50]
