"""The fast engine of a network."""

from copy import copy
from typing import Any, Self

import numpy as np

from ...core.kernels import kernel
from ...core.records import Floats, copied, restore
from ...core.streams import run_key
from .build import build_network
from .metrics import MetricReader, observe, series
from .play import naming_backlogs, play, with_more_room
from .scenario import NetworkScenario
from .state import Network

# How much of the replications' closing records to hold at a time.
_ENDINGS_BYTES = 2**22


class FastNetwork:
    """Runs replications in compiled code."""

    def __init__(self, scenario: NetworkScenario) -> None:
        layout = build_network(scenario)
        if scenario.agent_classes:
            from .classes import with_agent_classes  # Mesa is slow to import.

            layout = with_agent_classes(scenario, layout)
        self._scenario, (self._opening, position, _) = scenario, layout
        self._reader, self._series = MetricReader(scenario, list(position)), len(series(scenario))
        self._periods = scenario.periods or 1

    def opened_with(self, opening: Network) -> Self:
        """The same engine, from an opening state with other stocks."""
        engine = copy(self)
        engine._opening = opening
        return engine

    def replicate(self, seed: int, replications: range) -> Floats:
        values = np.empty((len(replications), self._reader.width))
        size = max(1, _ENDINGS_BYTES // self._opening.stages.nbytes)
        for at in range(0, len(replications), size):
            endings, _ = self._run(seed, replications[at : at + size], self._periods, 0)
            values[at : at + size] = self._reader.read(endings, self._periods)
        return values

    def trace(self, seed: int, replications: range, periods: int) -> Floats:
        return self._run(seed, replications, periods, periods)[1]

    def _run(self, seed: int, replications: range, last: int, traced: int) -> tuple[Any, Floats]:
        opening, count = self._opening, len(replications)
        arrays = (opening.system, opening.stages, opening.attackers)
        endings = tuple(np.empty((count, len(each)), each.dtype) for each in arrays)
        rows = tuple(each.view(np.uint8).reshape(count, -1) for each in endings)
        traces = np.empty((count, traced, self._series))
        net, done = copied(opening), 0
        with naming_backlogs(self._scenario):
            while True:
                done = _replicate(opening, net, seed, replications.start, done, last, rows, traces)
                if done == count:
                    return endings, traces
                net = with_more_room(net)


@kernel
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
    traced = traces.shape[1]
    for row in range(done, len(traces)):
        run = run_key(seed, first + row)
        restore(net, opening)
        if play(net, run, net.first_period, last - traced) <= last - traced:
            return row
        for period in range(1, traced + 1):
            if play(net, run, period, period) == period:
                return row
            observe(net, traces[row, period - 1])
        restore(endings[0][row], net.system)
        restore(endings[1][row], net.stages)
        restore(endings[2][row], net.attackers)
    return len(traces)
