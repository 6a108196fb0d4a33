"""The network world against a naive simulator, on random graphs without chance."""

import random

import numpy as np
import pandas as pd
import pytest

from naive_network import Network
from supplyshock.runs import sample_path
from supplyshock.worlds import load
from supplyshock.worlds.base.engines import make_engine

# Random stages may be idle or short of capacity, and their series repeat.
pytestmark = pytest.mark.filterwarnings("ignore::supplyshock.worlds.InputWarning")

PERIODS = 30
COSTS = ["holding_cost", "stockout_cost", "order_cost", "response_cost"]


def some_of(rng, share, **keys):
    return {key: value for key, value in keys.items() if rng.random() < share}


def series(rng, values):
    return {"kind": "series", "values": rng.choices(values, k=rng.randint(2, 7))}


def random_time(rng):
    return rng.choice([1, 1, 2, 4, 0.5, 2.3, series(rng, [0, 1, 1.75, 5])])


def random_outages(rng):
    starts = rng.choices(range(1, PERIODS), k=rng.randint(1, 3))
    return {"kind": "scripted", "down": [[first, first + rng.randint(0, 6)] for first in starts]}


def random_links(rng, upstream, backup):
    quantities = {item: rng.choice([1, 1, 2, 0.4]) for item in (None, "frame", "wheel")}
    links = {}
    for name in rng.sample(upstream, min(len(upstream), rng.choice([0, 1, 1, 2, 2, 3, 4]))):
        link = some_of(
            rng,
            0.4,
            item=rng.choice(["frame", "frame", "wheel"]),
            rank=rng.randint(1, 3),
            lead_time=random_time(rng),
            premium=rng.choice([0.5, 3]),
        )
        shared = backup or "item" in link
        links[name] = link | {"quantity": quantities[link.get("item") if shared else "wheel"]}
    return links


def random_stage(rng, upstream):
    level, backup = rng.choice([0, 6, 15, 42.5, 90]), rng.random() < 0.4
    batches = {"kind": "s_S", "reorder_point": level - rng.choice([0, 5, 25]), "level": level}
    return {
        "suppliers": random_links(rng, upstream, backup),
        "sourcing": "backup" if backup else "all",
        "policy": batches if rng.random() < 0.3 else {"kind": "base_stock", "level": level},
        **{cost: rng.randint(1, 9) for cost in COSTS[:3]},
        **some_of(rng, 0.2, initial_stock=rng.choice([0, 10, 120])),
        **some_of(
            rng,
            0.5,
            processing_time=random_time(rng),
            capacity=rng.choice([0, 6, 6, 11.5, 11.5, 20, 20, 45]),
            disruption=random_outages(rng),
        ),
    }


def random_sales(rng):
    return {
        "demand": rng.choice([5, series(rng, [0, 2, 4.5, 7, 18])]),
        "shortage": rng.choice(["backorder", "backorder", "lost"]),
    }


def any_graph(rng, names):
    for at, name in enumerate(names[: rng.randint(1, len(names))]):
        yield (
            name,
            random_stage(rng, names[:at]) | (random_sales(rng) if rng.random() < 0.3 else {}),
        )


def crowded_graph(rng, names):
    """Buyers in one tier that compete for room, which happens seldom in any other graph."""
    for at, name in enumerate(names[:4]):
        yield name, random_stage(rng, names[:at][:1]) | {"capacity": rng.choice([4, 7.5, 12])}
    for name in names[4:]:
        sources = rng.sample(names[1:4], rng.randint(1, 3))
        links = {source: {"premium": rng.randint(0, 3)} for source in sources}
        yield name, random_stage(rng, []) | {"suppliers": links, "sourcing": "backup"}


def random_network(seed):
    rng = random.Random(seed)
    names = rng.sample("abcdefgh", 8)  # Names say nothing of the order of stages.
    stages = dict((any_graph if seed % 4 else crowded_graph)(rng, names))
    supplying = {name for stage in stages.values() for name in stage["suppliers"]}
    groups = {"suppliers": {}, "firms": {}}
    for name, stage in stages.items():
        stage |= {} if name in supplying else random_sales(rng)
        groups["firms" if "demand" in stage else "suppliers"][name] = stage
    storm = {"disruption": random_outages(rng), "hits": rng.choices(list(stages), k=2)}
    return {
        "world": "network",
        "periods": PERIODS,
        "warmup": rng.choice([0, 4]),
        "allocation": rng.choice(["oldest_first", "priority", "proportional"]),
        "events": some_of(rng, 0.3, storm=storm),
        **groups,
    }


def naive_rows(document):
    rows = pd.DataFrame(Network(document).run()).set_index(["period", "agent"]).astype(float)
    return rows.assign(cost=rows[COSTS].sum(axis=1))


def metrics_of(rows):
    system = rows.groupby("period").sum()
    metrics = {("system", name): system[name].mean() for name in ("cost", *COSTS, "demand")}
    metrics["system", "cost_sd"] = system["cost"].std()
    if system["demand"].any():
        metrics["system", "demand_satisfied"] = rows["outside_on_time"].sum() / rows["demand"].sum()
    for name, mean in rows.groupby("agent").mean().iterrows():
        metrics[name, "on_hand"], metrics[name, "backlog"] = mean["on_hand"], mean["backlog"]
        metrics[name, "stockout_share"] = mean["short"]
        if mean["asked"] > 1e-6:
            metrics[name, "demand_satisfied"] = mean["on_time"] / mean["asked"]
    return metrics


def assert_same_metrics(document):
    scenario, expected = load(document), metrics_of(naive_rows(document))
    (values,) = make_engine(scenario, "fast").replicate(0, range(1))
    found = dict(zip(scenario.rules.metrics(scenario), values, strict=False))
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=1e-6), document


def assert_same_periods(document):
    path, expected = sample_path(load(document)), naive_rows(document)
    stages = pd.concat(path.tables[group] for group in ("suppliers", "firms") if document[group])
    stages = stages.set_index(["period", "agent"]).sort_index()
    stocks = ["on_hand", "backlog"]
    pd.testing.assert_frame_equal(stages[stocks], expected[stocks], atol=1e-6, rtol=1e-9)
    costs = expected["cost"].groupby("period").sum()
    np.testing.assert_allclose(path.system["cost"], costs, atol=1e-6)


@pytest.mark.parametrize("seed", range(150))
def test_the_fast_engine_gives_the_same_metrics(seed):
    assert_same_metrics(random_network(seed))


@pytest.mark.parametrize("seed", range(150, 200))
def test_a_sample_path_has_the_same_stocks_and_costs_in_every_period(seed):
    assert_same_periods(random_network(seed))
