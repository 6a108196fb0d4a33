"""A user's first commands: `examples`, `check` and `run`, with the usual mistakes."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

from supplyshock.runs import replicate
from supplyshock.worlds import examples, load
from support import command, command_json

# What is replaced in the example and by what, then the place and the mend that must be named.
MISTAKES = {
    "misspelt key": (
        ("switch_prob = 0.48", "swich_prob = 0.48"),
        ("firms.Detroit.swich_prob", 'Did you mean "switch_prob"?'),
    ),
    "unknown supplier": (
        ('"Merck", "NissanJapan"]', '"Merk", "NissanJapan"]'),
        ("firms.Nissan.suppliers.2", 'Did you mean "Merck"?'),
    ),
    "probability of 1.2": (
        ("reopen_prob = 0.125", "reopen_prob = 1.2"),
        ("suppliers.Merck.disruption.reopen_prob", "Give a probability from 0 to 1."),
    ),
    "negative stock": (
        ("raw_stock = 42", "raw_stock = -42"),
        ("firms.ToyotaHonda.raw_stock", "Give a number of 0 or more."),
    ),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write_example(folder, *edits):
    text = command("examples", "japan-2011").stdout
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    (folder / "mine.toml").write_text(text, encoding="utf-8")


def complaints(*arguments):
    result = command(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr.splitlines()


def test_the_first_run_prints_intervals_and_writes_a_folder_that_can_repeat_it(folder):
    result = command("run", "japan-2011")
    assert result.exit_code == 0
    assert "10,000" in result.stdout
    assert "95%" in result.stdout
    assert re.search(r"Nissan .*9\d\.\d+%.* 9\d\.\d+%? to 9\d\.\d+%", result.stdout)

    results = folder / "results" / "japan-2011" / "run"
    written = {file.name for file in results.iterdir()}
    assert written >= {"manifest.json", "summary.csv", "suppliers.csv", "firms.csv", "events.csv"}
    manifest = json.loads((results / "manifest.json").read_bytes())
    again = replicate(load(manifest["scenario"]), seed=manifest["seed"])
    assert list(pd.read_csv(results / "summary.csv")["mean"]) == pytest.approx(
        again.summary["mean"]
    )


def test_json_is_the_whole_output_and_writes_no_files(folder):
    setting = "firms.Nissan.raw_stock=1e6"
    rows = command_json("run", "japan-2011", "--replications", 1, "--set", setting)["summary"]
    undefined = dict.fromkeys(["se", "low", "high"])
    assert {"agent": "Nissan", "metric": "demand_satisfied", "mean": 1, **undefined} in rows
    assert not list(folder.iterdir())


def test_the_engine_changes_no_number_and_the_seed_does():
    def summary(engine, seed):
        arguments = ["--replications", 5, "--engine", engine, "--seed", seed]
        return command_json("run", "japan-2011", *arguments)["summary"]

    assert summary("mesa", 1) == summary("fast", 1) != summary("fast", 2)


@pytest.mark.parametrize("name", examples())
def test_every_example_is_listed_and_valid_without_a_warning(name):
    assert name in command("examples").stdout
    result = command("check", name)
    assert (result.exit_code, result.stderr) == (0, "")


@pytest.mark.parametrize("verb", ["check", "run"])
@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_is_named_with_its_place_and_its_mend(folder, verb, mistake):
    edit, (place, mend) = MISTAKES[mistake]
    write_example(folder, edit)
    (line,) = complaints(verb, "mine.toml")
    assert line.startswith(f"mine.toml: {place}: ")
    assert line.endswith(mend)
    assert not (folder / "results").exists()


def test_check_reports_every_mistake_at_once(folder):
    write_example(folder, *(edit for edit, _ in MISTAKES.values()))
    places = [line.split(": ")[1] for line in complaints("check", "mine.toml")]
    assert sorted(places) == sorted(place for _, (place, _) in MISTAKES.values())


def test_a_setting_can_mend_a_file(folder):
    write_example(folder, MISTAKES["negative stock"][0])
    assert command("check", "mine.toml", "--set", "firms.*.raw_stock=1").exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "place", "mend"),
    [
        (["check", "mime.toml"], "mime.toml", 'Did you mean "mine.toml"?'),
        (["run", "absent/file.json"], "absent/file.json", "Check the path."),
        (["run", "japan2011"], "japan2011", 'Did you mean "japan-2011"?'),
        (["examples", "japan2011"], "japan2011", 'Did you mean "japan-2011"?'),
        (["run", "mine.toml", "--set", "seed"], "--set seed", "a path, = and a value"),
        (
            ["run", "mine.toml", "--set", "firms.=A1.price=2"],
            "=A1.price=2",
            "name with = in quotes",
        ),
        (["run", "mine.toml", "--set", "seed=x"], "seed", "Give a whole number."),
        (["run", "mine.toml", "--seed", 2**64], "seed", "Give a whole number from 0"),
        (["run", "mine.toml", "--engine", "fats"], "engine", 'Did you mean "fast"?'),
        (["run", "mine.toml", "--out", "."], ".", "another folder"),
    ],
)
def test_a_bad_argument_is_named_with_its_mend(folder, arguments, place, mend):
    write_example(folder)
    (line,) = complaints(*arguments)
    assert f"{place}: " in line
    assert mend in line


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"seed = 1", "world: is missing"),
        (b'world = "markt"', 'Did you mean "market"?'),
        (b'world = "market"\nseed = = 1', "line 2"),
        (b'world = "market"\nformat = 99', "Upgrade"),
        (b'world = "market"\nsuppliers = 3', "suppliers: is 3. Give a table"),
        (b'world = "market"\n[suppliers.system]', "Call the agent something else"),
        (b'world = "market"\n[suppliers.a]\n[firms.a]\nsuppliers = []\ndemand = 1', "Rename one"),
    ],
)
def test_a_file_that_is_no_scenario_is_refused(folder, content, message):
    (folder / "mine.toml").write_bytes(content)
    assert any(message in line for line in complaints("check", "mine.toml"))


def test_check_speaks_of_planning_tables_in_their_own_terms():
    said = command("check", Path(__file__).parents[2] / "docs" / "tutorials" / "coffee").stdout
    assert "with 9 stages, each a part at a site." in said
    assert "unlimited" not in said  # The trader stands by, and its site has a capacity.
