"""Running part of a network, and stopping early, against whole runs."""

import random

import numpy as np
import pytest
from pytest import approx

from chains import chain
from random_networks import company_network, quietly, random_network
from supplyshock.core.kernels import reference
from supplyshock.worlds.base.stress import Shock
from supplyshock.worlds.network.stress import baseline, cutting, parts, reach


@pytest.fixture(autouse=True)
def cuts(monkeypatch):
    """Lets even the smallest network be cut, and lists the share of it that each part has."""
    monkeypatch.setattr(baseline, "_FEWEST_TO_CUT", 0)
    monkeypatch.setattr(baseline, "_LARGEST_PART", 1)
    monkeypatch.setattr(reach, "_FIRST_SIZE", 0)
    shares, cut = [], parts.Cutter.cut

    def counted(cutter, stages):
        shares.append(len(stages) / cutter._whole.length("stages"))
        return cut(cutter, stages)

    monkeypatch.setattr(parts.Cutter, "cut", counted)
    return shares


def joined(seed):
    """Three random networks, with a few links from each to the next, and few second sources."""
    rng, make = random.Random(seed), company_network if seed % 4 else random_network
    document, earlier = make(seed, calm=True), []
    groups = ("suppliers", "firms", "defenders")
    document |= {"attackers": {}, "periods": 20, "warmup": 40, **{group: {} for group in groups}}
    for copy in range(3):
        extra = {"derived": copy > 0} if seed % 4 else {}
        piece, names = make(100 * seed + copy, calm=True, **extra), []
        for group in groups:
            for name, stage in piece[group].items():
                links = {f"{each}{copy}": link for each, link in stage["suppliers"].items()}
                for link in links.values() if rng.random() < 0.8 else ():
                    link |= {"item": None, "share": None}
                for each in rng.sample(earlier, min(len(earlier), rng.choice([0, 0, 1, 3]))):
                    links[each] = {"quantity": rng.choice([0.1, 0.5]), "holding_cost": 1}
                if "level" in stage.get("policy", ()) and rng.random() < 0.7:
                    stage["policy"]["level"] += 400
                document[group][f"{name}{copy}"] = stage | {"suppliers": links}
                names.append(f"{name}{copy}")
        earlier += names
    if seed % 4:
        document["sites"]["north"]["capacity"] = rng.choice([None, None, 300])
    return quietly(document)


def whole_run(scenario, shock=None, start=1, believed=1):
    """The cost over the horizon, and what each seller's customers go without in each period."""
    values = {"periods": start - 1 + scenario.periods}
    if shock:
        ((closed, duration),) = shock.closed
        outage = {"kind": "closure", "start": start, "lasts": duration, "reopen_prob": 1 / believed}
        outage |= {"severity": shock.severity, "ships_stock": shock.ships_stock}
        what = {"hits": closed.stages or None, "lanes": closed.lanes or None}
        values["events.test"] = {"disruption": outage, **what}
    model = scenario.with_values(values).model()
    model.recording, net, cost, waiting = False, model.net, 0, []
    model.run_until(start - 1)
    while model.running:
        model.step()
        cost += model.system.cost
        sellers = (net.stages[at] for at in net.roles.sellers)
        waiting.append([net.links[s.first_link].book.units - s.not_due + s.lost for s in sellers])
    return cost, np.array(waiting)


def some_shocks(model, seed, count):
    rng = random.Random(seed)
    closables = [
        each for kind in ("stages", "stages", "lanes", "sites") for each in model.closables(kind)
    ]
    for closed in rng.sample(closables, count):
        yield Shock([(closed, rng.choice([2, 5]))], rng.choice([1, 1, 0.6]), rng.random() < 0.2)


@pytest.mark.parametrize("seed", range(16))
def test_a_part_gives_what_the_whole_network_gives(seed, cuts):
    scenario = joined(seed)
    model, whole = scenario.rules.stress(scenario), scenario.rules.stress(scenario)
    whole._is_separable = False
    for shock in some_shocks(model, seed, 20):
        found, expected = (
            each.calm_run().test(shock, [1, 3], survival=True) for each in (model, whole)
        )
        assert found.time_to_survive == expected.time_to_survive
        for one, other in zip(found.impacts, expected.impacts, strict=True):
            assert one[:-2] == approx(other[:-2], abs=1e-5)
            assert (
                one.victims[["stage", "first", "last"]].tolist()
                == other.victims[["stage", "first", "last"]].tolist()
            )
    assert cuts


@pytest.mark.parametrize("seed", range(4))
def test_a_shortage_takes_the_same_course_in_a_part(seed):
    scenario = joined(seed)
    model, whole = scenario.rules.stress(scenario), scenario.rules.stress(scenario)
    whole._is_separable = False
    for shock in some_shocks(model, seed, 10):
        found, expected = (each.course(shock, range(2, 14)) for each in (model, whole))
        assert [step[:3] for step in found] == [step[:3] for step in expected]
        for one, other in zip(found, expected, strict=True):
            assert np.array(one[3:]) == approx(np.array(other[3:]), abs=1e-6)


def test_python_and_kernels_number_a_networks_tables_alike():
    scenario = chain()
    kind = reference(scenario.rules.stress(scenario).calm_run().layout.net)._numba_type_
    assert [name for name, _, _ in kind.tables()] == cutting.TABLES


@pytest.mark.parametrize("seed", range(12))
def test_the_shortcuts_equal_whole_runs_of_the_mesa_engine(seed):
    scenario = quietly(company_network(seed, calm=True, derived=seed % 2), {"periods": 12})
    model, start = scenario.rules.stress(scenario), 1 + seed % 3
    cost, waiting = whole_run(scenario, start=start)

    def harmed(shock, believed):
        worse = whole_run(scenario, shock, start, believed)[1] > waiting + 1e-7
        return np.flatnonzero(worse.any(axis=1)) + 1

    for shock in some_shocks(model, seed, 2):
        ((closed, duration),) = shock.closed
        (impact,), survives, _ = model.calm_run().test(shock, [start], survival=True)
        assert impact.loss == approx(
            whole_run(scenario, shock, start, duration)[0] - cost, abs=1e-6
        )
        assert impact.last_harmed == max(harmed(shock, duration), default=0)
        lengths = (
            n for n in range(1, 13) if len(harmed(shock._replace(closed=[(closed, n)]), duration))
        )
        assert survives == next((length - 1 for length in lengths), None)


def test_a_firm_with_many_suppliers_is_run_with_one_of_each_kind():
    links = {f"s{n}": {"lead_time": n % 3, "holding_cost": n} for n in range(30)}
    scenario = chain({name: {} for name in links}, values={"firms.shop.suppliers": links}, cover=2)
    model = scenario.rules.stress(scenario)
    _, cutter = model.calm_run()._cutting_tools(1)
    part = cutter.cut([model.names.index(name) for name in ("shop", "s0")])
    assert len(part.positions()) == 2 + 3


def test_an_unknown_key_or_table_turns_the_shortcut_off(monkeypatch):
    scenario = chain(cover=2, review_period=3, demand=5)
    assert reach.is_separable(scenario)
    monkeypatch.setattr(reach, "_KNOWN_KEYS", reach._KNOWN_KEYS - {"review_period"})
    assert not reach.is_separable(scenario)
    net = scenario.rules.stress(scenario).calm_run()._warm
    assert parts.can_be_cut(net)
    monkeypatch.setattr(parts, "KNOWN_TABLES", parts.KNOWN_TABLES - {"sellers"})
    assert not parts.can_be_cut(net)
