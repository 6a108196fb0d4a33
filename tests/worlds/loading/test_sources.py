"""What can stand for a scenario: an example, its copy, a folder or a past run."""

import json
from pathlib import Path

import pytest

from supplyshock.worlds import InputError, examples, load
from supplyshock.worlds.loading.templates import copy_example
from support import command, command_json, refusal


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", examples())
def test_an_example_is_the_same_printed_or_copied(name):
    Path("printed.toml").write_bytes(command("examples", name).stdout_bytes)
    assert command("examples", name, "--out", "copy").exit_code == 0
    assert load("printed.toml") == load("copy") == load(name)


def test_an_edited_copy_comes_before_the_example_and_is_not_overwritten():
    command("examples", "e-bikes", "--out", "e-bikes")
    file = Path("e-bikes/scenario.toml")
    file.write_text(file.read_text().replace('periods = "3 years"', "periods = 9"))
    assert command("examples", "e-bikes", "--out", "e-bikes").exit_code == 2
    assert load("e-bikes").periods == 9


def test_the_example_in_tables_has_second_sources_and_a_regional_event():
    scenario = load("e-bikes")
    items = [item for stage in scenario.stages().values() for item in stage.items()]
    assert 20 <= len(scenario.stages()) <= 40
    assert ["Korea cells", "Hungary cells"] in items
    assert len(scenario.disruptions()[-1].hits) == 4


def test_a_results_folder_repeats_its_run():
    options = ["--seed", 5, "--replications", 7, "--set", "firms.Nissan.raw_stock=3"]
    first = command_json("run", "japan-2011", *options, "--out", "out")
    assert command_json("run", "out")["summary"] == first["summary"]
    assert load("out/manifest.json") == load("out")


def test_results_of_a_later_format_or_of_no_scenario_are_refused():
    for keys, expected in [({"format": 2}, "Upgrade"), ({"format": 1}, "no one scenario")]:
        Path("manifest.json").write_text(json.dumps({"program": "supplyshock", **keys}))
        assert expected in refusal(".")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("nodes.csv", "is one table"),
        ("01.xml", "supplyshock convert 01.xml"),
        (".", "holds a.toml, b.toml"),
        ("a.tml", 'Did you mean "a.toml"?'),
        ("x" * 300, "no such file"),
    ],
    ids=range(5),
)
def test_what_is_not_a_scenario_is_explained(name, expected):
    for file in ("nodes.csv", "01.xml", "a.toml", "b.toml"):
        Path(file).touch()
    assert expected in refusal(name)


def test_a_value_can_name_another_workbook_than_a_missing_one(tmp_path):
    book = copy_example("e-bikes", tmp_path / "bikes.xlsx")
    (file := tmp_path / "chain.toml").write_text('world = "network"\nworkbook = "gone.xlsx"\n')
    assert load(file, {"workbook": book.name}) == load(book)
    with pytest.raises(InputError, match=r"chain\.toml: workbook: there is no file"):
        load(file)
