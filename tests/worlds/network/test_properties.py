"""What holds on any network, whatever is switched on."""

import math

import numpy as np
import pytest

from random_networks import company_network, quietly, random_network
from supplyshock.agents import Attacker, Firm, Supplier, compiled
from supplyshock.runs import sample_path
from supplyshock.worlds.base.engines import make_engine
from support import assert_engines_agree

SEEDS = range(60)


def any_network(seed):
    """Two in three have a company's keys."""
    return (company_network if seed % 3 else random_network)(seed)


def close(value):
    return pytest.approx(value, abs=1e-7)


def units_in(net, queue):
    """A queue's units, counted batch by batch."""
    units, slot = 0, queue.first
    while slot:
        assert net.batches[slot].units > 0
        units, slot = units + net.batches[slot].units, net.batches[slot].later
    assert queue.units == close(units)
    return units


def holdings(net):
    return (
        [stage.on_hand + units_in(net, stage.work) for stage in net.stages],
        [item.on_hand + units_in(net, item.transit) for item in net.items],
        [units_in(net, link.book) for link in net.links],
    )


def assert_conserved_in_every_period(model):
    net = model.net
    while model.running:
        made, held, owed = holdings(net)
        finished, inputs = ([each.on_hand for each in rows] for rows in (net.stages, net.items))
        model.step()
        now_made, now_held, now_owed = holdings(net)
        for at, stage in enumerate(net.stages):
            claims = range(stage.first_link, stage.last_link)
            shipped = sum(net.links[link].shipped for link in claims)
            kept = made[at] - stage.wrecked * finished[at]
            assert kept + stage.started == close(now_made[at] + shipped + stage.gained)
            assert stage.backlog == close(sum(now_owed[link] for link in claims))
            assert stage.on_hand >= 0
            assert 0 <= stage.started <= stage.capacity + 1e-9
            assert not stage.closed or shipped == stage.started == stage.gained == 0
        for at, item in enumerate(net.items):
            links = [index for index, link in enumerate(net.links) if link.item == at]
            if links:
                got = sum(net.links[link].shipped for link in links) + item.spot
                used = net.stages[item.stage].started * item.quantity
                used += net.stages[item.stage].wrecked * inputs[at]
                assert held[at] + got == close(now_held[at] + used)
                cancelled = sum(
                    owed[i] + net.links[i].ordered - net.links[i].shipped - now_owed[i]
                    for i in links
                )
                moved = sum(each.recalled for each in net.sources if each.link in links)
                assert -1e-7 <= cancelled - moved <= item.spot + 1e-7
        for at, link in enumerate(net.links):
            if link.item == -1:
                gone = net.stages[link.supplier].lost
                assert owed[at] + link.ordered == close(link.shipped + now_owed[at] + gone)
        assert sum(s.handed for s in net.stages) == close(sum(s.gained for s in net.stages))


@pytest.mark.parametrize("seed", SEEDS)
def test_material_and_demand_are_conserved(seed):
    assert_conserved_in_every_period(quietly(any_network(seed)).model(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_engines_agree(seed):
    assert_engines_agree(quietly(any_network(seed)), seed)


def test_the_random_networks_reach_every_behaviour():
    decisions, closed_at = set(), set()
    for seed in SEEDS[:20]:
        path = sample_path(quietly(random_network(seed)), seed)
        decisions |= {decision.split()[0] for decision in path.events["decision"]}
        for name in path.events.query("decision == 'closes'")["agent"]:
            closed_at.add((path.graph.in_degree(name) > 0, path.graph.out_degree(name) > 0))
    assert decisions >= {"moves", "plans", "buys", "turns", "wins", "loses", "strikes", "sets"}
    assert closed_at >= {(False, True), (True, True), (True, False)}  # source, middle, sink


def reversed_tables(value):
    if isinstance(value, dict):
        return {key: reversed_tables(value[key]) for key in reversed(value)}
    return value


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_the_order_of_the_file_changes_nothing(seed):
    document = any_network(seed)
    one, other = (
        make_engine(quietly(each)).replicate(seed, range(3))
        for each in (document, reversed_tables(document))
    )
    np.testing.assert_array_equal(one, other)


class Wild:
    def choose_order(self, position, reorder_point, level):
        return [-5, 200, 0.0][self.period % 3]

    def step(self):
        self.on_hand = 1e6

    def choose_sources(self, units, sources):
        return [[-4, 0, 3 * units, 0.5][(self.period + at) % 4] for at in range(len(sources))]

    def allocate(self, stock, claims):
        return [[math.inf, -1, stock, 1][(self.period + at) % 4] for at in range(len(claims))]

    def choose_purchase(self, need, costs, breaks):
        return math.inf if self.period % 2 else -1

    def plan_move(self, backlog, reopen_prob, growth):
        return -3

    def choose_target(self, targets, chance):
        return self.period % 12 - 2


@pytest.mark.filterwarnings("ignore::supplyshock.InputWarning")
@pytest.mark.parametrize("seed", SEEDS[:10])
def test_a_users_rule_cannot_create_or_lose_material(seed):
    scenario = quietly(any_network(seed))
    kinds = {"suppliers": Supplier, "firms": Firm, "attackers": Attacker}
    agents = {
        name: type("Mine", (Wild, kind), {})
        for group, kind in kinds.items()
        for name in scenario.agents(group)
    }
    assert_conserved_in_every_period(scenario.model(seed, agents=agents))


@compiled
class WildFirm(Firm):
    def choose_order(self, position, reorder_point, level):
        return -5.0 if self.period % 3 else 200.0

    def choose_sources(self, units, sources):
        return [3 * units if (self.period + at) % 2 else -4.0 for at in range(len(sources))]

    def allocate(self, stock, claims):
        return [math.inf if (self.period + at) % 3 else -1.0 for at in range(len(claims))]


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_nor_can_a_compiled_one(seed):
    scenario = quietly(any_network(seed)).with_agents({"*": WildFirm})
    assert_conserved_in_every_period(scenario.model(seed))
    assert_engines_agree(scenario, seed)


def test_a_backlog_that_outgrows_the_order_books_is_kept_whole():
    # Capacity 1 against demand 10: 9t units wait after period t, in ever more dated orders.
    document = {"world": "network", "periods": 2000, "firms": {"a": {"demand": 10, "capacity": 1}}}
    scenario = quietly(document)
    assert_engines_agree(scenario)
    backlog = scenario.rules.metrics(scenario).index(("a", "backlog"))
    assert make_engine(scenario).replicate(0, range(2))[:, backlog] == close(9 * 2001 / 2)


def test_a_compiled_warm_up_leads_to_the_same_path(monkeypatch):
    scenario = quietly(random_network(3), {"warmup": 20})
    stepped = sample_path(scenario)
    monkeypatch.setattr("supplyshock.worlds.network.model._LONG_WARMUP", 0)
    assert scenario.model().period == 0
    for name, table in sample_path(scenario).tables.items():
        assert table.equals(stepped.tables[name]), name
