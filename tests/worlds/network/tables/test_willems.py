"""Chains in the format of Willems (2008): one of our own by hand, and the real ones."""

import math
import os
from pathlib import Path

import networkx as nx
import pytest
from defusedxml.ElementTree import parse
from scipy.stats import gamma

from supplyshock.runs import replicate
from supplyshock.worlds import InputWarning, convert, load
from support import assert_near, command, estimate

FOLDER = os.environ.get("WILLEMS_DIR")
REAL_CHAINS = sorted(Path(FOLDER).glob("*.xml")) if FOLDER else []

# Ore reaches the shop along two paths.
DIAMOND = """<?xml version="1.0" encoding="utf-8" ?>
<chain company="Diamond"><stages>
  <stage stageName="007" stageCost="73" stageTime="4" stDevStageTime="1" />
  <stage stageName="=left" stageCost="0" stageTime="3" stDevStageTime="1"
    StageTime_1_v="2" StageTime_1_p="0.5" StageTime_2_v="4" StageTime_2_p="0.5" />
  <stage stageName="right, upper" stageCost="146" stageTime="2.5"
    StageTime_1_v="9" StageTime_1_p="1" />
  <stage stageName="São Paulo" stageCost="0" stageTime="0" avgDemand="10" stDevDemand="30" />
  <stage stageName="idle" stageCost="0" stageTime="1" avgDemand="0" stDevDemand="0" />
</stages><arcs>
  <arc from="007" to="=left" /><arc from="007" to="right, upper" />
  <arc from="=left" to="São Paulo" /><arc from="right, upper" to="São Paulo" />
</arcs></chain>
"""


@pytest.fixture
def xml(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(text=DIAMOND):
        Path("chain.xml").write_text(text, encoding="utf-8")
        return "chain.xml"

    return written


def quantile(mean, variance):
    return math.ceil(gamma.ppf(0.99, mean**2 / variance, scale=variance / mean))


def test_a_chain_is_converted_by_the_stated_rules(xml):
    with pytest.warns(InputWarning, match='"idle" has no link'):
        loaded = load(convert(xml(), "out"))
    stages, shop = loaded.stages(), loaded.firms["São Paulo"]
    assert set(loaded.graph().predecessors("São Paulo")) == {"=left", "right, upper"}
    assert (shop.demand.kind, shop.demand.mean, shop.demand.sd) == ("gamma", 10, 30)
    # Ore meets twice the shop's demand, with mean 20 and SD 60, for 4 days with an SD of 1.
    assert stages["007"].policy.level == quantile(4 * 20, 4 * 60**2 + 20**2)
    assert shop.policy.level == quantile(10, 30**2)
    # The shop's unit is worth 73 + (73 + 146) = 292, and a quarter of that is 0.2 a day.
    assert (shop.holding_cost, shop.stockout_cost) == (0.2, 19.8)
    assert stages["idle"].holding_cost == stages["007"].holding_cost == 0.05
    assert stages["=left"].processing_time.atoms() == [(2, 0.5), (4, 0.5)]
    assert stages["right, upper"].processing_time.value == 2.5
    assert loaded.warmup == (4 + 3 * 1) + 4 + 1
    comments = Path("out/scenario.toml").read_text(encoding="utf-8")
    assert "99% quantile" in comments
    assert '"right, upper" disagree with its mean' in comments


def test_converting_again_is_harmless_and_an_edited_file_is_kept(xml):
    assert command("convert", xml(), "--out", "out").exit_code == 0
    assert command("convert", xml(), "--out", "out").exit_code == 0
    Path("out/nodes.csv").write_text("mine")
    Path("out/links.csv").unlink()
    result = command("convert", xml(), "--out", "out")
    assert result.exit_code == 2
    assert "nodes.csv: is there already" in result.stderr
    assert Path("out/nodes.csv").read_text() == "mine"
    assert not Path("out/links.csv").exists()
    assert "cannot be written" in command("convert", xml(), "--out", "chain.xml").stderr


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("<chain ", '<!DOCTYPE c [<!ENTITY a "b">]><chain ', "XML entities"),
        ("</chain>", "", "is not valid XML"),
        ('stageCost="73"', 'stageCost="NaN"', 'stage 1 (007): stageCost: is "NaN"'),
        ('stageTime="2.5"', "", "stageTime: is missing"),
        ('"idle"', '"007"', '"007" is there twice'),
        ('to="=left"', 'to="left"', 'arc 1: to: no stage is named "left". Did you mean "=left"?'),
        ("<arcs>", '<arcs><arc from="=left" to="007"/>', "cycle: 007 -> =left -> 007"),
        ("avgDemand", "other", "no stage with an avgDemand"),
        ('stageTime="4"', 'stageTime="1e9"', "too large to run"),
    ],
)
def test_a_bad_chain_is_refused_and_nothing_is_written(xml, old, new, expected):
    result = command("convert", xml(DIAMOND.replace(old, new)), "--out", "out")
    assert result.exit_code == 2
    assert expected in result.stderr
    assert not Path("out").exists()


@pytest.mark.skipif(not REAL_CHAINS, reason="WILLEMS_DIR does not name a folder of chains")
@pytest.mark.parametrize("file", REAL_CHAINS, ids=lambda file: file.stem)
def test_a_real_chain_keeps_its_demand_and_serves_it(file, tmp_path):
    root = parse(file).getroot()
    stages = {stage.get("stageName"): stage for stage in root.iter("stage")}
    arcs = {(arc.get("from"), arc.get("to")) for arc in root.iter("arc")}
    loaded = load(convert(file, tmp_path))
    assert set(loaded.stages()) == set(stages)
    assert set(loaded.graph().edges) == arcs

    def total(key, power=1):
        return sum(float(stage.get(key, 0)) ** power for stage in stages.values())

    timed = nx.DiGraph()
    for supplier, customer in [*arcs, *(("start", name) for name in stages)]:
        timed.add_edge(supplier, customer, weight=float(stages[customer].get("stageTime")))
    assert loaded.warmup > nx.dag_longest_path_length(timed)

    runs = 1 if len(stages) > 500 else 8
    result = replicate(loaded, runs)
    # The standard error follows from the file, since so few runs would estimate it badly.
    se = math.sqrt(total("stDevDemand", 2) / (runs * loaded.periods))
    assert_near(
        {"mean": estimate(result, "system", "demand")["mean"], "se": se}, total("avgDemand")
    )
    assert estimate(result, "system", "demand_satisfied")["mean"] >= 0.9
