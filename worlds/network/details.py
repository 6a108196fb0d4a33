"""What a sample path records of stages, inputs and lanes, beyond the fields of their records."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple

from ...core.arithmetic import ratio
from ...core.compiling import rule
from .records import NONE, Link, StageState

HOLD_UPS = ("shut", "slowed", "delayed")
_SHUT, _SLOWED, _DELAYED = range(len(HOLD_UPS))


class InputStock(NamedTuple):
    """The closing stock of one input at its buyer. The `item` is its name, or its supplier's."""

    agent: str
    item: str
    on_hand: float


class LaneState(NamedTuple):
    """A link in a period in which it is not as usual.

    `units` are the most that a `slowed` lane carries, the periods that a `delayed` one adds, or
    the orders that were `rerouted` away from it.
    """

    source: str
    target: str
    state: Literal["shut", "slowed", "delayed", "rerouted"]
    units: float


@rule
def share_on_time(stage: StageState) -> float:
    """The share of this period's demand that was shipped on time."""
    return ratio(stage.on_time, stage.demand - stage.deferred, math.nan)


@rule
def is_slowed(stage: StageState) -> bool:
    """Whether a stage is open, but has lost some of its capacity."""
    return stage.capacity_lost > 0 and not stage.closed


@rule
def is_struck(stage: StageState, period: int) -> bool:
    """Whether an attacker's strike holds a stage in a period."""
    return 0 < period <= stage.struck_until


@rule
def hold_up(link: Link) -> tuple[int, float]:
    """What holds a link up, as a position in `HOLD_UPS` or NONE, and the `units` of that state."""
    if link.limit < math.inf:
        return _SLOWED if link.limit > 0 else _SHUT, link.limit
    return _DELAYED if link.delay > 0 else NONE, link.delay


def input_stocks(net: Any) -> Iterator[InputStock]:
    """The inputs of each stage that keeps a stock of one, or pays for one."""
    for stage in (net.stages[index] for index in net.roles.input_holders):
        for item in net.items[stage.first_item : stage.last_item]:
            yield InputStock(stage.name, item.name, item.on_hand)


def lane_states(net: Any, cut_lanes: Iterable[int]) -> Iterator[LaneState]:
    """The links that an outage holds up, and those from which orders have just moved."""
    for link in (net.links[at] for at in cut_lanes):
        state, units = hold_up(link)
        if state != NONE:
            yield LaneState(*_ends(net, link), HOLD_UPS[state], units)
    for source in net.sources:
        if source.moved:
            yield LaneState(*_ends(net, net.links[source.link]), "rerouted", source.moved)


def _ends(net: Any, link: Any) -> tuple[str, str]:
    return net.stages[link.supplier].name, net.stages[net.items[link.item].stage].name
