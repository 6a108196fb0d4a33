"""A calm run that is watched: how low each stock gets, and how long each order waits."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ....core.compiling import rule
from ....core.kernels import compiler_is_loaded, kernel
from ....core.records import as_objects, as_records, blank
from ..chain import Chain
from ..play import play, played_by
from ..records import StageState
from ..state import Network, System

# Up to this many link-periods, plain Python is quicker than starting the compiler.
_SMALL = 25_000
# A stress test may start at the end of the run, and then takes as many periods again.
RUNS_WATCHED = 2
_FEWEST_PERIODS, MOST_PERIODS = 240, 4000  # in which the cycles of lots even out


class Stock:
    """What was seen of a closing stock."""

    lowest: float  # the warm-up included, since a lost sale there would shift all later lots
    lowest_later: float
    mean: float  # over the later periods, with weights that taper so that cycles even out


class Queueing:
    """What was seen of the orders on a link."""

    mean_book: float
    longest_wait: int
    largest_book: float  # once the period's orders were in


class Survey(NamedTuple):
    """What was seen in a run. Its tables follow those of the network."""

    stages: Sequence[Stock]  # finished stock less backlog
    inputs: Sequence[Stock]  # all that is on hand of each item
    items: Sequence[Stock]  # of a stocked item, what is on hand beyond what is called
    links: Sequence[Queueing]
    settled: int  # the later periods are those after this one


def periods_to_watch(chain: Chain, periods: int) -> int:
    """How long a settled run must be watched, for a scenario of that many periods."""
    if all(map(chain.is_steady, chain.stages)):
        return 1
    return min(max(RUNS_WATCHED * periods, _FEWEST_PERIODS), MOST_PERIODS)


def survey(net: Network, settled: int, last: int) -> tuple[Any, Any]:
    """Play a network up to a period. Gives the `Survey`, and the network as it then is."""
    stocks: Any = [blank(Stock, len(each)) for each in (net.stages, net.items, net.items)]
    for table in stocks:
        table["lowest"] = table["lowest_later"] = math.inf
    seen = Survey._make((*stocks, blank(Queueing, len(net.links)), settled))
    if compiler_is_loaded() or (last - net.first_period) * len(net.links) > _SMALL:
        return seen, played_by(_watch_compiled, net, net.first_period, last, seen)
    objects: Any = as_objects(seen)
    ending = played_by(_watch, as_objects(net), net.first_period, last, objects)
    kinds = (Stock, Stock, Stock, Queueing)
    tables = (as_records(kind, rows) for kind, rows in zip(kinds, objects, strict=False))
    totals = {
        field: as_records(record, getattr(ending, field)) for field, record in _TOTALS.items()
    }
    return Survey._make((*tables, settled)), net._replace(**totals)


@rule
def _watch(net: Network, first: int, last: int, seen: Survey) -> int:
    for period in range(first, last + 1):
        if play(net, 0, period, period) == period:
            return period
        # A parabola, squared: its weights add up to 1, and fall smoothly to 0 at both ends.
        span, step = last - seen.settled + 1.0, max(0, period - seen.settled)
        height = step * (span - step)
        weight = 30.0 * height * height / (span * (span * span * span * span - 1.0))
        for index, stage in enumerate(net.stages):
            _note(seen.stages[index], stage.on_hand - stage.backlog, weight)
        for index, item in enumerate(net.items):
            _note(seen.inputs[index], item.on_hand, weight)
            if item.is_stocked:
                _note(seen.items[index], item.on_hand - item.called, weight)
        for index, link in enumerate(net.links):
            queueing = seen.links[index]
            queueing.mean_book += weight * link.book.units
            queueing.largest_book = max(queueing.largest_book, link.book.units + link.shipped)
            if link.book.first:
                wait = period + 1 - net.batches[link.book.first].when
                queueing.longest_wait = max(queueing.longest_wait, wait)
    return last + 1


@rule
def _note(stock: Stock, units: float, weight: float) -> None:
    stock.lowest = min(stock.lowest, units)
    if weight > 0.0:
        stock.lowest_later = min(stock.lowest_later, units)
        stock.mean += weight * units


_watch_compiled = kernel(_watch)
_TOTALS = {"stages": StageState, "system": System}
