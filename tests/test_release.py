"""What was written against release 0.1, or by it, goes on working.

Release 0.1 wrote `interface.json` and `numbers/` in fixtures/release-0.1, and the folders in
fixtures/format-1/results, from which only reports and pictures were removed. None is ever edited.
"""

import dataclasses
import inspect
import json
import runpy
import shlex
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pandas as pd
import pytest
from typer.main import get_command

from supplyshock import load, load_results, replicate
from supplyshock.cli.app import app
from support import command_json

pytestmark = pytest.mark.filterwarnings("ignore::supplyshock.InputWarning")

RELEASE = Path(__file__).parent / "fixtures" / "release-0.1"
RESULTS = RELEASE.parent / "format-1" / "results"
INTERFACE = json.loads((RELEASE / "interface.json").read_text())

# Each folder, with the key under which `--json` gives its summary if that is to stay as it was.
FOLDERS = {
    "solve": None,
    "sweep": "summary",
    "sweep-solve": "summary",
    "compare": "summary",
    "sensitivity": "factors",
    "sobol": None,  # Its points are SciPy's to choose.
    "optimize": "summary",
    "stress": None,
    "harden": None,
    "reproduce": None,
}
# Release 0.1 reordered lost sales, a defender's too. It ran these examples here without any.
WITHOUT_LOST_SALES = {
    "e-bikes": {"firms.*.shortage": "backorder"},
    "contested-chain": {"defenders": None, "attackers.Smugglers": None},
}


def exported(name):
    return resolve_name(f"supplyshock.{name.replace('.', ':')}")


def test_a_program_runs(tmp_path):
    program = runpy.run_path(str(RELEASE / "program.py"))
    assert program["main"](tmp_path) == "scenario: firms.shop.policy.level"


def test_every_command_keeps_its_flags():
    commands = get_command(app).commands
    for name, flags in INTERFACE["flags"].items():
        assert set(flags.split()) <= {flag for each in commands[name].params for flag in each.opts}


@pytest.mark.parametrize("name", INTERFACE["functions"])
def test_a_function_takes_its_arguments_by_place_and_by_name(name):
    # A * marks an argument that had to be named, and = one that had a default.
    released = INTERFACE["functions"][name].split()
    signature = inspect.signature(exported(name))
    placed = [each.strip("=") for each in released if not each.startswith("*")]
    assert list(signature.bind(*placed).arguments) == placed
    signature.bind(**{each.strip("*="): None for each in released})
    signature.bind(*(each for each in released if not each.endswith("=")))


@pytest.mark.parametrize("name", INTERFACE["classes"])
def test_a_class_keeps_its_attributes(name):
    kind = exported(name)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    assert set(INTERFACE["classes"][name].split()) <= {*dir(kind), *(each.name for each in fields)}


@pytest.mark.parametrize("name", FOLDERS)
def test_a_results_folder_opens_whole_and_its_command_runs_again(name, monkeypatch):
    stored = load_results(RESULTS / name)
    for file in (RESULTS / name).glob("*.csv"):
        assert stored.tables[file.stem].shape == pd.read_csv(file).shape
    assert stored.warnings == []
    if stored.command == "reproduce":  # It has no scenario, and takes long to run again.
        return
    assert load(RESULTS / name).agents() == stored.scenario.agents()
    monkeypatch.chdir(RESULTS / name)
    again = command_json(*shlex.split(stored.manifest["repeat"])[1:])
    assert set(INTERFACE["json"][name].split()) <= set(again)
    if key := FOLDERS[name]:
        # Intervals are left out, since those of shares now stop at 0 and 1.
        numbers = stored.summary.select_dtypes("number").drop(
            columns=["low", "high"], errors="ignore"
        )
        found = pd.DataFrame(again[key])[numbers.columns].astype(float)
        np.testing.assert_allclose(found, numbers, rtol=1e-12, atol=1e-12)


@pytest.mark.parametrize("file", sorted(RELEASE.glob("numbers/*.csv")), ids=lambda file: file.stem)
def test_each_replication_of_an_example_is_the_same_to_the_bit(file):
    released = pd.read_csv(file, dtype=str)
    # An example that has since been rewritten is kept beside its numbers.
    source = RELEASE / file.stem if (RELEASE / file.stem).exists() else file.stem
    scenario = load(source, WITHOUT_LOST_SALES.get(file.stem))
    found = replicate(scenario, 3).replications[released.columns]
    assert list(found["agent"]) == list(released["agent"])
    for metric in released.columns.drop("agent"):
        np.testing.assert_array_equal(found[metric], released[metric].map(float), err_msg=metric)
