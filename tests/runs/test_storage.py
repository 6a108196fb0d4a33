import json
import shlex
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from small_market import STOCK, market
from supplyshock.core import limits
from supplyshock.runs import load_results, replicate, save, sweep
from supplyshock.runs.folder_lock import locked
from supplyshock.worlds import InputError, InputWarning, load
from support import command


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def amend_manifest(folder, **changes):
    file = folder / "manifest.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | changes))


@contextmanager
def files_of_at_most(size):
    """Writes fail as they do on a full disk."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("name", ["007", "NA", "=x", "'=x", "../up", 'a,"b"\nc', "東京"])
def test_results_load_back_as_they_were(tmp_path, name):
    result = replicate(market(firm=name), 5, seed=3)
    stored = load_results(save(result, tmp_path / "out"))
    pd.testing.assert_frame_equal(stored.summary, result.summary, check_exact=True)
    pd.testing.assert_frame_equal(stored.replications, result.replications, check_exact=True)
    assert (stored.command, stored.seed, stored.scenario) == ("run", 3, result.scenario)
    assert "\n=" not in (tmp_path / "out" / "summary.csv").read_text(encoding="utf-8")
    assert [file.name for file in tmp_path.iterdir()] == ["out"]


def test_a_column_of_nothing_but_numerals_stays_text(tmp_path):
    result = sweep(market(), cases=[{"case": "007", STOCK: 1}, {"case": "1e3", STOCK: 2}])
    assert list(load_results(save(result, tmp_path)).points["case"]) == ["007", "1e3"]


def test_a_new_result_replaces_our_files_and_spares_the_users(tmp_path):
    result = sweep(market(), {STOCK: [1, 2]}, checkpoint=tmp_path)
    save(result, tmp_path, lambda _, folder: (folder / "figure.png").touch())
    (tmp_path / "notes.csv").write_text("mine")
    save(replicate(market(), 5), tmp_path)
    ours = {"manifest.json", "scenario.toml", "summary.csv", "replications.parquet"}
    assert set(contents(tmp_path)) == ours | {"notes.csv"}


def test_a_users_file_is_not_overwritten_by_ours_of_the_same_name(tmp_path):
    save(replicate(market(), 5), tmp_path)
    (tmp_path / "points.csv").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"points\.csv: was not written by supplyshock"):
        save(sweep(market(), {STOCK: [1]}), tmp_path)
    assert contents(tmp_path) == before


def test_a_folder_that_is_not_ours_is_refused_before_any_work(tmp_path):
    (tmp_path / "manifest.json").write_text('{"name": "an app"}')
    with pytest.raises(InputError, match="did not write"):
        replicate(market(), checkpoint=tmp_path)
    with pytest.raises(InputError, match="is a file"):
        replicate(market(), checkpoint=tmp_path / "manifest.json" / "below")
    with pytest.raises(InputError, match="Name a results folder"):
        load_results(tmp_path)
    assert list(contents(tmp_path)) == ["manifest.json"]


def test_a_manifest_cannot_point_out_of_its_folder(tmp_path):
    outside, result = tmp_path / "thesis.txt", replicate(market(), 5)
    outside.touch()
    amend_manifest(save(result, tmp_path / "out"), files=["../thesis.txt", str(outside)])
    for file in (tmp_path / "out").glob("[rs]*"):
        file.unlink()
    save(result, tmp_path / "out")
    assert outside.exists()


def test_a_newer_format_is_neither_read_nor_overwritten(tmp_path):
    result = replicate(market(), 5)
    amend_manifest(save(result, tmp_path), format=2)
    for attempt in (load_results, lambda folder: save(result, folder)):
        with pytest.raises(InputError, match="Upgrade supplyshock"):
            attempt(tmp_path)


def test_an_unfinished_run_says_so(tmp_path):
    replicate(market(), 5, checkpoint=tmp_path)
    with pytest.raises(InputError, match="has not finished"):
        load_results(tmp_path)


def test_a_full_disk_harms_nothing_stored(tmp_path):
    save(sweep(market(), {STOCK: [1, 2]}, checkpoint=tmp_path), tmp_path)
    before, large = contents(tmp_path), sweep(market(), {STOCK: range(150)})
    with files_of_at_most(40_000):
        with pytest.raises(InputError, match="cannot be written"):
            save(large, tmp_path)
        assert contents(tmp_path) == before
        with pytest.raises(InputError, match=r"checkpoint\.sqlite: cannot be written"):
            sweep(market(), {STOCK: range(150)}, checkpoint=tmp_path)
    assert len(load_results(tmp_path).points) == 2
    assert sweep(market(), {STOCK: range(150)}, checkpoint=tmp_path).summary.equals(large.summary)


def edit_scenario(folder, old, new):
    file = folder / "scenario.toml"
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def test_an_edited_scenario_is_used_and_reported_and_never_lost(tmp_path):
    result = replicate(market({STOCK: 17}), 5, seed=3)
    edit_scenario(save(result, tmp_path), "raw_stock = 17", "raw_stock = 29")
    with pytest.warns(InputWarning, match="The edited file is used"):
        edited = load(tmp_path)
    assert edited == market({STOCK: 29, "seed": 3, "replications": 5})
    assert load(tmp_path / "manifest.json").values_at(STOCK) == {STOCK: 17}
    with pytest.warns(InputWarning, match="as it was run"):
        assert load_results(tmp_path).scenario == result.scenario
    with pytest.warns(InputWarning, match=r"The edit is in .*edited-1\.toml"):
        save(result, tmp_path)
    assert load(tmp_path / "edited-1.toml").values_at(STOCK) == {STOCK: 29}


def test_a_folder_runs_again_although_its_files_are_past_the_limits(tmp_path, monkeypatch):
    scenario = market({"seed": 0, "replications": 2})
    save(replicate(scenario), tmp_path)
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    monkeypatch.setattr(limits, "CELLS", 10)
    assert load(tmp_path) == scenario


def test_other_line_endings_are_no_edit_and_no_cut(tmp_path):
    result = replicate(market(), 5)
    for file in save(result, tmp_path).glob("s*"):
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    assert load_results(tmp_path).summary.equals(result.summary)


@pytest.mark.parametrize("name", ["summary.csv", "replications.parquet"])
def test_a_table_that_was_cut_anywhere_is_refused(tmp_path, name):
    file = save(replicate(market(), 5), tmp_path) / name
    whole = file.read_bytes()
    for length in (0, whole.find(b"\n") + 1, whole.rfind(b"\n", 0, -1) + 1, len(whole) - 3):
        file.write_bytes(whole[:length])
        with pytest.raises(InputError, match=f"{name}: (was cut short|cannot be read)"):
            load_results(tmp_path)


def test_a_second_run_into_a_folder_is_told_so(tmp_path):
    result, arguments = replicate(market(), 5), ["run", "japan-2011", "--out", tmp_path]
    with locked(tmp_path), ThreadPoolExecutor(1) as other:
        assert "is in use by another run" in other.submit(command, *arguments).result().stderr
        with pytest.raises(InputError, match="is in use by another run"):
            other.submit(save, result, tmp_path).result()
    assert load_results(save(result, tmp_path)).seed == result.seed


def test_a_refused_command_leaves_no_folder(tmp_path):
    assert command("sweep", "japan-2011", "--out", tmp_path / "a" / "b").exit_code == 2
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("held", ["summary.csv", "replications.parquet", "manifest.json"])
def test_a_file_that_is_held_open_leaves_the_old_results_whole(tmp_path, monkeypatch, held):
    before = contents(save(replicate(market(), 5), tmp_path))

    def refusing(change):
        def changed(*paths, **options):
            if tmp_path / held in paths:
                raise PermissionError(13, "Access is denied")
            return change(*paths, **options)

        return changed

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    with pytest.raises(InputError, match=f"{held}: cannot be replaced: Access is denied. Close it"):
        save(sweep(market(), {STOCK: [1, 2]}), tmp_path)
    assert contents(tmp_path) == before


def test_the_command_to_repeat_is_quoted_for_the_platform(monkeypatch):
    options = {"require": "a.b>=0.9", "vary": 'firms."x y".z=1,2', "cases": "c d\\", "samples": 4}
    result = replace(replicate(market(), 2, seed=1), options=options)
    monkeypatch.setattr("sys.platform", "linux")
    assert shlex.split(result.command_line())[4:9:2] == list(options.values())[:3]
    monkeypatch.setattr("sys.platform", "win32")
    assert result.command_line().endswith(
        r'--require "a.b>=0.9" --vary "firms.""x y"".z=1,2" --cases "c d\\" --samples 4 --seed 1'
    )
