"""The sentences of a run, and the bands around its sample path."""

import numpy as np
import pandas as pd
import pytest

from supplyshock.core.formatting import Quantity
from supplyshock.runs import replicate, run, sample_path
from supplyshock.runs.experiments import bands
from supplyshock.runs.findings import bad_tail
from supplyshock.worlds import load


def market(*stocks):
    """Firms with a demand of 10, and some stock against a closure of 4 periods."""
    firms = {
        name: {"suppliers": ["fab"], "demand": 10, "finished_stock": stock}
        for name, stock in zip("ABC", stocks, strict=False)
    }
    closure = {"kind": "closure", "reopen_prob": 0.5, "lasts": 4}
    return load({"world": "market", "suppliers": {"fab": {"disruption": closure}}, "firms": firms})


@pytest.mark.parametrize(
    ("stocks", "told"),
    [
        ([10], "averages 25.0% for A."),
        ([20, 10], "averages 25.0% for B, and 50.0% for A."),
        ([20, 40, 10], "among firms ranges from 25.0% for C to 100.0% for B."),
        ([20, 20, 20], "averages 50.0% for each of the 3 firms."),
    ],
)
def test_the_first_finding_names_the_worst_off_firm(stocks, told):
    first, *others = replicate(market(*stocks), 30).findings()
    assert first == f"Over 30 disasters, demand satisfied {told}"
    assert not any("rivals" in each or "worst 5%" in each for each in others)


def test_findings_need_neither_many_replications_nor_kept_ones():
    assert "interval" in replicate(load("japan-2011"), 1).findings()[-1]
    kept, dropped = (replicate(load("japan-2011"), 100, keep=k).findings() for k in (True, False))
    assert dropped == [each for each in kept if "worst 5%" not in each] != kept


def test_the_bad_tail_is_at_the_end_that_is_worse():
    values = np.arange(1.0, 101)
    assert bad_tail(values, Quantity("profit", better="higher")) == 5
    assert bad_tail(values, Quantity("cost", better="lower")) == 96
    assert bad_tail(values, Quantity("θ")) is None


def test_bands_summarise_the_sample_paths_of_the_same_replications():
    scenario = load("japan-2011", {"periods": 14})
    found = run(scenario, replicate(scenario, 12, seed=3)).bands
    paths = [sample_path(scenario, 3, replication=number).firms for number in range(12)]
    firms = pd.concat(paths).set_index(["period", "agent"]).sort_index()
    for row in found[found["period"] % 3 == 0].to_dict("records"):
        values = firms.loc[(row["period"], row["agent"]), row["variable"]].to_numpy()
        assert row["mean"] == pytest.approx(np.nanmean(values))
        for name, share in bands.QUANTILES.items():
            assert row[name] == np.nanquantile(values, share, method="inverted_cdf")


def test_bands_keep_to_their_budget_and_to_the_worst_off(monkeypatch):
    monkeypatch.setattr(bands, "_MOST_VALUES", 100)
    monkeypatch.setattr(bands, "_MOST_SERIES", 2)
    scenario = market(20, 40, 10)
    found = run(scenario, replicate(scenario, 500)).bands
    assert set(found["agent"]) == {"C"}
    assert set(found["replications"]) == {20}
