"""Warnings reach whoever reads the results."""

import json

import pytest

from supplyshock import InputWarning, compare, load, load_results, replicate, save, sweep
from supplyshock.viz import write_report
from support import command

pytestmark = pytest.mark.filterwarnings("ignore::supplyshock.InputWarning")

IGNORED = "is not a known column"


@pytest.fixture
def chain(tmp_path):
    (folder := tmp_path / "chain").mkdir()
    (folder / "nodes.csv").write_text(
        "name,base_stock,demand_mean,<b>hue\nmill,30,,x\nshop,30,5,y\n"
    )
    (folder / "links.csv").write_text("supplier,customer\nmill,shop\n")
    return folder


def having(words, warnings):
    return [each for each in warnings if words in each]


def test_a_command_keeps_them_in_the_manifest_and_near_the_top_of_the_report(chain, tmp_path):
    out, again = tmp_path / "out", tmp_path / "again"
    assert command("stress", chain, "--duration", 2, "--out", out).exit_code == 0
    assert len(having(IGNORED, json.loads((out / "manifest.json").read_text())["warnings"])) == 1
    body = (out / "report.html").read_text(encoding="utf-8").partition("<main>")[2]
    assert IGNORED in body[:600]
    assert "<b>hue" not in body
    save(replicate(load(out), 2), again)
    assert len(having(IGNORED, load_results(again).warnings)) == 1


def test_they_travel_with_a_scenario_and_its_results(chain, tmp_path):
    wide = {"kind": "normal", "mean": 5, "sd": 9}
    scenario = load(chain).with_values({"firms.shop.demand": wide, "periods": 10})
    result = replicate(scenario, 2, precision="system.demand=1e-6")
    for words in (IGNORED, "firms.shop.demand", "was not reached"):
        assert len(having(words, result.warnings)) == 1
    assert "was not reached" in write_report(result, tmp_path / "r.html").read_text("utf-8")
    stored = load_results(save(result, tmp_path / "out"))
    assert stored.warnings == result.warnings
    assert having(IGNORED, replicate(stored.scenario, 2).warnings)
    mended = replicate(scenario.with_values({"firms.shop.demand": 5}), 2)
    assert not having("firms.shop.demand", mended.warnings)


def test_a_scenario_is_examined_once_and_not_when_values_are_set(chain, monkeypatch):
    scenario, calls = load(chain), []
    monkeypatch.setattr(type(scenario), "warnings", lambda self: calls.append(self) or [])
    result = replicate(scenario.with_values({"periods": 3}), 2)
    assert not calls
    assert result.warnings == result.warnings
    assert len(calls) == 1


def test_an_experiment_gives_each_kind_once_with_its_point(chain):
    scenario = load(chain, {"firms.shop.demand": {"kind": "normal", "mean": 5, "sd": 1}})
    with pytest.warns(InputWarning, match="Other points"):
        swept = sweep(scenario, {"firms.shop.demand.sd": [1, 8, 9]}, 2)
    assert len(having("firms.shop.demand.sd=8", swept.warnings)) == 1
    assert not having("sd=9", swept.warnings)
    varied = compare(scenario, 2, vary={"firms.shop.demand.sd": [8]})
    assert len(having("sd=8", varied.warnings)) == len(having(IGNORED, varied.warnings)) == 1
    plans = {"now": scenario, "wild": scenario.with_values({"firms.shop.demand.sd": 9})}
    assert having("wild: ", compare(plans, 2).warnings)


def test_only_check_prints_how_headers_were_taken(chain):
    (chain / "links.csv").write_text("Vendor,customer\nmill,shop\n")
    taken = 'took column "Vendor" as supplier'
    assert taken in command("check", chain).stderr
    result = command("stress", chain, "--duration", 2, "--json")
    assert taken not in result.stderr
    assert IGNORED in result.stderr
    assert "use `supplyshock check`" in result.stderr
    assert having(taken, json.loads(result.stdout)["warnings"])


def test_notes_on_headers_stand_apart_from_warnings(chain, tmp_path):
    (chain / "links.csv").write_text("Vendor,customer\nmill,shop\n")
    said = command("check", chain).stderr.splitlines()
    assert [line.partition(":")[0] for line in said if "took column" in line] == ["Note"]
    assert said[-1] == "It has 1 warning: see above before you go on."
    command("stress", chain, "--duration", 2, "--out", tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert page.index("<h2>Warning</h2>") < page.index("Repeat this") < page.index("took column")


@pytest.mark.parametrize(("text", "is_doubted"), [("18.000", True), ("1.125", False)])
def test_a_point_that_may_mark_thousands_is_doubted(text, is_doubted):
    said = command("check", "serial-chain", "--set", f"firms.store.holding_cost={text}").stderr
    assert ("is read as 18. If the point marks thousands, write 18000." in said) == is_doubted
