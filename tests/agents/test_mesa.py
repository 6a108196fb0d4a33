"""Models at home in Mesa, in each of its versions."""

import pickle
import sys

import mesa
import pandas as pd
import pytest

from chains import chain
from supplyshock.agents import Firm
from supplyshock.runs.execution import progress
from supplyshock.worlds import load

pytestmark = pytest.mark.filterwarnings("ignore:The `iterations` keyword")
NOISY = {"demand": {"kind": "normal", "mean": 10, "sd": 3}, "values": {"warmup": 4}}


class Counting(Firm):
    steps: int = 0

    def step(self):
        self.steps += 1


@pytest.mark.parametrize("example", ["japan-2011", "advisory-one-supplier", "xu-2015"])
def test_run_for_stops_at_the_end(example):
    scenario = load(example, {} if example == "japan-2011" else {"periods": 20})
    whole, long = scenario.model(1), scenario.model(1)
    whole.run_model()
    long.run_for(10_000)
    assert (long.period, long.time) == (whole.period, whole.period)
    assert long.measure() == pytest.approx(whole.measure(), nan_ok=True)


def test_time_is_the_period_through_a_warm_up():
    model, seen = chain(**NOISY).model(), []
    assert model.time == model.period == -4

    def note():
        seen.append(model.period)

    if has_events := hasattr(model, "schedule_event"):
        model.schedule_event(note, at=3)
    model.run_until(5)
    model.step()
    assert model.time == model.period == 6
    assert seen == [3] * has_events


@pytest.mark.parametrize(
    "example", ["serial-chain", "japan-2011", "advisory-one-supplier", "xu-2015"]
)
def test_a_pickled_model_goes_on_alike(example):
    scenario = load(example)
    model = scenario.model(1, agents=dict.fromkeys(scenario.agents("firms"), Counting))
    model.run_until(1)
    twin = pickle.loads(pickle.dumps(model))
    for each in (model, twin):
        each.run_for(3)
    tables = [each.datacollector.get_agent_vars_dataframe() for each in (model, twin)]
    pd.testing.assert_frame_equal(*tables)
    assert set(tables[0]["agent"]) == set(scenario.agents())
    assert twin.period == model.period > 1
    assert {each.name for each in twin.agents_by_type[Firm]} == set(scenario.agents("firms"))
    assert len(twin.agents_by_type[Counting]) == len(scenario.agents("firms"))


def test_batch_run_gives_independent_runs_that_their_seeds_repeat():
    model_class = pickle.loads(pickle.dumps(chain(periods=6, **NOISY).model_class()))
    path = "firms.shop.holding_cost"
    rows = pd.DataFrame(
        mesa.batch_run(model_class, {path: [1, 2]}, iterations=3, display_progress=False)
    )
    assert len(rows) == rows["seed"].nunique() == rows["demand"].nunique() == 6
    assert set(rows["period"]) == {6}
    row = rows.iloc[-1]
    again = model_class(seed=row["seed"], **{path: row[path]})
    again.run_model()
    assert (again.named["shop"].demand, again.metrics["shop.cost"]) == (
        row["demand"],
        row["shop.cost"],
    )


def test_a_model_is_reset_as_solara_viz_does_it():
    model = load("japan-2011").with_agents({"Nissan": Counting}).model_class()()
    model.step()
    fresh = type(model)(
        **{"firms.Nissan.steps": 7, "rng": 5}, scenario=getattr(model, "scenario", None)
    )
    fresh.step()
    assert (fresh.seed, fresh.steps, fresh.named["Nissan"].steps) == (5, 1, 8)


def test_a_notebook_shows_a_summary_and_the_graph():
    page = chain(values={"title": "<b>"})._repr_html_()
    assert "&lt;b&gt;: the network world, with 1 firm, over 30 periods." in page
    assert "data:image/png" in page


def test_long_work_shows_its_progress_in_a_notebook(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    work = progress.Progress("Replicating", 10)
    work.advance(4)
    work.show()
    assert capsys.readouterr().err == "\rReplicating: 40%"
