"""The kernel of a stress test: a shock at each start, and the shortest one that does harm."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ....core.compiling import on_demand, rule
from ....core.kernels import compiled
from ....core.records import restore
from ..play import play
from ..state import Network
from .convergence import agree
from .harm import Harm, Tally, note_harm

# How a search ends. It has to be repeated if the batches lack room, or the shock spills over the
# border of the part of the network that is being run.
DONE, NO_ROOM, SPILLED = range(3)
# How the time to survive is found.
NOT_ASKED, BISECTING, COUNTING = range(3)

_LEAST_GAP = 4  # periods between two comparisons of the whole state


class Border:
    """A link between the part that is run and the rest, which is taken to be undisturbed."""

    link: int
    is_inward: bool
    is_crossed: bool


class Progress:
    """Where a search stands."""

    status: int
    shortest: int  # of the shocks that are known to harm; past the horizon if there is none
    is_at_rest: bool  # every period of the run left alone is the same, so the twin can stand still


class Bench(NamedTuple):
    """All that a search works on. The tallies and the harms have one start more, for trying."""

    base: Network  # left alone, up to the start
    twin: Network  # left alone, from the start
    net: Network  # shocked, with its closings
    borders: Sequence[Border]
    starts: Sequence[int]
    durations: Sequence[int]  # of the closings
    tallies: Sequence[Tally]
    harms: Sequence[Harm]  # start by start
    progress: Sequence[Progress]  # a single row
    run: int
    horizon: int
    method: int
    is_timeless: bool  # nothing but the shock depends on which period it is


@compiled
def search(bench: Bench, tables: Any) -> None:
    """Fill the tallies and the harms. `tables` are the shocked run and its twin, as `compared`."""
    progress, period = bench.progress[0], 1
    progress.shortest = bench.horizon + 1
    for at, start in enumerate(bench.starts):
        if play(bench.base, bench.run, period, start - 1) < start:
            progress.status = NO_ROOM
        period = start
        progress.is_at_rest = bench.is_timeless and _is_at_rest(bench, tables, start)
        first = _follow(bench, tables, at, start, 0)
        if bench.method != NOT_ASKED:
            _shorten(bench, tables, start, first)
        if progress.status != DONE:
            return


@rule
def _is_at_rest(bench: Bench, tables: Any, start: int) -> bool:
    """Whether the run left alone repeats itself. The twin stays at the end of the first period."""
    net, twin = bench.net, bench.twin
    restore(net, bench.base)
    restore(twin, bench.base)
    for closing in net.closings:
        closing.start = start + 2
    has_run = play(net, bench.run, start, start + 1) > start + 1
    has_run = has_run and play(twin, bench.run, start, start) > start
    return has_run and agree(tables, net.batches, twin.batches, 1)


@rule
def _shorten(bench: Bench, tables: Any, start: int, first: int) -> None:
    """Look for a shock at this start that harms, and is shorter than any found so far.

    A shock that is still on when it first harms would have harmed had it ended just then.
    """
    progress, duration, spare = bench.progress[0], bench.durations[0], len(bench.starts)
    least, most = 1, progress.shortest
    if first:
        most = min(most, min(first, duration))
    elif bench.method == BISECTING:
        least = duration + 1
    length = most - 1
    while least < most and progress.status == DONE:
        if bench.method == COUNTING and length < most - 1:
            length = least
        harmed = _follow(bench, tables, spare, start, length)
        if harmed:
            most = min(length, harmed)
        elif bench.method == BISECTING or length == least:
            least = length + 1
        length = least if bench.method == COUNTING else (least + most - 1) // 2
    progress.shortest = most


@on_demand
def _follow(bench: Bench, tables: Any, at: int, start: int, length: int) -> int:
    """Run a shock until it has died down, and give the first period of harm, or 0.

    With a `length`, it lasts that long, and the run ends at the first harm.
    """
    net, twin, progress = bench.net, bench.twin, bench.progress[0]
    sellers, tally = len(net.roles.sellers), bench.tallies[at]
    restore(net, bench.base)
    if not progress.is_at_rest:
        restore(twin, bench.base)
    tally.first_harmed, longest = 0, 0
    for index, closing in enumerate(net.closings):
        closing.start, closing.duration = start, length or bench.durations[index]
        longest = max(longest, closing.duration)
    # A user's class may remember, or read, what `agree` does not compare.
    step, next_look = 0, bench.horizon if len(net.desk.names) else longest + 1
    while step < bench.horizon and progress.status != NO_ROOM:
        period, step = start + step, step + 1
        has_run = play(net, bench.run, period, period) > period
        if not (
            has_run and (progress.is_at_rest or play(twin, bench.run, period, period) > period)
        ):
            progress.status = NO_ROOM
        differs = note_harm(net, twin, step, tally, bench.harms[at * sellers : (at + 1) * sellers])
        if _spills(bench) and progress.status == DONE:  # It goes on, to see where else it does.
            progress.status = SPILLED
        if length and tally.first_harmed:
            break
        if step > longest and (step == bench.horizon or (step >= next_look and not differs)):
            lag = step - 1 if progress.is_at_rest else 0
            tally.settled = agree(tables, net.batches, twin.batches, lag)
            if tally.settled:
                break
            next_look = step + max(_LEAST_GAP, step // 4)
    return tally.first_harmed


@rule
def _spills(bench: Bench) -> bool:
    """Whether an order that goes out of the part, or a shipment, differs from the twin's."""
    spills = False
    for border in bench.borders:
        link, usual = bench.net.links[border.link], bench.twin.links[border.link]
        difference = (
            link.ordered - usual.ordered if border.is_inward else link.shipped - usual.shipped
        )
        if abs(difference) > link.slack:
            border.is_crossed = spills = True
    return spills
