import pytest

from hardening_cases import exhaustive, mean_cost, network, small_network, store, worst_loss
from supplyshock.runs import harden, replicate, stress
from supplyshock.runs.execution.progress import watched
from supplyshock.worlds import InputError, load
from support import command_json

pytestmark = pytest.mark.filterwarnings("ignore::supplyshock.InputWarning")

MARKOV = {"kind": "markov", "fail_prob": 0.05, "repair_prob": 0.5}


def cars(chips, bodies, **keys):
    firm = {"demand": 100, "holding_cost": 50, "stockout_cost": 1000, **keys}
    links = {"chips": chips, "bodies": bodies}
    suppliers = {"chips": {"holding_cost": 0.01}, "bodies": {"holding_cost": 5}}
    return network(suppliers, {"cars": {**firm, "suppliers": links}})


def worst_supplier(scenario, *arguments, **flags):
    test = stress(scenario, *arguments, **flags)
    return test.stages.query("group == 'suppliers'")[test.measure].max()


def test_two_suppliers_that_tie_for_worst_get_stock_together():
    firms = {"f": store("a", holding_cost=1), "g": store("b", holding_cost=1)}
    result = harden(network({"a": {}, "b": {}}, firms), 6, 40)
    assert result.plan == pytest.approx({"f": 20, "g": 20}, rel=1e-3)
    # Without stock, 10 to 60 units wait. With 20 each, 10 to 40 wait and holding is saved.
    assert result.loss_before == 5 * 210
    assert result.loss_after == pytest.approx(5 * 100 - (10 + 5 * 20), rel=1e-3)
    assert result.break_even == pytest.approx(5 * (210 - 100) / 40, rel=1e-3)


def test_the_lower_bound_is_just_below_the_optimum():
    firms = {"f": store("a", holding_cost=0.01), "g": store("b", holding_cost=0.01)}
    result = harden(network({"a": {}, "b": {}}, firms), 6, 0.4)
    assert 0.99 * (5 * 100 - 1.1) < result.lower_bound <= (5 * 100 - 1.1) * (1 + 1e-9)


def test_one_dear_stock_downstream_covers_several_suppliers():
    suppliers = {name: {} for name in "abc"}
    suppliers |= {f"after {name}": {"suppliers": [name], "holding_cost": 0.6} for name in "abc"}
    firm = store(*(f"after {name}" for name in "abc"), holding_cost=1)
    result = harden(network(suppliers, {"f": firm}), 6, 30)
    assert result.plan == pytest.approx({"f": 30}, rel=1e-3)
    assert (result.unstocked, result.left_out) == (["a", "b", "c"], ["f"])
    assert "no holding cost get no stock: a, b and c" in " ".join(result.findings())


def test_two_branches_that_only_help_together_are_both_stocked():
    # The source is slow to recover, so it is the worst, and one branch's stock alone is no use.
    branch = {"suppliers": ["source"], "holding_cost": 0.1}
    source = {"processing_time": 4, "policy": {"level": 80}}
    scenario = network({"source": source, "x": branch, "y": branch}, {"f": store("x", "y")})
    assert harden(scenario, 6, 2).plan == pytest.approx({"x": 10, "y": 10}, rel=1e-2)


def test_cheap_parts_end_a_loss_that_finished_cars_only_dent():
    without = harden(cars({}, {}), 8, 4100)
    assert 1 - without.loss_after / without.loss_before == pytest.approx(0.19, abs=0.005)
    assert "--parts" in " ".join(without.findings())
    for result in (
        harden(cars({"holding_cost": 0.01}, {"holding_cost": 5}), 8, 4100),
        harden(cars({}, {}), 8, 4100, parts=True),
    ):
        rows = result.input_plan[["customer", "supplier", "units"]].to_numpy().tolist()
        assert rows == [["cars", "bodies", 800], ["cars", "chips", 800]]
        assert (result.plan, result.cost, result.stopped) == ({}, 4008, "nothing_late")
        assert result.loss_after <= 0
        assert stress(result.hardened, 8).baseline["cost"] == pytest.approx(4008)


@pytest.mark.parametrize(("seed", "rank"), [(1, "loss"), (7, "loss"), (8, "revenue")])
def test_the_plan_is_within_2_percent_of_exhaustive_search(seed, rank):
    scenario, budget = small_network(seed)
    result = harden(scenario, budget=budget, rank=rank, workers=1)
    best = exhaustive(scenario, budget, 4, worst_loss(rank=rank))
    assert result.loss_after <= best + 0.02 * result.loss_before
    assert (result.lower_bound or 0) <= best
    assert result.cost <= budget * (1 + 1e-9)
    assert result.curve["loss"].clip(lower=0).diff().max() <= 0
    assert worst_supplier(result.hardened, rank=rank) == pytest.approx(result.loss_after)


def test_the_mean_cost_is_within_2_percent_of_exhaustive_search():
    scenario, budget = small_network(1, disrupted=True)
    result = harden(scenario, budget=budget, objective="expected", replications=20, workers=1)
    best = exhaustive(scenario, budget, 4, mean_cost(range(20)))
    summary = replicate(result.hardened, 20).summary.set_index(["agent", "metric"])
    found = summary["mean"]["system", "cost"] + sum(result.chosen.values())
    assert found <= best + 0.02 * result.cost_before


def test_the_mean_cost_is_least_at_the_newsvendor_s_stock():
    # Down for 1, 2, 3... periods so far with chances 1/22, 1/44, 1/88... The best cover is the
    # least that passes the share 5 / 5.15 of periods (Tomlin 2006), which is two periods.
    scenario = network({"a": {"disruption": MARKOV}}, {"f": store("a", holding_cost=0.15)})
    result = harden(scenario.with_values({"periods": 400}), objective="expected")
    assert result.plan == pytest.approx({"f": 20}, abs=0.5)
    assert result.cost_before == pytest.approx(5 * 10 * 2 / 11, rel=0.1)
    assert result.cost_after < result.cost_before
    assert result.paired["change"].iloc[1] < result.paired["change"].iloc[0] < 0


def test_two_sources_that_are_harmless_alone_are_guarded_against_together():
    firm = store("a", "b", holding_cost=1, sourcing="backup")
    scenario = network({"a": {}, "b": {}, "c": {}}, {"f": firm})
    assert harden(scenario, 3, 100).cost == 0
    result = harden(scenario, 3, 100, together=2)
    assert result.plan == pytest.approx({"f": 30})
    assert result.losses["agent"][0] == "a + b"


def test_the_plan_holds_at_the_worst_start():
    firm = store("a", holding_cost=1, policy={"kind": "s_S", "reorder_point": 0, "level": 80})
    scenario = network({"a": {}}, {"f": firm})
    result = harden(scenario, 4, 1000)
    # At worst the closure comes as the last 10 units are sold, so three periods are left to cover.
    assert result.plan == {"f": 30}
    assert not stress(result.hardened, 4).stages.set_index("agent")["exposed"]["a"]


def test_two_options_that_only_help_together_are_both_taken():
    options = {n: {"cost": 2, "set": {f"suppliers.{n}.recovery_time": 1}} for n in "ab"}
    options["useless"] = {"cost": 0.5, "set": {"title": "New"}}
    suppliers = {name: {"recovery_time": 6} for name in "ab"}
    scenario = network(suppliers, {"f": store("a", "b", holding_cost=1)}, options=options)
    result = harden(scenario, budget=5)
    assert result.document()["options"] == ["a", "b"]
    assert list(result.hardened.options) == ["useless"]
    assert result.loss_after == pytest.approx(5 * 9 - 1, rel=1e-3)  # One unit is held too.


def test_no_budget_buys_nothing():
    result = harden(load("serial-chain", {"periods": 40}), 8, 0)
    assert (result.plan, result.cost, result.loss_after) == ({}, 0, result.loss_before)


@pytest.mark.parametrize("budget", [1e4, 1e15])
def test_a_vast_budget_buys_no_more_than_covers_the_closure(budget):
    result = harden(network({"a": {}}, {"f": store("a", holding_cost=1)}), 3, budget)
    assert (result.plan, result.stopped) == ({"f": 30}, "nothing_late")
    assert "to 0. No unit is late or lost any more" in " ".join(result.findings())


def test_it_stops_where_the_worst_closure_cannot_be_helped():
    # Nothing helps g, so f needs only the stock that brings its own loss down to that of g.
    firms = {"f": store("a", demand=20, holding_cost=1), "g": store("b")}
    result = harden(network({"a": {}, "b": {}}, firms), 2, 1000)
    assert (result.loss_after, result.stopped) == (pytest.approx(150, rel=1e-3), "cannot_help")
    assert result.plan == pytest.approx({"f": (300 - 150) / 12}, rel=0.02)


@pytest.mark.parametrize(("shortage", "periods"), [("backorder", None), ("lost", 6 * 30 / 30)])
def test_only_the_margin_on_lost_sales_pays_for_a_plan(shortage, periods):
    firm = store("a", holding_cost=1, price=10, unit_cost=4, shortage=shortage) | {
        "stockout_cost": 0
    }
    result = harden(network({"a": {}}, {"f": firm}), 3, 100)
    assert (result.rank, result.loss_before, result.break_even) == ("revenue", 300, periods)
    assert ("Give firms a stockout_cost" in " ".join(result.findings())) == (periods is None)


def test_stopped_early_it_gives_the_best_plan_so_far():
    scenario, looks = cars({"holding_cost": 0.01}, {"holding_cost": 5}), []

    def interrupt(_):
        looks.append(None)
        if len(looks) == 12:
            raise KeyboardInterrupt

    with watched(interrupt):
        interrupted = harden(scenario, 8, 3000)
    assert interrupted.stopped == "interrupted"
    assert interrupted.loss_after < interrupted.loss_before / 2
    assert worst_supplier(interrupted.hardened, 8) == interrupted.loss_after
    assert harden(scenario, 8, 3000, time_limit=0).stopped == "time_limit"
    cancelled = harden(scenario, 8, 3000, cancel=lambda: True)
    assert cancelled.findings()[0] == "The search was cancelled, so this is the best plan so far."


def test_stress_on_the_saved_scenario_gives_the_loss_in_random_runs(tmp_path):
    flags = ["--duration", 12, "--replications", 2]
    shorter = ["--set", "periods=40", "--set", "warmup=10"]
    plan = command_json(
        "harden", "serial-chain", *flags, *shorter, "--budget", 60, "--out", tmp_path
    )
    stages = command_json("stress", tmp_path / "hardened.toml", *flags)["stages"]
    worst = max(row["loss"] for row in stages if row["group"] == "suppliers")
    assert worst == pytest.approx(plan["loss_after"])
    assert plan["loss_after"] < plan["loss_before"]
    assert plan["baseline"]["demand_satisfied"] == 1
    assert "What to do: hold" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_loss_that_no_stock_lowers_ends_the_spending_though_customers_still_wait():
    # A closure of a costs 60 in premiums. That of b costs 150, or 60 with (150 - 60) / 12 units.
    links = {"a": {}, "spare": {"premium": 3}}
    firms = {"f": store(sourcing="backup") | {"suppliers": links}, "g": store("b", holding_cost=1)}
    result = harden(network({"a": {}, "spare": {}, "b": {}}, firms), 2, 1000)
    assert result.plan == pytest.approx({"g": 7.5}, rel=0.02)
    assert "The closure of a cannot be helped further" in " ".join(result.findings())


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({}, "budget: is missing"),
        ({"objective": "expectd"}, 'Did you mean "expected"'),
        ({"budget": 1, "time_limit": -1}, "time_limit: is -1"),
    ],
)
def test_bad_arguments_are_refused(flags, message):
    with pytest.raises(InputError, match=message):
        harden(load("serial-chain"), 3, **flags)
