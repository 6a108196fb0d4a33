import numpy as np
import pandas as pd
import pytest

from small_market import REOPEN, market, uptime
from supplyshock.core import limits
from supplyshock.runs import compare, replicate, sweep
from supplyshock.worlds import InputError, InputWarning, load
from support import estimate


def assert_covers(rows, exact):
    """95% of the intervals hold the exact value, within three standard errors of that share."""
    covered = ((rows["low"] <= exact) & (exact <= rows["high"])).mean()
    assert abs(covered - 0.95) < 3 * (0.95 * 0.05 / len(rows)) ** 0.5


def test_intervals_of_means_cover_the_exact_value():
    result = sweep(market(), {"seed": range(600)}, 100, metrics=["mill.demand_satisfied"])
    assert_covers(result.summary, uptime(0.2))


def test_intervals_of_paired_differences_cover_the_exact_value():
    pair = [market(), market({REOPEN: 0.3})]
    rows = pd.concat(compare(pair, 200, seed=seed).differences.head(1) for seed in range(200))
    assert_covers(rows, uptime(0.3) - uptime(0.2))


def test_engines_workers_and_keeping_leave_the_summary_alone():
    expected = replicate(market(), 37, workers=1).summary
    for options in ({"engine": "mesa"}, {"workers": 3}, {"keep": False}):
        found = replicate(market(), 37, **options).summary
        pd.testing.assert_frame_equal(found, expected, check_exact=True)


def test_the_table_of_replications_gives_the_summary():
    result = replicate(load("japan-2011"), 50)
    means = result.replications.groupby("agent").mean()
    expected = [means.loc[row.agent, row.metric] for row in result.summary.itertuples()]
    np.testing.assert_allclose(result.summary["mean"], expected)


def test_too_many_replications_are_summarised_and_not_kept(monkeypatch):
    monkeypatch.setattr(limits, "KEPT_VALUES", 100)
    result = replicate(market(), 50)
    assert list(result.tables()) == ["summary.csv"]
    with pytest.raises(InputError, match="were not kept"):
        _ = result.replications


@pytest.mark.parametrize(("margin", "allowed"), [("0.01", 0.01), ("2%", 0.02 * uptime(0.2))])
def test_a_precision_is_reached_without_much_waste(margin, allowed):
    result = replicate(market(), precision=f"mill.demand_satisfied={margin}")
    row = estimate(result, "mill", "demand_satisfied")
    assert 0.8 * allowed < row["high"] - row["mean"] < 1.02 * allowed
    assert result.summary.equals(replicate(market(), result.count).summary)


@pytest.mark.parametrize(
    ("most", "count", "why"), [(150, 150, "within 150"), (None, 10_000, "over")]
)
def test_a_precision_out_of_reach_stops_with_a_warning(most, count, why):
    with pytest.warns(InputWarning, match=f"not reached.*{why}"):
        assert replicate(market(), most, precision="shop.profit=1e-6").count == count


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"replications": 0}, "replications: is 0"),
        ({"replications": 10**9}, "from 1 to 100,000,000"),
        ({"workers": 0}, "workers: is 0"),
        ({"precision": "0.1"}, "Give a metric and a margin"),
        ({"precision": "shop.profit=-1"}, "margin above 0"),
        ({"precision": "shop.proft=1"}, 'Did you mean "profit"'),
        ({"precision": "shoop.profit=1"}, 'Did you mean "shop"'),
        ({"precision": "demand_satisfied=1"}, "names several"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        replicate(market(), **options)


def test_a_long_summary_shows_only_the_worst_hit_agents():
    firms = {
        f"firms.f{stock}": {"suppliers": ["mill"], "demand": 10, "raw_stock": stock}
        for stock in range(5, 65, 5)
    }
    scenario = market({"firms.shop": None} | firms)
    (shown,) = replicate(scenario, 50).display_tables()
    assert [name for name in shown.table["Agent"].unique() if name != "mill"][:2] == ["f5", "f10"]
    assert "f60" not in set(shown.table["Agent"])
    assert "rows are in summary.csv" in shown.note
