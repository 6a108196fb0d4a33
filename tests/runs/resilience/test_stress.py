import pandas as pd
import pytest

from random_networks import quietly, random_network
from supplyshock.runs import load_results, sample_path, stress
from supplyshock.worlds import InputError, load
from support import command, command_json

CHAIN = {
    "world": "network",
    "periods": 40,
    "warmup": 10,
    "suppliers": {"plant": {}},
    "firms": {
        "store": {
            "suppliers": ["plant"],
            "demand": 10,
            "holding_cost": 1,
            "stockout_cost": 5,
            "policy": {"level": 30},
        }
    },
}


def closing(agent, duration, values=None, **options):
    stages = stress(load(CHAIN, values), duration, **options).stages
    row = stages.set_index("agent").loc[agent]
    fields = ("time_to_survive", "time_to_recover", "loss", "late_units")
    return tuple(None if pd.isna(row[field]) else row[field] for field in fields)


def test_a_closure_that_outlasts_the_stock():
    # The store's net stock goes 20, 10, 0, -10, -20 and back to 30.
    saved, backlog = 10 + 20 + 30 + 30 + 30, 10 + 20
    assert closing("plant", 5) == (3, 0, 5 * backlog - saved, 20)


def test_a_closure_that_the_stock_covers_only_saves_holding_cost():
    assert closing("plant", 2) == (3, 0, -(10 + 20), 0)


def test_orders_that_queue_during_a_closure_prolong_the_shortage():
    # They start on reopening and take 2 periods: 20, 10, 0, -10, -20, -20, -20, 30.
    values = {"suppliers.plant.processing_time": 2, "firms.store.policy.level": 50}
    assert closing("plant", 5, values) == (3, 2, 5 * 70 - (10 + 20 + 5 * 30), 40)


def test_harm_that_comes_after_the_closure_counts():
    # Goods in transit feed the store for 6 periods: the same shortage, 6 periods later.
    values = {"firms.store.suppliers.plant.lead_time": 6, "firms.store.policy.level": 90}
    assert closing("plant", 5, values) == (3, 6, 30, 20)


def test_a_closed_firm_cannot_use_its_own_stock():
    assert closing("store", 3) == (0, 0, 5 * (10 + 20 + 30), 30)


def test_lost_sales_cost_once():
    assert closing("plant", 5, {"firms.store.shortage": "lost"}) == (3, 0, 5 * 20 - 120, 20)


def test_times_beyond_the_horizon_are_undefined():
    assert closing("plant", 5, {"firms.store.policy.level": 400})[:2] == (None, 0)
    test = stress(load(CHAIN, {"suppliers.plant.capacity": 10}), 5)
    assert test.stages.set_index("agent")["time_to_recover"].isna()["plant"]
    assert "does not fall back into step" in " ".join(test.findings())


def test_the_calm_run_has_mean_demand_and_no_other_outage():
    values = {
        "firms.store.demand": {"kind": "poisson", "mean": 10},
        "firms.store.disruption": {"kind": "markov", "fail_prob": 0.5, "repair_prob": 0.5},
        "attackers.red": {"strike": {"every": 2, "duration": 1, "targets": ["*"]}},
    }
    assert closing("plant", 5, values) == closing("plant", 5)


def test_an_event_closes_all_its_stages_together():
    values = {
        "suppliers.spare": {},
        "firms.store.suppliers": ["plant", "spare"],
        "firms.store.sourcing": "backup",
        "events.flood": {
            "hits": ["plant", "spare"],
            "disruption": {"kind": "scripted", "down": [9]},
        },
    }
    assert closing("plant", 5, values) == (None, 0, 0, 0)
    assert closing("flood", 5, values, events=True) == closing("plant", 5)


def test_a_supplier_that_moves_at_once_is_never_missed():
    site = {"price": 9, "relocation": {"fixed_cost": 4, "unit_cost": 1}}
    assert closing("plant", 5, {"suppliers.plant": site}) == (None, 0, 4 + 5 * 10, 0)


def harm(scenario, name=None, length=0, believed=1, replication=0):
    """A whole run's cost, and what each seller's customers go without in each period."""
    if name:
        closure = {"kind": "closure", "lasts": length, "reopen_prob": 1 / believed}
        scenario = scenario.with_values({"events.test": {"disruption": closure, "hits": [name]}})
    model = scenario.model(replication=replication)
    model.recording, net, cost, waiting = False, model.net, 0, []
    model.run_until(0)
    while model.running:
        model.step()
        cost += model.system.cost
        sellers = (net.stages[at] for at in net.roles.sellers)
        waiting.append([net.links[each.first_link].book.units + each.lost for each in sellers])
    return cost, pd.DataFrame(waiting)


@pytest.mark.parametrize("seed", range(12))
def test_branching_and_stopping_early_equal_whole_runs(seed):
    scenario = quietly(random_network(seed, calm=True), {"periods": 20})
    cost, waiting = harm(scenario)

    def harmed(name, length):
        worse = harm(scenario, name, length, 4)[1] > waiting + 1e-7
        return worse.index[worse.any(axis=1)] + 1

    for row in stress(scenario, 4, start=1).stages.to_dict("records")[::2]:
        name = row["agent"]
        assert row["loss"] == pytest.approx(harm(scenario, name, 4, 4)[0] - cost, abs=1e-6)
        last = max(harmed(name, 4), default=0)
        assert row["time_to_recover"] == (None if last == 20 else max(0, last - 4))
        survives = next((length - 1 for length in range(1, 21) if len(harmed(name, length))), None)
        assert row["time_to_survive"] == survives


@pytest.mark.parametrize("seed", range(6))
def test_random_losses_are_means_of_paired_whole_runs(seed):
    scenario = quietly(random_network(seed), {"periods": 60})
    for row in stress(scenario, 4, start=1, replications=2).stages.to_dict("records")[::3]:
        losses = [
            harm(scenario, row["agent"], 4, 4, number)[0] - harm(scenario, replication=number)[0]
            for number in range(2)
        ]
        assert row["loss"] == pytest.approx(sum(losses) / 2, abs=1e-6)
        assert row["se"] == pytest.approx(abs(losses[0] - losses[1]) / 2, abs=1e-6)


def test_the_command_ranks_worst_first_and_writes_a_report(tmp_path):
    stages = command_json("stress", "contested-chain", "--duration", 8, "--out", tmp_path)["stages"]
    losses = [row["loss"] for row in stages]
    assert losses == sorted(losses, reverse=True)
    assert len(stages) == len(sample_path(load("contested-chain")).graph) - 1  # but the attacker
    assert load_results(tmp_path).summary["loss"].tolist() == losses
    assert stages[0]["agent"] in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["stress", "japan-2011", "--duration", 3], 'world = "network"'),
        (["harden", "japan-2011", "--duration", 3, "--budget", 1], 'world = "network"'),
        (["stress", "serial-chain", "--duration", 366], "from 1 to the scenario's 365 periods"),
        (["stress", "serial-chain", "--duration", 3, "--events"], "Add an [events.NAME] table"),
        (["harden", "serial-chain", "--duration", 3, "--budget", "nan"], "budget: is nan"),
    ],
)
def test_what_cannot_be_tested_is_refused(arguments, expected):
    result = command(*arguments, "--json")
    assert result.exit_code == 2
    assert expected in result.stderr


def test_a_count_of_runs_is_whole_but_may_come_as_a_float():
    scenario = load("serial-chain", {"periods": 20})
    as_float, as_int = (stress(scenario, 4, replications=count).stages for count in (2.0, 2))
    assert as_float.equals(as_int)
    with pytest.raises(InputError, match=r"replications: is 2\.5"):
        stress(scenario, 4, replications=2.5)


@pytest.mark.parametrize(("demand", "stockout_cost", "is_advised"), [(10, 0, True), (0, 5, False)])
def test_a_stockout_cost_is_advised_only_if_shortages_are_free(demand, stockout_cost, is_advised):
    firm = {"demand": demand, "stockout_cost": stockout_cost}
    result = stress(load({"world": "network", "periods": 9, "firms": {"store": firm}}), 3)
    assert ("stockout_cost" in " ".join(result.findings())) == is_advised
