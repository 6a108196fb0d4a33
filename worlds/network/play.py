"""Runs a network's periods, and finds more room for its batches when they need it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...core import limits
from ...core.compiling import on_demand
from ...core.errors import InputError
from ...core.kernels import kernel
from ...core.records import as_list, blank
from .batches import Batch, has_room
from .phases import most_new_batches, run_period
from .scenario import NetworkScenario
from .state import Network


class _BacklogError(MemoryError):
    """The orders that wait at a stage do not fit in memory. It holds that stage's position."""


@contextmanager
def naming_backlogs(scenario: NetworkScenario) -> Iterator[None]:
    """Turns a run out of room for orders into a message that names the stage at fault."""
    try:
        yield
    except _BacklogError as error:
        name = scenario.chain().downstream_first[error.args[0]]
        message = (
            "falls ever further behind, and the orders that wait for it have filled the memory. "
            "Raise its capacity, shorten its outages, or run fewer periods."
        )
        raise InputError(scenario.problem((scenario.group_of(name), name), message)) from None


@on_demand
def play(net: Network, run: int, first: int, last: int) -> int:
    """Gives the next period to run, which is past the last unless the batches lack room."""
    for period in range(first, last + 1):
        if not has_room(net.batches, most_new_batches(net)):
            return period
        run_period(net, run, period)
    return last + 1


@kernel
def _play(net: Network, first: int, last: int, run: int) -> int:
    return play(net, run, first, last)


def played(net: Network, run: int, periods: range) -> Network:
    """Run some periods in compiled code, in place as far as there is room."""
    return played_by(_play, net, periods.start, periods.stop - 1, run)


def played_by(runner: Callable[..., int], net: Network, first: int, last: int, *more: Any) -> Any:
    """The network after a function like `play` has run these periods, with all the room needed."""
    while (first := runner(net, first, last, *more)) <= last:
        net = with_more_room(net)
    return net


def with_more_room(net: Network) -> Network:
    """The same network, with room for twice the batches."""
    batches: Any = net.batches
    try:
        if 2 * len(batches) > limits.BATCHES:
            raise MemoryError
        more: Any = blank(Batch, 2 * len(batches))
        if isinstance(batches, list):
            batches += as_list(more[len(batches) :])
            return net
    except MemoryError:
        raise _BacklogError(_furthest_behind(net)) from None
    more.view(np.uint8)[: batches.nbytes] = batches.view(np.uint8)
    return net._replace(batches=more)


def _furthest_behind(net: Any) -> int:
    """The stage with the most periods of work that it has the inputs for, and has not started."""

    def field(row: Any, name: str) -> Any:
        return row[name] if isinstance(row, np.void) else getattr(row, name)

    def periods_behind(index: int) -> float:
        stage = net.stages[index]
        return field(stage, "ready") / (field(stage, "volume") or 1)

    return max(reversed(range(len(net.stages))), key=periods_behind)
