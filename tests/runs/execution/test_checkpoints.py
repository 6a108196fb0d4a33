import pytest

from small_market import REOPEN, STOCK, market
from supplyshock.agents import Firm
from supplyshock.runs import optimize, replicate, sweep
from supplyshock.runs.execution import checkpoints, simulation
from supplyshock.worlds import InputError

GRID = {STOCK: [0, 10, 20]}


class Meter:
    """Counts the replications that are run, and presses Ctrl-C after some."""

    def __init__(self, monkeypatch):
        self.count, self.stop_after = 0, None
        take = simulation.Sample.take

        def counted(sample, *piece):
            if self.stop_after and self.count >= self.stop_after:
                self.stop_after = None
                raise KeyboardInterrupt
            before = sample.count
            take(sample, *piece)
            self.count += sample.count - before

        monkeypatch.setattr(simulation.Sample, "take", counted)


@pytest.fixture
def meter(monkeypatch):
    return Meter(monkeypatch)


@pytest.mark.parametrize(
    "experiment",
    [
        lambda folder: replicate(market(), 3000, checkpoint=folder),
        lambda folder: sweep(market(), GRID, precision="shop.profit=2%", checkpoint=folder),
        lambda folder: optimize(
            market(), {STOCK: (0, 90)}, maximize="profit", evaluations=30, checkpoint=folder
        ),
    ],
    ids=["replicate", "sweep", "optimize"],
)
def test_a_stopped_run_resumes_to_the_same_numbers_and_repeats_nothing(meter, tmp_path, experiment):
    expected = experiment(None).tables()
    whole, meter.count, meter.stop_after = meter.count, 0, meter.count // 3
    with pytest.raises(KeyboardInterrupt, match="Finished work is stored in"):
        experiment(tmp_path)
    for name, table in experiment(tmp_path).tables().items():
        assert table.equals(expected[name])
    assert meter.count == whole


def test_a_wider_grid_runs_only_its_new_points(meter, tmp_path):
    sweep(market(), GRID, 50, checkpoint=tmp_path)
    sweep(market(), {STOCK: [0, 5, 10, 20]}, 50, checkpoint=tmp_path)
    assert meter.count == 4 * 50


@pytest.mark.parametrize("change", ["scenario", "seed", "count", "code"])
def test_stored_work_is_not_mixed_with_other_work(meter, tmp_path, monkeypatch, change):
    sweep(market(), GRID, 50, checkpoint=tmp_path)
    scenario = market({REOPEN: 0.3}) if change == "scenario" else market()
    count, seed, meter.count = 40 if change == "count" else 50, int(change == "seed"), 0
    if change == "code":
        monkeypatch.setattr(checkpoints, "code_digest", lambda: "edited")
    resumed = sweep(scenario, GRID, count, seed=seed, checkpoint=tmp_path)
    assert meter.count == 3 * count
    assert resumed.summary.equals(sweep(scenario, GRID, count, seed=seed).summary)


def test_a_users_classes_cannot_be_resumed(tmp_path):
    with pytest.raises(InputError, match="cannot tell when your own classes change"):
        replicate(market(), agents={"shop": Firm}, checkpoint=tmp_path)


def test_a_damaged_checkpoint_is_reported(tmp_path):
    replicate(market(), checkpoint=tmp_path)
    (tmp_path / "checkpoint.sqlite").write_bytes(b"scrambled" * 100)
    with pytest.raises(InputError, match=r"is damaged\. Delete it"):
        replicate(market(), checkpoint=tmp_path)


def test_the_code_digest_ignores_line_endings_and_sees_any_edit(tmp_path):
    def digest_of(source):
        (tmp_path / "runs").mkdir(exist_ok=True)
        (tmp_path / "runs" / "statistics.py").write_bytes(source)
        return checkpoints.source_digest(tmp_path)

    assert digest_of(b"a = 1\nb = 2\n") == digest_of(b"a = 1\r\nb = 2\r\n")
    assert digest_of(b"a = 1\nb = 2\n") != digest_of(b"a = 1\nb = 3\n")
