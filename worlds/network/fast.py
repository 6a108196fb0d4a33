"""The fast engine of a network."""

from typing import Any

import numpy as np

from ...core.compiling import on_demand, rule
from ...core.kernels import compiled
from ...core.records import Floats, blank, copied, restore
from ...core.streams import run_key
from .batches import Batch, has_room
from .build import build_network
from .metrics import MetricReader, observe, record_harm, series
from .phases import most_new_batches, run_period
from .scenario import NetworkScenario
from .state import Network

# How much of the replications' closing records to hold at a time.
_ENDINGS_BYTES = 2**22
_NO_ROWS = np.empty((0, 0))


class FastNetwork:
    """Runs replications in compiled code."""

    def __init__(self, scenario: NetworkScenario) -> None:
        self._opening, names = build_network(scenario)
        self._reader, self._series = MetricReader(scenario, names), len(series(scenario))
        self._periods = scenario.periods or 1

    def replicate(self, seed: int, replications: range) -> Floats:
        values = np.empty((len(replications), self._reader.width))
        size = max(1, _ENDINGS_BYTES // np.asarray(self._opening.stages).nbytes)
        for at in range(0, len(replications), size):
            endings, _ = self._run(seed, replications[at : at + size], self._periods, 0)
            values[at : at + size] = self._reader.read(endings, self._periods)
        return values

    def trace(self, seed: int, replications: range, periods: int) -> Floats:
        return self._run(seed, replications, periods, periods)[1]

    def _run(self, seed: int, replications: range, last: int, traced: int) -> tuple[Any, Floats]:
        opening, count = self._opening, len(replications)
        arrays: Any = (opening.system, opening.stages, opening.attackers)
        endings = tuple(np.empty((count, len(each)), each.dtype) for each in arrays)
        traces = np.empty((count, traced, self._series))
        net, done = copied(opening), 0
        while True:
            done = _replicate(opening, net, seed, replications.start, done, last, endings, traces)
            if done == count:
                return endings, traces
            net = with_more_room(net)
            self._opening = opening._replace(batches=blank(Batch, len(net.batches)))


def with_more_room(net: Network) -> Network:
    """The same network, with room for twice the batches."""
    batches: Any = net.batches
    return net._replace(batches=np.concatenate([batches, np.zeros_like(batches)]))


def played(net: Network, run: int, periods: range, harm: Floats = _NO_ROWS) -> Network:
    """Run some periods, in place as far as there is room. `harm` gets a row for each."""
    period, last = periods.start, periods.stop - 1
    while (period := _play(net, run, period, last, _NO_ROWS, harm)) <= last:
        net = with_more_room(net)
    return net


@compiled
@on_demand
def _play(net: Network, run: int, first: int, last: int, trace: Floats, harm: Floats) -> int:
    """Gives the next period to run, which is past the last unless the batches lack room.

    Both arrays, unless they are empty, get rows for the periods that lead up to the last.
    """
    for period in range(first, last + 1):
        if not has_room(net.batches, most_new_batches(net)):
            return period
        run_period(net, run, period)
        left = last - period + 1
        if left <= len(trace):
            observe(net, trace[-left])
        if left <= len(harm):
            record_harm(net, harm[-left])
    return last + 1


@compiled
def _replicate(
    opening: Network,
    net: Network,
    seed: int,
    first: int,
    done: int,
    last: int,
    endings: Any,
    traces: Floats,
) -> int:
    """Gives the number of replications done, which is all unless the batches lack room."""
    for row in range(done, len(traces)):
        run = run_key(seed, first + row)
        _reset(net, opening)
        if _play(net, run, net.first_period, last, traces[row], traces[row, :0]) <= last:
            return row
        restore(endings[0][row], net.system)
        restore(endings[1][row], net.stages)
        restore(endings[2][row], net.attackers)
    return len(traces)


@rule
def _reset(net: Network, opening: Network) -> None:
    restore(net.stages, opening.stages)
    restore(net.items, opening.items)
    restore(net.links, opening.links)
    restore(net.attackers, opening.attackers)
    restore(net.system, opening.system)
    restore(net.batches[:1], opening.batches)
