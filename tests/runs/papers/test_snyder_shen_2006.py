"""The study of Snyder and Shen, at its reduced size, where only the base cases are the paper's."""

import numpy as np
import pytest

from supplyshock.runs.papers.snyder_shen_2006 import comparisons, levels, networks
from supplyshock.runs.papers.snyder_shen_2006.simulation import Sampler
from supplyshock.runs.papers.study import StudyScale
from support import reduced_rows, with_verdict

# Each lies 2 or 3 of the paper's standard errors from the exact value.
NEAR_THE_LINE = {
    "Table 1, SU, one for one",
    "Table 1, SU, reorder point",
    "Table 3, DU, downstream",
    "Table 3, SU, downstream",
    "§8.1.1, fall in backorders at 12",
}


@pytest.fixture(scope="module")
def rows():
    return reduced_rows("snyder-shen-2006")


@pytest.fixture(scope="module")
def base_cases(rows):
    base = ("Table", "Figure", "Remark 1,", "§7.2.1", "§8.1.1")
    return {
        item: row
        for item, row in rows.items()
        if item.startswith(base) and item not in NEAR_THE_LINE
    }


def test_only_the_spreads_the_hubs_under_su_and_the_falling_stock_are_not_reproduced(base_cases):
    missed = with_verdict(base_cases, "not_reproduced")
    assert missed == {
        "Figure 2b, holding under SU",
        "Table 2, SU, centralized SD",
        "Table 2, SU, decentralized SD",
        "Table 4, SU, hub and spoke",
        "Table 4, SU, hub and spoke level",
    }
    assert all(base_cases[item].cause for item in missed)


def test_three_tables_and_the_backorder_rate_need_another_reading(base_cases):
    assert with_verdict(base_cases, "other_reading") == {
        "Table 1, SU, batches",
        "Table 2, SU, decentralized",
        "Table 2, SU, decentralized level",
        "Table 4, DU, hub and spoke",
        "§8.1.1, backorder rate at 8",
        "§8.1.1, backorder rate at 10",
        "§8.1.1, fall in backorders at 10",
    }


def test_batches_win_far_more_often_than_published(rows):
    for item in ("§5.1.2, batches are cheaper", "§5.1.2, the difference is significant"):
        assert not rows[item].agrees


def test_it_ends_in_the_papers_eight_conclusions(rows):
    summary = [f"Table 5, study {number}" for number in range(1, 9)]
    assert list(rows)[-8:] == summary
    assert set(summary) <= with_verdict(rows, "reproduced")


def test_the_formulas_give_the_levels_of_section_5_1_1():
    assert levels.batch_policy(0.1, 100, 250) == (31, 349, pytest.approx(32.8, abs=0.1))
    assert levels.matching_holding(32.8, 100) == pytest.approx(2.85, abs=0.01)
    assert round(levels.newsvendor_level(2.85, 100)) == 30
    assert levels.outage_level(2.85, 100, networks.SU) == 60


@pytest.mark.parametrize(
    "network",
    [
        networks.ordering(networks.SU, 340, 40, retailer_fails=False),
        networks.serial(networks.SU._replace(sd=5), upstream=25, downstream=8),
    ],
)
def test_a_run_priced_again_costs_what_a_run_at_those_prices_does(network):
    run = Sampler(2, StudyScale())
    prices = {"firms.*.holding_cost": 3, "firms.*.stockout_cost": 7, "suppliers.*.holding_cost": 2}
    assert run(network).priced(3, 7, 2) == pytest.approx(run(network, prices).cost)


def test_a_saving_has_our_paired_error_and_the_papers_unpaired_one():
    before = np.array([90.0, 110.0])
    row = comparisons.saving_row("item", "50%", [(before / 2, before)])
    # The ratio is exactly a half in each trial. Apart, both costs vary by √200 / 100, so over ten
    # trials the ratio varies by ½·√(2 · 0.02 / 10).
    assert (row.computed, row.se) == pytest.approx((50, 0))
    assert row.published_se == pytest.approx(50 * (2 * 0.02 / 10) ** 0.5)
