"""Users' own agent classes."""

import math

import mesa
import pandas as pd
import pytest

from supplyshock.agents import Firm, Supplier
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
