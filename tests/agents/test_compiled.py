"""Classes on the fast engine."""

import math
import sys

import numpy as np
import pytest

from chains import chain, level, metrics
from random_networks import company_network, quietly, random_network
from supplyshock.agents import Attacker, Defender, Firm, Supplier, compiled
from supplyshock.runs import compare, replicate, sweep
from supplyshock.worlds import InputError, InputWarning, load
from supplyshock.worlds.base.engines import make_engine
from support import assert_engines_agree

COVER = 2.5


def bent(units, power=1.01):
    return units**power


@compiled
class Smoother(Firm):
    outlook: float = 10.0

    def step(self):
        self.outlook += 0.2 * (self.demand - self.outlook)

    def choose_order(self, position, reorder_point, level):
        return max(0.0, COVER * self.outlook - position)


class Busy:
    """Uses most of what can be compiled. Its fields have names that the simulator has too."""

    window: int = 0
    order: bool = False
    sales: list[float] = [0.0] * 3
    FAVOURITES = ("s0", "s1")

    @property
    def recent(self):
        return sum(self.sales) / len(self.sales)

    def step(self):
        self.sales[self.window % 3] = self.demand
        self.window += 1
        self.order = not self.order
        self.log(f"counts for {self.name}", units=self.recent)

    def choose_order(self, position, reorder_point, level):
        usual = super().choose_order(position, reorder_point, level)
        return bent(usual) if self.item in self.FAVOURITES else usual + self.order * self.recent / 9

    def choose_sources(self, units, sources):
        weights = [0] * len(sources)
        for at, each in enumerate(sources):
            weights[at] = 0.1 + (each.name != "s1") + min(each.room, 5.0)
        return [units * weight / sum(weights) for weight in weights]

    def allocate(self, stock, claims):
        if self.period % 2:
            return super().allocate(0.9 * stock, claims)
        return [claim.units / (1 + claim.age) - (claim.name == "outside") for claim in claims]


BusyFirm = compiled(type("BusyFirm", (Busy, Firm), {}))


@compiled
class Picky(Attacker):
    def choose_target(self, targets, chance):
        return len(targets) - 1 if targets[-1].cover < 3 else super().choose_target(targets, chance)


@compiled
class Thrifty(Firm):
    asked: int = 0

    def choose_purchase(self, need, costs, breaks):
        self.asked += 1
        return need / self.asked if costs[-1] > 0 else 0.0

    def choose_order(self, position, reorder_point, level):
        self.asked += 1
        return super().choose_order(position, reorder_point, level + self.asked % 3)


@pytest.mark.parametrize("seed", range(6))
def test_a_compiled_class_gives_the_numbers_of_the_mesa_engine(seed):
    scenario = quietly((company_network if seed % 2 else random_network)(seed))
    classes = {"*": BusyFirm} | dict.fromkeys(scenario.agents("attackers"), Picky)
    assert_engines_agree(scenario.with_agents(classes), seed)


@pytest.mark.parametrize("example", ["japan-2011", "advisory-two-suppliers"])
def test_it_does_so_in_the_papers_worlds(example):
    usual = load(example)
    scenario = usual.with_agents({"*": Thrifty})
    assert_engines_agree(scenario, periods=4)
    mine, theirs = (make_engine(each).replicate(0, range(5)) for each in (scenario, usual))
    assert not np.array_equal(mine, theirs, equal_nan=True)


def test_a_defenders_effort_in_a_contest_falls_back_to_mesa_and_says_so():
    @compiled
    class Idle(Defender):
        def choose_effort(self):
            return 0.0

    with pytest.warns(InputWarning, match="Mesa engine runs it"):
        result = replicate(load("xu-2015").with_agents({"*": Idle}), 2, workers=1)
    assert result.summary.query("metric == 'contest_share'")["mean"].min() == 0


def shop(**values):
    """With a lead time of 1 and a demand of 10, a shop that orders up to S ends with S - 10."""
    links = {"firms.shop.suppliers": {"mill": {"lead_time": 1}}, "warmup": 5}
    return chain({"mill": {}}, values=links | values).with_agents({"shop": Smoother})


def test_an_edit_to_a_constant_is_never_stale(monkeypatch):
    assert metrics(shop())["shop", "on_hand"] == pytest.approx(15)
    monkeypatch.setattr(sys.modules[__name__], "COVER", 4.0)
    assert metrics(shop())["shop", "on_hand"] == pytest.approx(30)


def test_a_field_is_set_and_swept_by_its_path():
    scenario = shop(warmup=0, periods=2)
    assert scenario.values_at("firms.shop.outlook") == {"firms.shop.outlook": 10}
    result = sweep(scenario, {"firms.*.outlook": [10, 60]}, 1, workers=1)
    assert result.options["engine"] == "fast"
    low, high = result.summary.query("agent == 'shop' and metric == 'on_hand'")["mean"]
    # A first outlook of 50 for 10 orders 100 more, which is on hand in one period of the two.
    assert high - low == pytest.approx(50)
    with pytest.raises(InputError, match="same type as its default"):
        scenario.with_values({"firms.shop.outlook": "high"})


def test_compare_sets_a_class_against_the_usual_rule():
    result = compare(shop(**{"firms.shop.policy": level(20)["policy"]}), 2, workers=1)
    row = result.differences.query("agent == 'shop' and metric == 'on_hand'").iloc[0]
    assert (row["scenario"], row["mean"]) == ("scenario with Smoother", pytest.approx(5))


def _opens_a_file(self):
    open("notes.txt")  # noqa: SIM115, PTH123


def _sets_the_books(self):
    self.on_hand = 5.0


def _cuts_a_number(self):
    self.count = self.demand / 3


def _draws(self):
    self.count = self.rng.integers(3)


def _generates(self):
    self.count = sum(n for n in range(3))


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (_opens_a_file, "open"),
        (_sets_the_books, "no field of its own"),
        (_cuts_a_number, "declared as int"),
        (_draws, "no self.rng"),
        (_generates, "square brackets"),
    ],
)
def test_what_cannot_be_compiled_gets_a_short_error_at_its_line(step, reason):
    kind = compiled(type("Odd", (Firm,), {"__annotations__": {"count": int}, "step": step}))
    with pytest.raises(InputError, match=reason) as caught:
        metrics(shop().with_agents({"shop": kind}))
    assert str(caught.value).startswith(f"{__file__}, line {step.__code__.co_firstlineno + 1}: ")
    assert len(str(caught.value)) < len(__file__) + 220


def test_an_answer_that_is_no_number_is_refused():
    @compiled
    class Lost(Supplier):
        def choose_order(self, position, reorder_point, level):
            return math.nan

    with pytest.raises(TypeError, match=r"Lost\.choose_order must return a number"):
        metrics(shop().with_agents({"mill": Lost}))


def test_an_index_out_of_range_says_how_to_find_its_line():
    @compiled
    class Past(Firm):
        sales: list[float] = [0.0] * 2

        def choose_order(self, position, reorder_point, level):
            return self.sales[self.period]

    with pytest.raises(IndexError, match=r'compiled class\. Use engine="mesa"'):
        replicate(chain(), 1, agents={"shop": Past})


def test_a_class_that_is_refused_stays_plain():
    class Named(Firm):
        label: str = "x"

    with pytest.raises(InputError, match="cannot be compiled"):
        compiled(Named)
    assert replicate(chain(), 1, agents={"shop": Named}).options["engine"] == "mesa"
