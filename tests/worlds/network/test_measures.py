import tomllib

import numpy as np
import pytest
import tomli_w

from hardening_cases import network, store
from supplyshock.runs import harden, replicate, stress
from supplyshock.worlds import InputError, load
from supplyshock.worlds.base.stress import Shock

pytestmark = pytest.mark.filterwarnings("ignore::supplyshock.InputWarning")

GEARS = """
world = "network"
periods = 40

[sites.Suzhou]
recovery_time = 8

[suppliers."Taiwan gears"]
recovery_time = 9

[suppliers.Assembly]
site = "Suzhou"
suppliers = ["Taiwan gears"]

[firms.Shop]
suppliers = ["Assembly"]
demand = 400
holding_cost = 2
stockout_cost = 10
recovery_time = 1

[options."Second source for gears"]
cost = 400

[options."Second source for gears".set]
'suppliers."Italy gears"' = { capacity = 400 }
'suppliers.Assembly.suppliers."Taiwan gears".item' = "gears"
'suppliers.Assembly.suppliers."Italy gears"' = { item = "gears", lead_time = 1 }

[options."Spare tooling"]
cost = 150
set = { 'sites.Suzhou.recovery_time' = 3 }
"""


def with_stock(scenario, wanted):
    """The hardened scenario and its likeness. `wanted` has units by stage and supplier."""
    measures = scenario.rules.measures(scenario, False)
    units = np.array([wanted.get(each[:2], 0.0) for each in measures.buffers])
    return measures.hardened(units), measures.opening(units)


def losses(scenario, opening=None):
    model = scenario.rules.stress(scenario)
    run, closables = model.calm_run(opening), model.closables("stages")
    return [run.test(Shock([(each, 8)]), [3]).impacts[0].loss for each in closables]


def calm_cost(scenario):
    return scenario.rules.stress(scenario).undisturbed().cost


def test_stock_is_added_to_levels_reorder_point_and_opening_stock_alike():
    scenario = load("contested-chain", {"suppliers.Steel Mill.initial_stock": 100})
    stock = {("Steel Mill", None): 7, ("Alder Motors", None): 2.5, ("Body Shop", None): 1}
    hardened, opening = with_stock(scenario, stock)
    mill = hardened.suppliers["Steel Mill"]
    assert (mill.policy.reorder_point, mill.policy.level, mill.initial_stock) == (137, 427, 107)
    assert hardened.firms["Alder Motors"].policy.levels == [62.5, 422.5]
    assert losses(hardened) == pytest.approx(losses(scenario, opening))


@pytest.mark.parametrize(
    ("keys", "written"),
    [
        ({"cover": 1}, {"cover": 3.5}),
        ({"safety_stock": 4}, {"safety_stock": 29}),
        ({"on_hand": 12}, {"on_hand": 37}),
        # A review every fifth period leaves 40, 30, 20, 10 and 0 units: a mean of 20.
        ({"on_hand": 1, "review_period": 5}, {"on_hand": 45}),
        # Nine in ten of a Poisson demand of 20 in two periods are within 26.
        ({"service_level": 0.9, "demand": {"kind": "poisson", "mean": 10}}, {"safety_stock": 31}),
    ],
)
def test_finished_stock_is_written_as_the_stage_states_it(keys, written):
    firm = store("a", holding_cost=2, processing_time=2) | keys
    scenario = network({"a": {}}, {"f": firm})
    hardened, opening = with_stock(scenario, {("f", None): 25})
    stage = hardened.firms["f"]
    assert {key: getattr(stage, key) for key in stage.stated_stock()} == pytest.approx(written)
    assert calm_cost(hardened) - calm_cost(scenario) == pytest.approx(2 * 25)
    assert losses(hardened) == pytest.approx(losses(scenario, opening))


@pytest.mark.parametrize(
    ("keys", "written"),
    [({}, {"safety_stock": 30 + 25}), ({"cover": 1}, {"cover": 3.5})],
)
def test_stock_of_an_input_comes_on_top_of_what_lay_at_the_buyer(keys, written):
    # Without a stock key, the quick input waits three periods for the slow one.
    links = {"slow": {"lead_time": 3}, "quick": {"holding_cost": 2, **keys}}
    firm = store(policy={"level": 30}) | {"suppliers": links}
    scenario = network({"slow": {}, "quick": {}}, {"f": firm})
    hardened, opening = with_stock(scenario, {("f", "quick"): 25})
    link = hardened.firms["f"].suppliers["quick"]
    assert {key: getattr(link, key) for key in link.stated_stock()} == pytest.approx(written)
    assert calm_cost(hardened) - calm_cost(scenario) == pytest.approx(2 * 25)
    assert losses(hardened) == pytest.approx(losses(scenario, opening))


def test_the_model_of_shortfalls_gives_the_simulator_s_harms_and_their_slopes():
    def stage(time, *suppliers, **keys):
        keys = {"processing_time": time, "safety_stock": 7, "holding_cost": 1, **keys}
        return {"suppliers": {name: {"lead_time": len(name)} for name in suppliers}, **keys}

    suppliers = {"a": stage(2, capacity=50), "b": stage(1, "a"), "ccc": stage(3, "a")}
    firms = {"f": store() | stage(1, "b", "ccc"), "g": store() | stage(0, "b")}
    scenario = network(suppliers, firms, allocation="fair", periods=80, warmup=30)
    model, measures = scenario.rules.stress(scenario), scenario.rules.measures(scenario, False)
    closed = [each for kind in ("stages", "lanes") for each in model.closables(kind)]
    shocks = [Shock([(each, 6)]) for each in closed if not each.sells]
    shortfalls, strength = measures.shortfalls(shocks, "shortage_cost"), np.ones(len(shocks))
    cover = np.random.default_rng(0).random(len(measures.buffers))
    run = model.calm_run(measures.opening(cover * [each.scale for each in measures.buffers]))
    harms, slopes = shortfalls.harms(cover, strength)
    assert harms == pytest.approx([run.test(each).impacts[0].shortage_cost for each in shocks])
    moved = [shortfalls.harms(cover + step, strength)[0] for step in 1e-6 * np.eye(len(cover))]
    assert slopes.toarray() == pytest.approx((moved - harms).T / 1e-6, abs=1e-3)
    assert not shortfalls.harms(shortfalls.full_cover(strength), strength)[0].any()


def test_options_have_no_effect_in_a_run_and_survive_copies():
    document = tomllib.loads(GEARS)
    scenario, plain = load(document), load({**document, "options": {}})
    assert replicate(scenario, 2).summary.equals(replicate(plain, 2).summary)
    copy = load(tomllib.loads(tomli_w.dumps(scenario.with_values({"seed": 1}).document())))
    assert copy.document()["options"] == document["options"]


def test_options_add_stages_and_shorten_recoveries():
    result = harden(load(tomllib.loads(GEARS)), budget=3000)
    assert list(result.chosen) == ["Second source for gears", "Spare tooling"]
    assert (result.plan, result.cost) == ({"Shop": 1200}, 400 + 150 + 2400)
    assert "An option adds Italy gears, whose recovery_time" in " ".join(result.warnings)
    stages = stress(load(tomllib.loads(result.files()["hardened.toml"]))).stages
    assert stages.query("agent != 'Shop'")["loss"].max() == result.loss_after


def test_a_path_without_quotes_keeps_the_tables_that_it_passes_through():
    text = GEARS.replace("'sites.Suzhou.recovery_time' = 3", "firms.Shop.stockout_cost = 1")
    scenario = load(tomllib.loads(text))
    shop = scenario.rules.measures(scenario, False).with_options(["Spare tooling"]).firms["Shop"]
    assert (shop.stockout_cost, shop.holding_cost) == (1, 2)


@pytest.mark.parametrize(
    ("right", "wrong", "mend"),
    [
        ("'sites.Suzhou.", "'sites.Suzou.", 'Did you mean "Suzhou"'),
        ("Suzhou.recovery_time' =", "Suzhou.recovery_tme' =", 'Did you mean "recovery_time"'),
        ("'suppliers.Assembly.", "'suppliers.Asembly.", 'Did you mean "Assembly"'),
        ('."Taiwan gears".item', '."Taiwan gear".item', 'Did you mean "Taiwan gears"'),
    ],
)
def test_a_slip_in_an_option_is_refused_on_loading(right, wrong, mend):
    with pytest.raises(InputError, match=rf'options\."[\w ]+"\.set: .*{mend}'):
        load(tomllib.loads(GEARS.replace(right, wrong)))
