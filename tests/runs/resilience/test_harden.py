import os
import random
from itertools import product
from pathlib import Path

import pytest

from random_networks import quietly
from supplyshock.runs import harden, stress
from supplyshock.worlds import load
from supplyshock.worlds.base.stress import Shock
from support import command, command_json


def network(suppliers, firms):
    return quietly(
        {"world": "network", "periods": 40, "warmup": 12, "suppliers": suppliers, "firms": firms}
    )


def store(*suppliers, demand=10, **keys):
    return {"suppliers": list(suppliers), "demand": demand, "stockout_cost": 5, **keys}


def worst_loss(scenario, duration, stock):
    return worst_in(
        scenario.rules.stress(scenario), duration, scenario.rules.measures(scenario).opening(stock)
    )


def worst_in(model, duration, stock):
    run, closables = model.calm_run(stock), model.closables("stages")
    shocks = (Shock([(each, duration)]) for each in closables if each.group == "suppliers")
    return max(run.test(shock).impacts[0].loss for shock in shocks)


def exhaustive(scenario, duration, budget, steps):
    """The least worst loss over every way to spend the budget, or part of it, in equal steps."""
    model = scenario.rules.stress(scenario)
    measures = scenario.rules.measures(scenario)
    costs = {name: cost for name, cost in measures.holding_costs.items() if cost}
    best = float("inf")
    for parts in product(range(steps + 1), repeat=len(costs)):
        if sum(parts) <= steps:
            pairs = zip(costs.items(), parts, strict=True)
            stock = {n: budget * part / steps / h for (n, h), part in pairs}
            best = min(best, worst_in(model, duration, measures.opening(stock)))
    return best


def test_two_suppliers_that_tie_for_worst_get_stock_together():
    firms = {"f": store("a", holding_cost=1), "g": store("b", holding_cost=1)}
    result = harden(network({"a": {}, "b": {}}, firms), 6, 40)
    assert result.plan == pytest.approx({"f": 20, "g": 20}, rel=1e-3)
    # Without stock, 10 to 60 units wait. With 20 each, 10 to 40 wait and holding is saved.
    assert result.loss_before == 5 * 210
    assert result.loss_after == pytest.approx(5 * 100 - (10 + 5 * 20), rel=1e-3)


def test_one_dear_stock_downstream_covers_several_suppliers():
    suppliers = {name: {} for name in "abc"}
    suppliers |= {f"after {name}": {"suppliers": [name], "holding_cost": 0.6} for name in "abc"}
    firm = store(*(f"after {name}" for name in "abc"), holding_cost=1)
    result = harden(network(suppliers, {"f": firm}), 6, 30)
    assert result.plan == pytest.approx({"f": 30}, rel=1e-3)
    assert result.unstocked == ["a", "b", "c"]
    assert "no holding cost get no stock: a, b and c" in " ".join(result.findings())


def test_two_branches_that_only_help_together_are_both_stocked():
    # The source is slow to recover, so it is the worst, and one branch's stock alone is no use.
    branch = {"suppliers": ["source"], "holding_cost": 0.1}
    source = {"processing_time": 4, "policy": {"level": 80}}
    scenario = network({"source": source, "x": branch, "y": branch}, {"f": store("x", "y")})
    result = harden(scenario, 6, 2)
    assert result.plan == pytest.approx({"x": 10, "y": 10}, rel=1e-2)


def small_network(seed):
    rng = random.Random(seed)

    def stage(upstream):
        time = rng.choice([0, 1, 2])
        return {
            "suppliers": rng.sample(upstream, min(len(upstream), rng.randint(1, 2))),
            "processing_time": time,
            "policy": {"level": rng.choice([0, 10, 20]) * time + rng.choice([0, 15])},
        }

    suppliers = {}
    for name in "abcd"[: rng.randint(2, 4)]:
        suppliers[name] = stage(list(suppliers) if rng.random() < 0.6 else [])
    firms = {
        name: store(demand=rng.choice([5, 10]), shortage=rng.choice(["backorder", "lost"]))
        | stage(list(suppliers))
        for name in "fg"[: rng.randint(1, 2)]
    }
    for each in [*firms.values(), *rng.sample(list(suppliers.values()), 3 - len(firms))]:
        each["holding_cost"] = rng.choice([0.1, 0.3, 0.5])
    return network(suppliers, firms), rng.choice([3, 10, 25])


@pytest.mark.parametrize("seed", range(5))
def test_the_plan_is_within_2_percent_of_exhaustive_search(seed):
    scenario, budget = small_network(seed)
    result, best = harden(scenario, 6, budget, workers=1), exhaustive(scenario, 6, budget, 10)
    assert result.loss_after <= best + 0.02 * abs(best) + 1e-9
    assert result.cost <= budget * (1 + 1e-9)
    assert result.curve["loss"].diff().max() <= 1e-6


def test_no_budget_buys_nothing():
    result = harden(load("serial-chain"), 8, 0)
    assert (result.plan, result.cost, result.loss_after) == ({}, 0, result.loss_before)


def test_stock_is_added_to_levels_reorder_point_and_opening_stock_alike():
    scenario = load("contested-chain", {"suppliers.Steel Mill.initial_stock": 100})
    stock = {"Steel Mill": 7, "Alder Motors": 2.5, "Body Shop": 1}
    hardened = scenario.rules.measures(scenario).hardened(stock)
    mill = hardened.suppliers["Steel Mill"]
    assert (mill.policy.reorder_point, mill.policy.level, mill.initial_stock) == (137, 427, 107)
    assert hardened.firms["Alder Motors"].policy.levels == [62.5, 422.5]
    assert worst_loss(hardened, 8, {}) == pytest.approx(worst_loss(scenario, 8, stock))


@pytest.mark.parametrize("random_runs", [[], ["--replications", 2]])
def test_stress_and_run_accept_the_hardened_scenario(tmp_path, random_runs):
    options = ["--duration", 12, *random_runs]
    shorter = ["--set", "periods=40"]
    plan = command_json(
        "harden", "serial-chain", *options, *shorter, "--budget", 60, "--out", tmp_path
    )
    stages = command_json("stress", tmp_path / "hardened.toml", *options)["stages"]
    worst = max(row["loss"] for row in stages if row["group"] == "suppliers")
    assert worst == pytest.approx(plan["loss_after"])
    assert plan["loss_after"] < plan["loss_before"]
    assert command("run", tmp_path / "hardened.toml", "--json").exit_code == 0


@pytest.mark.skipif("WILLEMS_DIR" not in os.environ, reason="WILLEMS_DIR is not set")
def test_on_a_real_chain_it_beats_equal_periods_of_cover(tmp_path):
    command("convert", Path(os.environ["WILLEMS_DIR"], "03.xml"), "--out", tmp_path)
    scenario = load(tmp_path / "scenario.toml")
    model = scenario.rules.measures(scenario)
    equal = {name: 5 * demand for name, demand in model.mean_demands.items()}
    budget = sum(model.holding_costs[name] * units for name, units in equal.items())
    stages = stress(model.hardened(equal), 30).stages
    assert (
        harden(scenario, 30, budget).loss_after < stages.query("group == 'suppliers'")["loss"].max()
    )


@pytest.mark.parametrize("budget", [1e4, 1e9, 1e15])
def test_a_vast_budget_buys_no_more_than_covers_the_closure(budget):
    result = harden(network({"a": {}}, {"f": store("a", holding_cost=1)}), 3, budget)
    # Three periods of demand are 30 units. Rounding blurs the saved holding cost in vast plans.
    assert 20 <= result.plan["f"] <= 30.1
    assert ("A loss below 0" in " ".join(result.findings())) == (result.loss_after < 0)
