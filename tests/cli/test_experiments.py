import json
import shlex
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import pytest

from supplyshock.cli.app import app
from supplyshock.cli.output import Output
from supplyshock.cli.reporting import reporting
from supplyshock.runs import load_results
from supplyshock.viz.report import writer as report
from support import command, command_json

STOCK = "firms.Nissan.raw_stock"
ESTIMATE = {"agent", "metric", "mean", "se", "low", "high"}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(report, "illustrate", lambda *_: None)  # Drawing has tests of its own.


@pytest.mark.parametrize(
    ("line", "key", "fields"),
    [
        ("run japan-2011 --precision Nissan.profit=50%", "summary", ESTIMATE),
        (
            f"sweep japan-2011 --vary {STOCK}=0:1:0.5 --cases cases.csv",
            "summary",
            ESTIMATE | {STOCK},
        ),
        (f"compare japan-2011 --vary {STOCK}=0,90", "differences", ESTIMATE | {"scenario"}),
        (
            f"sensitivity japan-2011 --vary {STOCK}=0:90 --metric Nissan.profit",
            "factors",
            {"path", "at_low", "at_high"},
        ),
        (
            f"optimize japan-2011 --vary {STOCK}=0:90 --maximize Nissan.profit --evaluations 15 "
            "--require 'Detroit.demand_satisfied>=0.5'",
            "summary",
            ESTIMATE,
        ),
    ],
    ids=lambda value: value.split()[0] if isinstance(value, str) else "",
)
def test_a_results_folder_holds_the_command_that_repeats_it(
    tmp_path, monkeypatch, line, key, fields
):
    (tmp_path / "cases.csv").write_text("case,catch_up,customers\n=a,true,\nb,,expected\n")
    arguments = [*shlex.split(line), "--replications", 20, "--seed", 5, "--set", "periods=30"]
    first = command_json(*arguments)[key]
    assert fields <= set(first[0])
    assert [file.name for file in tmp_path.iterdir()] == ["cases.csv"]
    assert "Results are in" in command(*arguments).stdout
    monkeypatch.chdir(tmp_path / "results" / "japan-2011" / arguments[0])
    again = command_json(*shlex.split(load_results(".").manifest["repeat"])[1:])[key]
    for row in (*first, *again):
        row.pop("scenario", None)  # It is the name of a file.
    assert again == first


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"sweep japan-2011 --vary {STOCK}=0:1e12:1", "1,000,000,000,001 points"),
        (f"sweep japan-2011 --vary {STOCK}=1 --vary {STOCK}=2", "is given twice"),
        (f"sweep japan-2011 --vary {STOCK}", "needs a path, = and a value"),
        ("sweep japan-2011 --cases missing.csv", "missing.csv"),
        ("sweep xu-2015 --solve --vary seed=1 --metric payoff", "runs no replications"),
        ("run japan-2011 --workers 2 --cluster tcp://127.0.0.1:1", "Give only one"),
        ("compare japan-2011 xu-2015", "no metric in common"),
    ],
)
def test_bad_input_gets_status_2_and_writes_nothing(tmp_path, line, message):
    result = command(*shlex.split(line))
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert message in result.stderr


@pytest.mark.parametrize("name", ["..", ".", "...toml", "../../x.toml", "/"])
def test_no_scenario_name_leads_out_of_the_results_folder(tmp_path, name):
    with reporting():
        folder = Output.of("run", name, None, False).folder
    assert folder.resolve().parents[1] == tmp_path.resolve() / "results"


def test_help_shows_whole_first_lines_and_imports_nothing_heavy():
    shown = " ".join(command("--help").stdout.split())
    for each in app.registered_commands:
        assert each.callback.__doc__.splitlines()[0] in shown
    script = "import sys, supplyshock.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def stored_points(folder):
    if (file := folder / "checkpoint.sqlite").exists():
        with suppress(sqlite3.Error), closing(sqlite3.connect(file)) as database:
            return database.execute("SELECT count(*) FROM work").fetchone()[0]
    return 0


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
def test_a_sweep_survives_ctrl_c_and_sigkill(tmp_path):
    line = ["sweep", "japan-2011", "--vary", f"{STOCK}=1:30:1", "--replications", "10000"]
    folder = tmp_path / "out"

    def stopped_by(number):
        start = [sys.executable, "-m", "supplyshock.cli", *line, "--workers", "1", "--out", folder]
        before = stored_points(folder)
        with subprocess.Popen(start, stderr=subprocess.PIPE, text=True) as process:
            while stored_points(folder) <= before and process.poll() is None:
                time.sleep(0.02)
            process.send_signal(number)
            said = process.communicate()[1]
        return process.returncode, said

    status, said = stopped_by(signal.SIGINT)
    assert status == 130
    assert said.endswith(f"stored in {folder}. Run the same command again to resume.\n")
    assert stopped_by(signal.SIGKILL)[0] == -signal.SIGKILL
    resumed = command(*line, "--out", folder, "--json")
    assert "Resuming" in resumed.stderr
    assert json.loads(resumed.stdout) == command_json(*line, "--workers", 2)
