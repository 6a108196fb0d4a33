"""How a shortfall spreads down a network, and how each stock would change its harm.

A shortfall is measured in periods of a stage's mean demand. A stage that fills its oldest orders
first keeps all its customers waiting equally long, so each passes on the worst shortfall among
its inputs, later by its lead time and less the stock that it has to spare.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ....core.compiling import rule
from ....core.kernels import kernel
from ....core.records import Floats

# What set a shortfall, if no path did.
_ITSELF, _BACKLOG, _LOCKED = -1, -2, -3
_NOISE = 1e-9


class Place:
    """A stage or a lane. Its harms are for one period of its mean demand."""

    spare: float  # periods of finished stock
    catching_up: float  # the periods of demand that it can make up in a period
    waiting_harm: float  # in each period that they wait
    late_harm: float  # once, when they fall late
    lost_harm: float  # where customers give up, so that the deepest shortfall is what is lost


class Reached:
    """A place that one shock reaches."""

    place: int
    first_path: int
    last_path: int
    # Its own outage, if it has one. Its output falls behind by `loss` in each of its periods.
    duration: int
    loss: float
    delay: int  # until its output shows that
    restart: int  # from the reopening until its output can catch up
    locked: bool  # it ships nothing meanwhile
    # The periods in which it is short, and the fall in harm for one more period of stock.
    first: int
    last: int
    gain: float


class Path:
    """The way from one reached place into an input of a later one."""

    source: int  # counted from the shock's first place
    item: int
    lag: int
    share: float  # of the input, which comes this way
    most: float  # the longest shortfall, after which another source delivers
    gain: float


class Spread(NamedTuple):
    """Some shocks, and room to follow one of them by reached place and period."""

    places: Sequence[Place]
    spare_inputs: Floats  # periods, by item
    reached: Sequence[Reached]  # shock by shock, and upstream first
    paths: Sequence[Path]
    starts: Sequence[int]  # of each shock's places, and the end of the last
    short: Floats
    cause: Any
    weight: Floats  # the harm of one more period of shortfall


@kernel
def follow(spread: Spread, strength: Floats, harms: Floats) -> None:
    """Fill in the harm of each shock, and the gain of each stock that it reaches."""
    for shock in range(len(harms)):
        reached, harm = spread.reached[spread.starts[shock] : spread.starts[shock + 1]], 0.0
        for row in range(len(reached)):
            _gather(spread, reached, row, strength[shock])
            harm += _pass_on(spread, reached[row], row, strength[shock])
        for row in range(len(reached) - 1, -1, -1):
            _trace_back(spread, reached[row], row, strength[shock])
        harms[shock] = harm


@rule
def _gather(spread: Spread, reached: Sequence[Reached], row: int, strength: float) -> None:
    """How far a place's output is behind: by its own outage, or by its worst input."""
    here, short, cause = reached[row], spread.short, spread.cause
    paths, horizon = spread.paths[here.first_path : here.last_path], short.shape[1]
    first, last = (0, here.delay + here.duration + here.restart) if here.duration else (horizon, 0)
    for path in paths:
        source = reached[path.source]
        if source.first < source.last:
            first, last = min(first, source.first + path.lag), max(last, source.last + path.lag)
    here.first, here.last = first, min(last, horizon)
    for period in range(here.first, here.last):
        down = period + 1 - here.delay
        is_felt = 0 < down <= here.duration + here.restart
        short[row, period] = strength * here.loss * min(down, here.duration) if is_felt else 0.0
        cause[row, period] = _ITSELF
    for at, path in enumerate(paths):
        source, spare = reached[path.source], spread.spare_inputs[path.item]
        most = strength * path.most
        for period in range(source.first + path.lag, min(source.last + path.lag, horizon)):
            behind = path.share * min(short[path.source, period - path.lag], most) - spare
            if behind > short[row, period]:
                short[row, period], cause[row, period] = behind, here.first_path + at


@rule
def _pass_on(spread: Spread, here: Reached, row: int, strength: float) -> float:
    """Take its stock off that, and give the harm of what is left."""
    place, short, cause = spread.places[here.place], spread.short, spread.cause
    harm, behind, deepest, period = 0.0, 0.0, here.first, here.first
    while period < short.shape[1] and (period < here.last or behind > place.catching_up):
        behind -= place.catching_up
        if period >= here.last or behind > short[row, period]:
            cause[row, period] = _BACKLOG
        else:
            behind = short[row, period]
        left = behind - place.spare if behind > place.spare + _NOISE else 0.0
        if here.locked and period < here.duration and strength * (period + 1) >= left:
            left, cause[row, period] = strength * (period + 1), _LOCKED
        short[row, period] = left
        harm += place.waiting_harm * left + place.late_harm * min(left, 1.0)
        spread.weight[row, period] = place.waiting_harm + place.late_harm * (left <= 1.0 + _NOISE)
        if left > short[row, deepest]:
            deepest = period
        period += 1
    here.last = period
    if here.first >= here.last or short[row, deepest] == 0.0:
        here.last = here.first
        return 0.0
    spread.weight[row, deepest] += place.lost_harm
    return harm + place.lost_harm * short[row, deepest]


@rule
def _trace_back(spread: Spread, here: Reached, row: int, strength: float) -> None:
    """Hand the weight of each period's shortfall to what caused it."""
    for path in spread.paths[here.first_path : here.last_path]:
        path.gain = 0.0
    here.gain, weight = 0.0, 0.0
    for period in range(here.last - 1, here.first - 1, -1):
        cause = spread.cause[row, period]
        if spread.short[row, period] > 0.0 and cause != _LOCKED:
            here.gain += spread.weight[row, period]
            weight += spread.weight[row, period]
        if cause >= 0:
            path = spread.paths[cause]
            path.gain += weight
            if spread.short[path.source, period - path.lag] < strength * path.most:
                spread.weight[path.source, period - path.lag] += weight * path.share
        if cause != _BACKLOG:
            weight = 0.0
