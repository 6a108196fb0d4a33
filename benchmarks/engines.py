"""The two engines against the peers and against each other, on one core."""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path

from supplyshock.runs import replicate, sample_path, solve
from supplyshock.worlds import load

from . import workload
from .measuring import ROOT, Figure, environment, fastest

PEERS = ("supplynetpy==0.5.1", "deepbullwhip==0.4.1", "stockpyl==1.0.2")

_PATHS = 1000


def peer_rates() -> dict[str, float]:
    """Each peer's stage-periods per CPU second, in an environment apart from the product."""
    command = [environment(".venv-peers", *PEERS), "-m", "benchmarks.peers"]
    printed = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    return json.loads(printed.splitlines()[-1])


def against_peers(_: Path) -> Iterator[Figure]:
    peers, size = peer_rates(), workload.STAGES * workload.PERIODS

    def run_fast() -> None:
        result = replicate(load(workload.serial_chain()), _PATHS, workers=1)
        means = result.summary.set_index(["agent", "metric"])["mean"]
        demand, waiting = means["system", "demand"], means["store", "backlog"]
        workload.check_work("The fast engine", demand, demand - waiting / workload.PERIODS, None)

    def run_mesa() -> None:
        path = sample_path(load(workload.serial_chain()))
        demand, waiting = path.system["demand"].mean(), path.system["backlog"].iloc[-1]
        down = path.suppliers["closed"].sum() / workload.PERIODS
        workload.check_work("The Mesa engine", demand, demand - waiting / workload.PERIODS, down)

    fast_seconds, mesa_seconds = fastest(run_fast, run_mesa)
    fast, mesa = _PATHS * size / fast_seconds, size / mesa_seconds
    for name, rate in {**peers, "fast engine": fast, "Mesa engine, recording": mesa}.items():
        yield Figure(f"{name}: stage-periods per CPU second", rate)
    yield Figure("fast engine against SupplyNetPy", fast / peers["SupplyNetPy"], at_least=1000)
    yield Figure("fast engine against deepbullwhip", fast / peers["deepbullwhip"], at_least=2)
    yield Figure("fast engine against stockpyl", fast / peers["stockpyl"])
    yield Figure("Mesa engine against SupplyNetPy", mesa / peers["SupplyNetPy"], at_least=3)


def small_worlds(_: Path) -> Iterator[Figure]:
    market, advisory = load("japan-2011"), load("tomlin-snyder-2007")
    many, few = 100_000, 500
    fast, mesa, solving = fastest(
        lambda: replicate(market, many, keep=False, workers=1),
        lambda: replicate(market, few, keep=False, workers=1, engine="mesa"),
        lambda: solve(advisory.with_values({})),
    )
    yield Figure("market, fast engine: replications per CPU second", many / fast)
    yield Figure("market, fast engine against Mesa engine", many / fast * mesa / few, at_least=200)
    yield Figure("advisory, 150 periods and 5 levels: seconds to solve", solving, at_most=0.2)
