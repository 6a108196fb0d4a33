"""The `reproduce` command, on a small study that stands in for a paper's."""

import json
import math

import pandas as pd
import pytest

from supplyshock.runs import load_results, reproduce
from supplyshock.runs.papers import xu_2015
from supplyshock.runs.papers.estimates import Estimate
from supplyshock.runs.papers.rows import claim, number, unpublished
from supplyshock.runs.papers.study import Study, paper_names
from supplyshock.worlds import InputError
from supplyshock.worlds.base.interface import Chart
from support import command, command_json


def one_of_each(effort):
    yield f"Run at the {effort.size} size with seed {effort.seed}."
    yield number("near", "55.8%", Estimate(0.556, 0.001), se=0.3)
    yield number("far", "11", math.inf).or_reading("by volume", number("far", "11", 11))
    yield claim("wrong", "a < b", False, "3 against 2").because("A slip.").choosing("h is 1.")
    yield unpublished("ours alone", 2.5)
    yield Chart("Figure 1: cost", pd.DataFrame({"x": [1, 2], "y": [3, 4]}), "cost")


@pytest.fixture(autouse=True)
def small_study(monkeypatch, tmp_path):
    monkeypatch.setattr(xu_2015, "STUDY", Study("Xu (2015)", "A game", {"Table 1": one_of_each}))
    monkeypatch.chdir(tmp_path)


def test_json_gives_each_row_with_both_errors_and_writes_nothing(tmp_path):
    near, far, wrong, alone = command_json("reproduce", "xu-2015")["rows"]
    keys = ("paper", "item", "published", "published_se", "computed", "se", "verdict")
    assert [near[key] for key in keys] == pytest.approx(
        ["xu-2015", "near", 55.8, 0.3, 55.6, 0.1, "reproduced"]
    )
    assert (far["computed"], far["other_computed"], far["verdict"]) == (None, 11, "other_reading")
    assert (wrong["published"], wrong["verdict"]) == ("a < b", "not_reproduced")
    assert (alone["published"], alone["verdict"]) == (None, "no_number")
    assert not any(tmp_path.iterdir())


def test_it_prints_the_misses_and_writes_the_table_the_figure_and_the_report(tmp_path):
    result = command("reproduce", "xu-2015", "--full", "--seed", 7)
    assert "Of 3 published numbers and claims, 1 are reproduced" in result.stdout
    assert "3 against 2" in result.stdout and "55.8" not in result.stdout

    folder = tmp_path / "results" / "xu-2015" / "reproduce"
    assert (folder / "xu-2015-01-figure-1.png").is_file()
    manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
    assert manifest["repeat"] == "supplyshock reproduce xu-2015 --full --seed 7"
    results = load_results(folder)
    assert list(results.summary["item"]) == ["near", "far", "wrong", "ours alone"]
    with pytest.raises(InputError, match="no one scenario"):
        _ = results.scenario
    page = (folder / "report.html").read_text(encoding="utf-8")
    for text in ("full size with seed 7", "by volume", "a &lt; b", "A slip.", "h is 1.", "<svg"):
        assert text in page


def test_a_mistyped_paper_is_refused_with_the_nearest_name():
    result = command("reproduce", "xu-2016")
    assert result.exit_code == 2
    assert 'Did you mean "xu-2015"?' in result.stderr


@pytest.mark.parametrize("wrong", [{"size": "huge"}, {"seed": -1}, {"workers": 0}])
def test_a_wrong_argument_is_refused_by_name(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        reproduce("xu-2015", **wrong)


def test_the_help_names_every_paper():
    text = "".join(command("reproduce", "--help").stdout.split())
    assert len(paper_names()) == 5
    assert all(name in text for name in paper_names())
