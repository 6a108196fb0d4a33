"""The kernel of a stress test: a shock at each start, and the shortest one that does harm."""

from collections.abc import Sequence
from typing import NamedTuple

from ....core.compiling import on_demand, rule
from ....core.kernels import kernel
from ....core.records import restore
from ..play import play
from ..records import NONE
from ..state import Closing, Network
from .convergence import agree
from .harm import Harm, Tally, note_harm

# How a search ends. It has to be repeated if the batches lack room, or the shock spills over the
# border of the part of the network that is being run.
DONE, NO_ROOM, SPILLED = range(3)
# How the time to survive is found.
NOT_ASKED, BISECTING, COUNTING = range(3)

_LEAST_GAP = 4  # periods between two comparisons of the whole state


class SearchState:
    """Where a search stands."""

    status: int
    shortest: int  # of the shocks that are known to harm; past the horizon if there is none
    is_at_rest: bool  # every period of the run left alone is the same, so the twin can stand still


class PairedRuns(NamedTuple):
    """All that a search works on. The tallies and the harms have one start more, for trying."""

    opening: Network  # after the warm-up
    base: Network  # left alone, up to the start; the opening itself, if the only start is 1
    twin: Network  # left alone, from the start
    net: Network  # shocked, with room for the closings
    closings: Sequence[Closing]
    starts: Sequence[int]
    tallies: Sequence[Tally]
    harms: Sequence[Harm]  # start by start
    state: Sequence[SearchState]  # a single row
    run: int
    horizon: int
    method: int
    is_known: bool  # all its behaviour is such as `_is_timeless` knows


@kernel
def search(runs: PairedRuns) -> None:
    """Fill the tallies and the harms."""
    state, period = runs.state[0], 1
    state.shortest = runs.horizon + 1
    is_timeless = runs.is_known and _is_timeless(runs.opening)
    if runs.starts[-1] > 1:
        restore(runs.base, runs.opening)
    for at, start in enumerate(runs.starts):
        if play(runs.base, runs.run, period, start - 1) < start:
            state.status = NO_ROOM
        period = start
        state.is_at_rest = is_timeless and _is_at_rest(runs, start)
        first = _follow(runs, at, start, 0)
        if runs.method != NOT_ASKED:
            _shorten(runs, start, first)
        if state.status != DONE:
            return


@rule
def _is_timeless(net: Network) -> bool:
    """Whether nothing in a run depends on which period it is."""
    varies = not net.calm or len(net.memories) > 0
    for stage in net.stages:
        varies |= stage.outside_demand.at != NONE or stage.processing_time.at != NONE
        varies |= stage.review_period != 1
    for link in net.links:
        varies |= link.lead_time.at != NONE
    for border in net.borders:
        varies |= border.units.at != NONE and not border.is_inward
    return not varies


@rule
def _is_at_rest(runs: PairedRuns, start: int) -> bool:
    """Whether the run left alone repeats itself. The twin stays at the end of the first period."""
    net, twin = runs.net, runs.twin
    restore(net, runs.base)
    restore(twin, runs.base)
    restore(net.closings, runs.closings)
    for closing in net.closings:
        closing.start = start + 2
    has_run = play(net, runs.run, start, start + 1) > start + 1
    has_run = has_run and play(twin, runs.run, start, start) > start
    return has_run and agree(net, twin, 1)


@rule
def _shorten(runs: PairedRuns, start: int, first: int) -> None:
    """Look for a shock at this start that harms, and is shorter than any found so far.

    A shock that is still on when it first harms would have harmed had it ended just then.
    """
    state, duration, spare = runs.state[0], runs.closings[0].duration, len(runs.starts)
    least, most = 1, state.shortest
    if first:
        most = min(most, min(first, duration))
    elif runs.method == BISECTING:
        least = duration + 1
    length = most - 1
    while least < most and state.status == DONE:
        if runs.method == COUNTING and length < most - 1:
            length = least
        harmed = _follow(runs, spare, start, length)
        if harmed:
            most = min(length, harmed)
        elif runs.method == BISECTING or length == least:
            least = length + 1
        length = least if runs.method == COUNTING else (least + most - 1) // 2
    state.shortest = most


@on_demand
def _follow(runs: PairedRuns, at: int, start: int, length: int) -> int:
    """Run a shock until it has died down, and give the first period of harm, or 0.

    With a `length`, it lasts that long, and the run ends at the first harm.
    """
    net, twin, state = runs.net, runs.twin, runs.state[0]
    sellers, tally = len(net.roles.sellers), runs.tallies[at]
    restore(net, runs.base)
    if not state.is_at_rest:
        restore(twin, runs.base)
    tally.first_harmed, longest = 0, 0
    restore(net.closings, runs.closings)
    for closing in net.closings:
        closing.start, closing.duration = start, length or closing.duration
        longest = max(longest, closing.duration)
    # A user's class may remember, or read, what `agree` does not compare.
    step, next_look = 0, runs.horizon if len(net.questions.names) else longest + 1
    while step < runs.horizon and state.status != NO_ROOM:
        period, step = start + step, step + 1
        has_run = play(net, runs.run, period, period) > period
        if not (has_run and (state.is_at_rest or play(twin, runs.run, period, period) > period)):
            state.status = NO_ROOM
        differs = note_harm(net, twin, step, tally, runs.harms[at * sellers : (at + 1) * sellers])
        if _spills(runs) and state.status == DONE:  # It goes on, to see where else it does.
            state.status = SPILLED
        if length and tally.first_harmed:
            break
        if step > longest and (step == runs.horizon or (step >= next_look and not differs)):
            lag = step - 1 if state.is_at_rest else 0
            tally.settled = agree(net, twin, lag)
            if tally.settled:
                break
            next_look = step + max(_LEAST_GAP, step // 4)
    return tally.first_harmed


@rule
def _spills(runs: PairedRuns) -> bool:
    """Whether an order that goes out of the part, or a shipment, differs from the twin's."""
    spills = False
    for border in runs.net.borders:
        link, usual = runs.net.links[border.link], runs.twin.links[border.link]
        difference = (
            link.ordered - usual.ordered if border.is_inward else link.shipped - usual.shipped
        )
        if abs(difference) > link.slack:
            border.is_crossed = spills = True
    return spills
