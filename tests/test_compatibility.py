"""What users rely on from one version to the next: the exported names, and files of format 1.

The files in fixtures/format-1 are never edited or written again. A later format gets a folder of
its own.
"""

import json
import shutil
import warnings
from importlib import import_module
from pathlib import Path

import pytest

from supplyshock.runs import load_results, replicate
from supplyshock.worlds import InputError, InputWarning, load
from support import command, command_json

FORMAT_1 = Path(__file__).parent / "fixtures" / "format-1"
SCENARIOS = {
    "market.toml": ({"foundry", "east", "west"}, "firms.east.alternate_costs", [[3, 5]]),
    "advisory.toml": ({"main", "reliable", "buyer"}, "suppliers.reliable.share", 0.25),
    "contest.toml": ({"main", "backup", "blue", "red"}, "suppliers.backup.delay", 1),
    "network.toml": (
        {"fab", "007", "St. Louis", "São Paulo", "blue", "red"},
        "attackers.red.strike.targets",
        ["fab", "007"],
    ),
    "tables": ({"007", "NA", "São Paulo"}, 'firms."São Paulo".suppliers.NA.premium', 0.5),
}
EXPORTS = {
    "agents": "Attacker Defender Firm Supplier compiled",
    "worlds": """InputError InputWarning Scenario convert examples from_graph from_tables
        json_schema load""",
    "runs": """Comparison Hardening Optimum Replications Reproduction Results Run SamplePath
        Sensitivity SobolIndices Solved SolvedSweep StressTest Sweep Tornado compare harden
        load_results optimize quick_path replicate reproduce run sample_path save sensitivity solve
        stress sweep sweep_solutions""",
    "viz": """plot_bands plot_comparison plot_distribution plot_graph plot_hardened_losses
        plot_hardening plot_heat_map plot_interaction plot_plan plot_recovery plot_risk_map
        plot_search plot_sensitivity plot_solution plot_strategy_map plot_stress plot_sweep
        write_report""",
    "cli": "main",
}


@pytest.mark.parametrize("name", EXPORTS)
def test_a_package_exports_these_names_and_no_others(name):
    package = import_module(f"supplyshock.{name}")
    assert sorted(package.__all__) == sorted(EXPORTS[name].split())
    assert all(callable(getattr(package, each)) for each in package.__all__)


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_scenario_of_format_1_loads_and_runs(name):
    agents, path, value = SCENARIOS[name]
    scenario = load(FORMAT_1 / name)
    assert set(scenario.agents()) == agents
    assert list(scenario.values_at(path).values()) == [value]
    summary = replicate(scenario, 2, engine="mesa").summary
    satisfied = summary[summary.metric == "demand_satisfied"]["mean"].dropna()
    assert 0 < satisfied.max() <= 1


def test_results_of_format_1_open_whole():
    results = load_results(FORMAT_1 / "run")
    assert (results.command, results.seed, results.options["replications"]) == ("run", 7, 5)
    assert results.scenario.document() == load(FORMAT_1 / "network.toml").document()
    kinds = ["suppliers", "firms", "defenders", "attackers", "system"]
    assert set(results.tables) == {"summary", "replications", "flows", "events", "bands", *kinds}
    assert set(results.suppliers.agent) == {"007", "fab"}
    assert len(results.firms) == 2 * 12
    costs = results.replications.query("agent == 'system'")["cost"]
    mean = results.summary.set_index(["agent", "metric"]).loc[("system", "cost"), "mean"]
    assert mean == pytest.approx(costs.mean())


def test_a_run_of_format_1_can_be_repeated_and_its_folder_used_again(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "run", tmp_path / "run")
    again = command_json("run", folder, "--engine", "mesa", "--out", folder)
    assert (again["seed"], again["replications"]) == (7, 5)
    before = load_results(FORMAT_1 / "run").summary
    names = {(row["agent"], row["metric"]) for row in again["summary"]}
    assert names >= set(zip(before.agent, before.metric, strict=True))


def test_a_newer_format_is_refused_with_advice_to_upgrade(tmp_path):
    copy = shutil.copytree(FORMAT_1, tmp_path / "copy")
    scenario, manifest = copy / "market.toml", copy / "run" / "manifest.json"
    scenario.write_bytes(scenario.read_bytes().replace(b"format = 1", b"format = 2\nnovel = 1"))
    newer = json.dumps(json.loads(manifest.read_bytes()) | {"format": 2}).encode()
    manifest.write_bytes(newer)
    for arguments in [scenario], [copy / "run"], [copy / "tables", "--out", copy / "run"]:
        result = command("run", *arguments)
        assert result.exit_code == 2
        assert "Upgrade supplyshock" in result.stderr
    with pytest.raises(InputError, match="Upgrade supplyshock"):
        load_results(copy / "run")
    assert manifest.read_bytes() == newer


@pytest.mark.parametrize(
    "name",
    [
        *(f"run/{table}.csv" for table in ("summary", "firms", "system", "bands")),
        *(f"results/sweep/{table}.csv" for table in ("summary", "points")),
        "results/compare/summary.csv",
    ],
)
def test_a_table_of_format_1_that_lacks_its_last_row_is_told(tmp_path, name):
    whole = FORMAT_1 / name
    folder = shutil.copytree(whole.parent, tmp_path / "results")
    with warnings.catch_warnings(action="error"):
        load_results(folder)
    (folder / whole.name).write_bytes(b"".join(whole.read_bytes().splitlines(keepends=True)[:-1]))
    with pytest.warns(InputWarning, match=f"{whole.name}: .* seems to have been cut short"):
        load_results(folder)
