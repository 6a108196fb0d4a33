import json
from contextlib import contextmanager

import pandas as pd
import pytest

from small_market import STOCK, market
from supplyshock.runs import load_results, replicate, save, sweep
from supplyshock.worlds import InputError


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
