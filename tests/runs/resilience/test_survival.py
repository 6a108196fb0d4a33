"""The time to survive, against the linear program of Simchi-Levi and others (2015)."""

import math

import numpy as np
import pytest
from scipy.optimize import linprog

from chains import level
from random_networks import quietly
from supplyshock.runs import stress

HORIZON = 40


def network(seed, *, is_tree):
    """Lost sales and zero times. In a tree, each part has one source, one user and no limit."""
    random = np.random.default_rng(seed)
    count, sellers = int(random.integers(5, 10)), int(random.integers(1, 3))
    stages = {f"s{at}": {"suppliers": {}} for at in range(count)}
    need = dict.fromkeys(stages, 0.0)
    for at, (name, stage) in enumerate(stages.items()):
        if at < sellers:
            need[name] = stage["demand"] = int(random.integers(3, 12))
            stage["shortage"] = "lost"
        users = random.permutation(at)[: 1 if is_tree else random.integers(1, 3)]
        for user in (f"s{each}" for each in users if at >= sellers):
            links = stages[user]["suppliers"]
            if links and not is_tree and random.random() < 0.5:
                links[name] = dict(next(iter(links.values())))  # a backup
            else:
                links[name] = {"item": name, "quantity": int(random.integers(1, 4))}
                need[name] += links[name]["quantity"] * need[user]
        stage |= level(float(random.uniform(0, 4) * (need[name] or 10)))
        if not is_tree and random.random() < 0.6:
            stage["capacity"] = float(need[name] * random.uniform(1, 1.5) or random.uniform(1, 9))
    return stages, {"reroute": bool(seed % 2), "allocation": ["fair", "oldest_first"][seed % 3 > 0]}


def planned_survival(stages, closed):
    """The longest t for which a central planner meets all demand, with the closed stock locked."""
    lanes = [(source, name) for name, stage in stages.items() for source in stage["suppliers"]]
    column = {key: at for at, key in enumerate(["t", *stages, *lanes])}
    rows, limits = [], []

    def at_most(terms, limit):
        rows.append([terms.get(key, 0) for key in column])
        limits.append(limit)

    for name, stage in stages.items():
        sent = {lane: 1 for lane in lanes if lane[0] == name}
        stock = stage["policy"]["level"] * (name != closed)
        at_most({**sent, "t": stage.get("demand", 0), name: -1}, stock)
        if name == closed or "capacity" in stage:
            at_most({name: 1, "t": -stage.get("capacity", 0) * (name != closed)}, 0)
        for link in stage["suppliers"].values():
            sources = (s for s, other in stage["suppliers"].items() if other == link)
            at_most({name: link["quantity"], **{(s, name): -1 for s in sources}}, 0)
    at_most({"t": 1}, HORIZON)
    return math.floor(1e-7 - linprog(-np.eye(len(column))[0], rows, limits).fun)


def survivals(seed, *, is_tree):
    """Ours and the planner's, for each stage."""
    stages, keys = network(seed, is_tree=is_tree)
    firms = {name: stage for name, stage in stages.items() if "demand" in stage}
    suppliers = {name: stage for name, stage in stages.items() if name not in firms}
    document = {"world": "network", "periods": HORIZON, "suppliers": suppliers, "firms": firms}
    test = stress(quietly(document | keys), 3)
    assert test.baseline["demand_satisfied"] == pytest.approx(1)
    ours = test.stages["time_to_survive"].fillna(HORIZON).to_numpy(int)
    return ours, np.array([planned_survival(stages, name) for name in test.stages["agent"]])


@pytest.mark.parametrize("seed", range(15))
def test_no_chain_survives_longer_than_with_perfect_planning(seed):
    ours, planned = survivals(seed, is_tree=False)
    assert (ours <= planned).all()


@pytest.mark.parametrize("seed", range(8))
def test_the_two_agree_where_there_is_nothing_to_plan(seed):
    np.testing.assert_array_equal(*survivals(seed, is_tree=True))
