"""What a user's class is asked, what it knows, and what stays its own."""

import re
from pathlib import Path

import numpy as np
import pytest

import supplyshock
from chains import chain, level, metrics, shipped, trail
from random_networks import company_network, quietly
from supplyshock.agents import Firm, Supplier
from supplyshock.runs import replicate, sweep
from supplyshock.worlds import InputError, InputWarning, load
from supplyshock.worlds.base.engines import make_engine


def two_sources(**spare):
    links = {"main": {"item": "chip"}, "spare": {"item": "chip", **spare}}
    return chain({"main": {}, "spare": {}}, 4, {"firms.shop.suppliers": links})


def two_shops():
    """A mill that makes 12 a period, for two shops that each sell 10."""
    rival = {"firms.other": {"demand": 10, "suppliers": ["mill"]}}
    document = chain({"mill": {"capacity": 12}}, 3, {"firms.shop.suppliers": ["mill"]}).document()
    return quietly(document | {"firms": document["firms"] | {"other": rival["firms.other"]}})


def test_a_stage_steps_after_its_customers_have_ordered_and_before_it_does():
    calls = []

    class Noting(Supplier):
        def step(self):
            calls.append((self.period, "step", self.demand, self.item))

        def choose_order(self, position, reorder_point, level):
            calls.append((self.period, "order", self.demand, self.item))
            return super().choose_order(position, reorder_point, level)

    suppliers = {"mill": {"suppliers": ["farm", "well"]}, "farm": {}, "well": {}}
    metrics(chain(suppliers, 1, {"firms.shop.suppliers": ["mill"]}).with_agents({"mill": Noting}))
    assert calls == [(1, "step", 10, ""), (1, "order", 10, "farm"), (1, "order", 10, "well")]


@pytest.mark.parametrize("example", ["japan-2011", "advisory-two-suppliers", "xu-2015"])
def test_every_agent_of_a_papers_world_steps_once_a_period(example):
    scenario = load(example)

    def step(self):
        self.periods = [*getattr(self, "periods", []), self.period]

    kinds = {name: type(agent).__mro__[1] for name, agent in scenario.model().named.items()}
    model = scenario.model(agents={n: type("S", (k,), {"step": step}) for n, k in kinds.items()})
    first = model.period + 1
    model.run_for(2)
    assert all(agent.periods == [first, first + 1] for agent in model.agents)


class ToTheSpare(Firm):
    def choose_sources(self, units, sources):
        return {"spare": 0.3 * units, "main": 0.7 * units}


def test_a_buyer_chooses_its_sources():
    scenario = two_sources().with_agents({"shop": ToTheSpare})
    assert (shipped(scenario, "main"), shipped(scenario, "spare")) == ([7] * 4, [3] * 4)


def test_lots_and_activation_times_bind_its_choice():
    scenario = two_sources(min_order=5, activation_time=2).with_agents({"shop": ToTheSpare})
    assert shipped(scenario, "spare")[:3] == [0, 0, 5]


def test_a_seller_rations_its_customers():
    seen = []

    class Partial(Supplier):
        def allocate(self, stock, claims):
            seen.append({claim.name: (claim.units, claim.usual, claim.age) for claim in claims})
            return [claim.units if claim.name == "shop" else stock - 10 for claim in claims]

    assert trail(two_shops().with_agents({"mill": Partial}), "backlog", "other") == [8, 16, 24]
    # The usual rule would have filled the 8 old units first, and then gone by name.
    assert seen[1] == {"other": (18, 12, 1), "shop": (10, 0, 0)}


def test_an_answer_of_the_wrong_length_names_the_sources():
    class Short(Firm):
        def choose_sources(self, units, sources):
            return [units]

    with pytest.raises(TypeError, match=r"number for each of \['main', 'spare'\]"):
        metrics(two_sources().with_agents({"shop": Short}))


class AsUsual:
    def choose_sources(self, units, sources):
        return super().choose_sources(units, sources)

    def allocate(self, stock, claims):
        return super().allocate(stock, claims)


class AsTold:
    """Ships what the usual rule is said to, and a trifle less so as not to be taken for it."""

    def allocate(self, stock, claims):
        return [claim.usual * (1 - 1e-15) for claim in claims]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("rule", "tolerance"), [(AsUsual, 0), (AsTold, 1e-6)])
def test_the_usual_answers_are_the_built_in_rules(seed, rule, tolerance):
    usual = quietly(company_network(seed))
    kinds = {"suppliers": Supplier, "firms": Firm}
    classes = {n: type("C", (rule, kind), {}) for g, kind in kinds.items() for n in usual.agents(g)}
    mine, theirs = (
        make_engine(each, "mesa").replicate(seed, range(1))
        for each in (usual.with_agents(classes), usual)
    )
    np.testing.assert_allclose(mine, theirs, rtol=tolerance, atol=tolerance)


def test_its_own_attributes_leave_the_books_alone():
    class Tallying(Firm):
        def __init__(self, model, name):
            super().__init__(model, name)
            self.opening_level = self.level
            self.total_cost, self.level, self.lot_size = 0, "high", 24

        def choose_order(self, position, reorder_point, level):
            self.total_cost += 1000
            self.order = getattr(self, "order", 0) + 1
            return super().choose_order(position, reorder_point, level)

    usual = chain(periods=5, holding_cost=1, **level(30))
    scenario = usual.with_agents({"shop": Tallying})
    assert metrics(scenario) == pytest.approx(metrics(usual), nan_ok=True)
    model = scenario.model()
    model.run_model()
    (shop,) = model.agents
    assert (shop.opening_level, shop.level, shop.total_cost, shop.order) == (30, "high", 5000, 5)


def test_setting_a_level_while_running_works_and_is_named():
    class Raising(Firm):
        def choose_order(self, position, reorder_point, level):
            self.level = self.reorder_point = 50
            return super().choose_order(position, reorder_point, level)

    with pytest.warns(InputWarning, match=r"Raising\.\w+: is one of the simulator's numbers"):
        assert trail(chain(periods=2, **level(30)).with_agents({"shop": Raising}), "on_hand") == [
            30,
            50,
        ]


def test_a_near_miss_is_warned_of():
    class Slip(Firm):
        def choose_orders(self, position, reorder_point, level):
            return 0

    with pytest.warns(InputWarning, match='Slip.choose_orders.*Did you mean "choose_order"'):
        result = replicate(chain(), 1, agents={"shop": Slip})
    assert "choose_orders" in result.warnings[0]


def test_a_step_that_the_class_calls_itself_is_not_called_again():
    class Stepping(Firm):
        steps = 0

        def step(self):
            self.steps += 1

        def choose_order(self, position, reorder_point, level):
            self.step()
            return self.steps

    with pytest.warns(InputWarning, match="helper of your own"):
        scenario = chain(periods=3, demand=0).with_agents({"shop": Stepping})
    assert trail(scenario, "on_hand") == [1, 3, 6]


def test_a_name_beats_a_pattern_which_covers_only_its_own_kind():
    scenario = two_shops().with_agents({"shop": ToTheSpare, "*": Firm})
    assert scenario.agent_classes == {"shop": ToTheSpare, "other": Firm}


def test_a_class_that_its_world_never_asks_is_warned_of():
    class Orderer(Firm):
        def choose_order(self, position, reorder_point, level):
            return 0

    with pytest.warns(InputWarning, match="never asked in the market world.*choose_purchase"):
        load("japan-2011").with_agents({"Nissan": Orderer})


@pytest.mark.parametrize("name", ["Nissan", "*", "Nissan.agent"])
def test_a_field_without_a_type_is_explained(name):
    class Capped(Firm):
        ceiling = 5.0

    scenario = load("japan-2011").with_agents({"Nissan": Capped})
    with pytest.raises(InputError, match=r"Write it as `ceiling: float = 5\.0`"):
        sweep(scenario, {f"firms.{name}.ceiling": [3, 4]}, 2)


@pytest.mark.parametrize(
    ("world", "example"),
    [
        ("network", "contested-chain"),
        ("market", "japan-2011"),
        ("advisory", "advisory-two-suppliers"),
        ("contest", "xu-2015"),
    ],
)
def test_an_agent_lists_the_numbers_that_the_guide_gives_it(world, example):
    guide = (Path(__file__).parents[2] / "docs/guides/custom-agents.md").read_text("utf-8")
    scenario, rows = load(example), re.findall(rf"^\| {world} \| `(\w+)` \|(.*)", guide, re.M)
    assert rows
    for kind, numbers in rows:
        name, own = next(iter(scenario.agents(f"{kind.lower()}s"))), getattr(supplyshock, kind)
        agent = scenario.model(agents={name: type("Own", (own,), {})}).named[name]
        assert set(re.findall(r"`(\w+)`", numbers)) <= set(dir(agent))
