import pytest

from small_market import REOPEN, STOCK, market, uptime
from supplyshock.runs import compare, replicate
from supplyshock.worlds import InputError
from support import assert_near


def difference(result, agent, metric):
    return result.differences.set_index(["agent", "metric"]).loc[(agent, metric)]


def test_pairing_gives_the_exact_difference_with_less_noise_than_either_mean():
    result = compare({"slow": market(), "quick": market({REOPEN: 0.25, "seed": 9})}, 2000)
    row = difference(result, "mill", "demand_satisfied")
    assert_near(row, uptime(0.25) - uptime(0.2))
    assert row["se"] < result.summary["se"][0] / 1.5
    assert (row["scenario"], row["clear"]) == ("quick", True)
    assert result.findings()[0].startswith("quick clearly raises mill's demand satisfied by")


def test_differences_are_those_of_separate_runs_replication_by_replication():
    pair = [market(), market({STOCK: 20})]
    first, second = (replicate(each, 40).replications["profit"].dropna() for each in pair)
    row = difference(compare(pair, 40), "shop", "profit")
    assert [row["mean"], row["se"]] == pytest.approx(
        [(second - first).mean(), (second - first).sem()]
    )


def test_a_scenario_does_not_differ_from_itself():
    result = compare([market(), market()], 20)
    assert not result.differences["clear"].any()
    assert result.findings()[0] == "scenario (2) gives the same numbers as scenario."


def test_only_metrics_that_both_have_are_compared():
    result = compare([market(), market(firm="kiosk")], 5)
    assert set(result.differences["agent"]) == {"mill"}
    assert set(result.summary["agent"]) == {"mill", "shop", "kiosk"}


def test_a_precision_is_that_of_the_difference():
    result = compare(market(), vary={REOPEN: [0.22]}, precision="mill.demand_satisfied=0.005")
    row = difference(result, "mill", "demand_satisfied")
    assert row["high"] - row["mean"] <= 0.005 < (result.summary["high"] - result.summary["mean"])[0]


def test_one_scenario_is_too_few():
    with pytest.raises(InputError, match="two scenarios or more"):
        compare([market()])


def test_one_replication_is_said_to_be_too_few():
    result = compare(market(), 1, vary={STOCK: [50]})
    assert not result.differences["clear"].any()
    assert result.findings()[-1].startswith("One replication gives no intervals")
