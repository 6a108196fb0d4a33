"""What holds in every market."""

import numpy as np
import pandas as pd
from hypothesis import given, strategies as st

from supplyshock.runs import replicate, sample_path
from supplyshock.worlds import load
from support import assert_engines_agree

SUPPLIERS = ["mill", "Farm", "St. Louis", "東京"]
FIRMS = ["baker", "Grocer", "café", "1"]

seeds = st.integers(0, 2**63 - 1)
chances = st.sampled_from([0, 0.1, 0.37, 0.5, 0.9, 1])
prices = st.integers(1, 12)
stocks = st.sampled_from([0, 0.7, 12, 55.5, 400])
closures = st.fixed_dictionaries(
    {"kind": st.just("closure"), "reopen_prob": st.sampled_from([0.08, 0.15, 0.4, 1])},
    optional={"growth": st.sampled_from([0.003, 0.1]), "lasts": st.integers(1, 12)},
)
sites = st.fixed_dictionaries(
    {"fixed_cost": st.integers(0, 900), "unit_cost": st.integers(1, 3), "theta": chances}
)
suppliers = st.fixed_dictionaries(
    {"price": prices, "unit_cost": st.just(1), "disruption": closures | st.none()},
    optional={"relocation": sites, "volume": stocks},
)


@st.composite
def firms(draw, sources):
    breaks = sorted(draw(st.sets(st.integers(1, 60), max_size=3)))
    rows = st.lists(prices, min_size=len(breaks) + 1, max_size=len(breaks) + 1).map(sorted)
    return {
        "suppliers": draw(sources),
        "demand": draw(st.sampled_from([0.3, 8, 21.5, 300])),
        "price": draw(prices),
        "unit_cost": draw(prices),
        "raw_stock": draw(stocks),
        "finished_stock": draw(stocks),
        "switch_prob": draw(chances),
        "service_weight": draw(st.sampled_from([0, 0.005, 0.3])),
        "alternate_costs": draw(st.lists(rows, max_size=3)),
        "alternate_breaks": breaks,
    }


@st.composite
def markets(draw):
    names = SUPPLIERS[: draw(st.integers(1, 4))]
    sources = st.lists(st.sampled_from(names), unique=True, min_size=1)
    event = st.fixed_dictionaries({"disruption": closures, "hits": sources})
    return {
        "world": "market",
        "periods": draw(st.none() | st.integers(1, 20)),
        "theta_basis": draw(st.sampled_from(["demand", "baseline"])),
        "customers": draw(st.sampled_from(["binomial", "expected"])),
        "catch_up": draw(st.booleans()),
        "suppliers": {name: draw(suppliers) for name in names},
        "firms": {name: draw(firms(sources)) for name in FIRMS[: draw(st.integers(1, 4))]},
        "events": draw(st.dictionaries(st.sampled_from(["quake", "mill"]), event)),
    }


def reordered(value, key=None):
    if isinstance(value, dict):
        return {key: reordered(value[key], key) for key in reversed(value)}
    return value[::-1] if key in ("suppliers", "hits") else value


@given(markets(), seeds)
def test_the_engines_agree(document, seed):
    assert_engines_agree(load(document), seed, replications=3)


@given(markets(), seeds)
def test_a_firms_three_shares_of_demand_add_to_one(document, seed):
    rows = replicate(load(document), 30, seed=seed).replications
    rows = rows[rows["agent"].isin(FIRMS)]
    shares = rows[["demand_satisfied", "demand_lost", "demand_unmet"]]
    np.testing.assert_allclose(shares.sum(axis=1), 1, atol=1e-9)
    assert shares.min(axis=None) > -1e-12

    demand = rows["agent"].map({name: firm["demand"] for name, firm in document["firms"].items()})
    moved = (rows["demand_gained"] - rows["demand_lost"]) * demand.astype(float)
    np.testing.assert_allclose(moved.groupby(rows["replication"]).sum(), 0, atol=1e-9)


@given(markets(), seeds)
def test_reordering_the_file_changes_nothing(document, seed):
    first, second = (replicate(load(d), 10, seed=seed) for d in (document, reordered(document)))
    pd.testing.assert_frame_equal(first.replications, second.replications, check_exact=True)


def test_adding_agents_changes_no_other_agents_draws():
    # The newcomers come first by name and trade only with each other, so all else must stay.
    scenario = load("japan-2011", {"periods": 30})
    wider = scenario.with_values(
        {
            "suppliers.Aisin": {"disruption": {"kind": "closure", "reopen_prob": 0.1}},
            "firms.Audi": {"suppliers": ["Aisin"], "demand": 9},
            "events.flood": {
                "disruption": {"kind": "closure", "reopen_prob": 0.2},
                "hits": ["Aisin"],
            },
        }
    )
    before, after = (
        replicate(each, 200).replications.drop(columns="market_share") for each in (scenario, wider)
    )
    after = after[~after["agent"].isin(["Aisin", "Audi"])]
    assert after.to_csv(index=False) == before.to_csv(index=False)


def test_replications_and_seeds_are_independent():
    count, scenario = 10_000, load("japan-2011")
    first, second = (
        replicate(scenario, count, seed=seed)
        .replications.query("agent == 'Nissan'")["demand_satisfied"]
        .to_numpy()
        for seed in (0, 1)
    )
    pairs = [(first, np.roll(first, lag)) for lag in (1, 2, 3, 256)]
    pairs += [(first, np.roll(second, lag)) for lag in (-1, 0, 1)]
    # A correlation of independent samples has a standard error of 1/√n. Allow four.
    assert max(abs(np.corrcoef(*pair)[0, 1]) for pair in pairs) < 4 / count**0.5


def test_a_sample_path_is_the_replication_of_the_same_number():
    scenario = load("japan-2011")
    rows = replicate(scenario, 8, seed=5).replications.query("replication == 7").set_index("agent")
    path = sample_path(scenario, 5, replication=7)
    served = path.firms.query("agent == 'Nissan'")["served"]
    np.testing.assert_allclose(served.mean() / 8, rows.loc["Nissan", "demand_satisfied"])
