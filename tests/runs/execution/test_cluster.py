"""A real Dask cluster of two processes, which listens on loopback only."""

import logging
import os

import pytest

from small_market import STOCK, market
from supplyshock.agents import Firm
from supplyshock.runs import replicate, sweep
from supplyshock.runs.execution import pool
from supplyshock.worlds import InputError
from support import command, command_json

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with distributed.LocalCluster(
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        processes=True,
        n_workers=2,
        threads_per_worker=1,
        local_directory=tmp_path_factory.mktemp("dask"),
        silence_logs=logging.CRITICAL,
    ) as cluster:
        yield cluster.scheduler_address


def test_a_cluster_gives_the_numbers_of_one_core(address):
    arguments = [
        "sweep",
        "japan-2011",
        "--vary",
        "firms.*.raw_stock=0:40:20",
        "--replications",
        999,
    ]
    assert command_json(*arguments, "--cluster", address) == command_json(
        *arguments, "--workers", 1
    )


def test_a_worker_with_other_code_is_refused(address, monkeypatch):
    monkeypatch.setattr(pool, "code_digest", lambda: "edited")
    with pytest.raises(InputError, match="another version of supplyshock"):
        replicate(market(), workers=address)


def test_losing_a_worker_midway_loses_nothing(address, tmp_path):
    fuse = tmp_path / "fuse"
    fuse.touch()

    class Fatal(Firm):
        def __init__(self, model, name):
            super().__init__(model, name)
            if model.spec.firms[name].raw_stock == 20:
                try:
                    fuse.unlink()
                except FileNotFoundError:
                    return
                os._exit(1)

    grid = {STOCK: [0, 10, 20, 30]}
    found = sweep(market(), grid, 20, agents={"shop": Fatal}, workers=address)
    assert not fuse.exists()
    assert found.summary.equals(sweep(market(), grid, 20, workers=1).summary)


def test_an_address_that_is_no_schedulers_is_bad_input():
    result = command("run", "japan-2011", "--json", "--cluster", "nonsense://127.0.0.1:1")
    assert result.exit_code == 2
    assert "no Dask scheduler answers" in result.stderr


def test_an_error_in_a_users_agent_is_not_blamed_on_the_cluster(address):
    class Reader(Firm):
        def __init__(self, model, name):
            raise FileNotFoundError("prices.csv")

    with pytest.raises(FileNotFoundError, match=r"prices\.csv"):
        replicate(market(), 2, agents={"shop": Reader}, workers=address)
