"""Users' own agent classes."""

import math

import mesa
import pandas as pd
import pytest

from supplyshock.agents import Attacker, Defender, Firm, Supplier
from supplyshock.runs import replicate, sample_path
from supplyshock.worlds import InputError, load
from support import estimate


@pytest.fixture(scope="module")
def japan():
    return load("japan-2011", {"suppliers.*.disruption.lasts": 12, "customers": "expected"})


def buying(answer):
    class Buyer(Firm):
        def choose_purchase(self, need, costs, breaks):
            return answer

    return Buyer


def test_a_model_is_a_mesa_model_with_a_graph_and_a_collector(japan):
    model = japan.model(seed=1)
    model.step()
    assert isinstance(model, mesa.Model)
    assert {agent.name for agent in model.agents} == set(model.graph) == set(japan.agents())
    assert set(model.graph.predecessors("Detroit")) == {"Renesas", "Merck"}
    firms = model.datacollector.get_agenttype_vars_dataframe(Firm)
    suppliers = model.datacollector.get_agenttype_vars_dataframe(Supplier)
    assert set(firms) >= {"market_share", "demand_satisfied", "backlog", "purchases"}
    assert set(firms) >= {"raw_stock", "finished_stock"}
    assert set(suppliers) >= {"theta", "planned_move"}


def test_a_firm_that_overrides_its_purchase_is_run_and_recorded(japan):
    class Loyal(Firm):
        def choose_purchase(self, need, costs, breaks):
            self.log("covers all demand", units=need)
            return need

    path = sample_path(japan, agents={"Nissan": Loyal})
    purchases = path.firms.pivot(index="period", columns="agent", values="purchases")
    assert list(purchases) == ["Detroit", "Nissan", "ToyotaHonda"]
    # Its raw stock of 24 covers three periods of 8.
    assert list(purchases["Nissan"][:6]) == [0, 0, 0, 8, 8, 8]
    logged = path.events.query("decision == 'covers all demand'").iloc[0]
    assert list(logged[["period", "agent", "units"]]) == [4, "Nissan", 8]

    result = replicate(japan, 2, agents={"Nissan": Loyal})
    assert estimate(result, "Nissan", "demand_satisfied")["mean"] == pytest.approx(1)


def test_a_supplier_that_overrides_its_plan_moves_when_it_says(japan):
    class Punctual(Supplier):
        def plan_move(self, backlog, reopen_prob, growth):
            return 4 - self.period

    merck = sample_path(japan, agents={"Merck": Punctual}).suppliers.query("agent == 'Merck'")
    assert list(merck["planned_move"][:4]) == [3, 2, 1, 0]
    assert list(merck["moved"]) == [False] * 3 + [True] * 9


def test_a_class_may_keep_state_and_call_the_rule_that_it_overrides(japan):
    class Counting(Firm):
        def __init__(self, model, name):
            super().__init__(model, name)
            self.asked = 0

        def choose_purchase(self, need, costs, breaks):
            self.asked += 1
            return super().choose_purchase(need, costs, breaks)

    classes = {"Nissan": Counting, "Detroit": Firm}
    pd.testing.assert_frame_equal(
        sample_path(japan, agents=classes).firms, sample_path(japan).firms
    )
    model = japan.model(agents=classes)
    for _ in range(5):
        model.step()
    assert [agent.asked for agent in model.agents if isinstance(agent, Counting)] == [2]


def test_a_class_that_draws_from_its_models_generator_is_repeatable(japan):
    class Erratic(Firm):
        def choose_purchase(self, need, costs, breaks):
            return need * self.rng.random() * self.random.random()

    first, second = (replicate(japan, 3, agents={"Nissan": Erratic}) for _ in range(2))
    pd.testing.assert_frame_equal(first.replications, second.replications)
    assert first.replications.query("agent == 'Nissan'")["profit"].nunique() == 3


@pytest.mark.parametrize(("answer", "bought"), [(-5, 0), (1e9, 8), (math.inf, 8)])
def test_an_answer_is_held_to_what_is_possible(japan, answer, bought):
    firms = sample_path(japan, agents={"Nissan": buying(answer)}).firms
    assert firms.query("agent == 'Nissan' and period == 4")["purchases"].item() == bought


@pytest.mark.parametrize("answer", [None, math.nan, "all"])
def test_an_answer_that_is_no_number_names_the_method_and_the_period(japan, answer):
    with pytest.raises(TypeError, match=r"Buyer.choose_purchase gave .* 'Nissan' in period 4"):
        sample_path(japan, agents={"Nissan": buying(answer)})


@pytest.mark.parametrize(
    ("agents", "engine", "message"),
    [
        ({"Nisan": Firm}, "auto", 'Did you mean "Nissan"'),
        ({"Merck": Firm}, "auto", "subclass of supplyshock.agents.Supplier"),
        ({"Nissan": "Firm"}, "auto", "subclass of supplyshock.agents.Firm"),
        ({"Nissan": Firm}, "fast", "cannot run your own classes"),
    ],
)
def test_classes_that_do_not_fit_are_refused(japan, agents, engine, message):
    with pytest.raises(InputError, match=message):
        replicate(japan, 1, agents=agents, engine=engine)


SIEGE = {
    "world": "network",
    "periods": 6,
    "suppliers": {"fab": {}},
    "firms": {"store": {"suppliers": {"fab": {"quantity": 2}}, "demand": 10}},
    "defenders": {"blue": {"suppliers": ["fab"], "effort": 3, "value": 2}},
    "attackers": {
        "red": {
            "opponent": "blue",
            "effort": 1,
            "strike": {"every": 3, "duration": 1, "targets": ["fab", "store"], "choose": "busiest"},
        }
    },
}


def test_a_firm_that_overrides_its_order_gets_the_inputs_for_it():
    class Palletized(Firm):
        def choose_order(self, position, reorder_point, level):
            return 25 if position < 0 else -1

    path = sample_path(load(SIEGE, {"attackers": None}), agents={"store": Palletized})
    assert list(path.firms["on_hand"]) == [15, 5, 20, 10, 0, 15]
    assert list(path.flows.query("target == 'store'")["units"]) == [50, 50, 50]


def test_both_sides_of_a_contest_may_override_their_effort():
    class Rising(Defender):
        def choose_effort(self):
            return self.period

    class Tripling(Attacker):
        def choose_effort(self, opposed, contested):
            return 3 * opposed

    calm = load(SIEGE, {"attackers.red.strike": None})
    path = sample_path(calm, agents={"blue": Rising, "red": Tripling})
    assert list(path.attackers["effort"]) == [3, 6, 9, 12, 15, 18]
    assert list(path.defenders["contest_share"]) == [0.25] * 6


@pytest.mark.parametrize(("answer", "closed"), [(1, [3, 6]), (-1, []), (2, []), (math.inf, [])])
def test_an_attacker_strikes_the_target_that_it_names_if_there_is_one(answer, closed):
    class Fixated(Attacker):
        def choose_target(self, targets, chance):
            assert [target.name for target in targets] == ["fab", "store"]
            return answer

    path = sample_path(load(SIEGE), agents={"red": Fixated})
    assert list(path.firms.query("closed")["period"]) == closed
    assert not path.suppliers["closed"].any()
