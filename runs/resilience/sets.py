"""The worst sets of closures that come at the same time."""

import math
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial, reduce
from itertools import combinations, islice, zip_longest
from typing import NamedTuple

import numpy as np

from ...core.records import Floats
from ...worlds.base.stress import BaselineRun, Closable, Shock
from ..execution.pool import Pool
from .closures import Closures, Damage, damages_of

# Every set is tried if there are no more than this, which is all the pairs among 100.
MOST_SETS = math.comb(100, 2)
# A search goes on from this many of the worst sets so far.
_BEAM = 8

Members = frozenset[int]  # positions among the candidates


class ClosureSet(NamedTuple):
    """Closures that start together, at their worst start."""

    closed: tuple[Closable, ...]
    start: int
    damage: Damage

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.closed)

    @property
    def name(self) -> str:
        """What a result calls it."""
        return " + ".join(self.names)


class WorstSets(NamedTuple):
    """The sets that were tried, worst first."""

    sets: list[ClosureSet]
    is_exact: bool  # they are all that there are


def worst_sets(
    closures: Closures, runs: Sequence[BaselineRun], pool: Pool | None = None
) -> WorstSets:
    """The sets of `together` candidates, by their mean harm over some runs.

    With too many to try, a search starts from the worst single closures and from the sets that
    cut off all the sources of an input. It adds one closure at a time, and then swaps members.
    """
    trials = _TriedSets(closures, runs, pool)
    size, count = closures.together, len(closures.candidates)
    is_exact = size == 1 or math.comb(count, size) <= MOST_SETS
    if is_exact:
        trials.add(map(frozenset, combinations(range(count), size)))
    else:
        _search(
            trials, size, list(islice(closures.model.cuts(closures.candidates, size), MOST_SETS))
        )
    return WorstSets([trials.found[each] for each in trials.ranked(size)], is_exact)


def _search(trials: "_TriedSets", size: int, cuts: list[Members]) -> None:
    singles = trials.ranked(1)

    def grown(cores: Iterable[Members], wanted: int) -> Iterator[Members]:
        rows = ([core | one for one in singles if not one <= core] for core in cores)
        mixed = (each for column in zip_longest(*rows) for each in column if each)
        return islice((each for each in mixed if len(each) == wanted), MOST_SETS // size)

    for wanted in range(2, size + 1):
        trials.add(cut for cut in cuts if len(cut) == wanted)
        trials.add(grown(trials.ranked(wanted - 1)[:_BEAM], wanted))
        if wanted > 3:
            pairs = trials.ranked(2)[:_BEAM]
            unions = (core | pair for core in trials.ranked(wanted - 2)[:_BEAM] for pair in pairs)
            trials.add(each for each in unions if len(each) == wanted)
    worst = None
    while worst != (worst := trials.ranked(size)[0]):
        trials.add(grown((worst - {member} for member in sorted(worst)), size))


class _TriedSets:
    """Tries each set once. Closures that touch no stage in common are added up, and not run."""

    def __init__(self, closures: Closures, runs: Sequence[BaselineRun], pool: Pool | None) -> None:
        self._closures, self._runs, self._pool = closures, runs, pool
        count = len(closures.candidates)
        self._alone: list[dict[int, Floats]] = [{} for _ in range(count)]  # by start
        self._reach = [0] * count  # a bit for each stage
        self.found: dict[Members, ClosureSet] = {}
        self._keys: dict[Members, tuple[float, ...]] = {}
        self.add(frozenset([at]) for at in range(count))

    def add(self, sets: Iterable[Members]) -> None:
        new = (each for each in sets if each not in self.found)
        starts = {each: self._closures.starts(self._closed(each)).periods for each in new}
        wanted: dict[int, set[int]] = {}
        for members in filter(self._are_apart, starts):
            for at in members:
                wanted.setdefault(at, set()).update(starts[members] - self._alone[at].keys())
        singles = {frozenset([at]): sorted(periods) for at, periods in wanted.items() if periods}
        for (at,), (damages, reach) in zip(singles, self._tried(singles), strict=True):
            self._alone[at].update(zip(singles[frozenset([at])], damages, strict=True))
            self._reach[at] |= reach

        entangled = {each: own for each, own in starts.items() if not self._are_apart(each)}
        joint = dict(zip(entangled, self._tried(entangled), strict=True))
        for members, periods in starts.items():
            if members in joint:
                damages = joint[members][0]
            else:
                damages = np.sum([[self._alone[at][p] for p in periods] for at in members], axis=0)
            row = self._closures.worst_row(damages)
            damage = Damage(*damages[row].tolist())
            self.found[members] = ClosureSet(self._closed(members), periods[row], damage)
            self._keys[members] = self._closures.badness(damage)

    def ranked(self, size: int) -> list[Members]:
        sets = sorted((each for each in self.found if len(each) == size), key=sorted)
        return sorted(sets, key=self._keys.__getitem__, reverse=True)

    def _closed(self, members: Members) -> tuple[Closable, ...]:
        return tuple(self._closures.candidates[at] for at in sorted(members))

    def _are_apart(self, members: Members) -> bool:
        reaches = [self._reach[at] for at in members]
        return sum(reaches) == reduce(operator.or_, reaches)

    def _tried(self, starts: Mapping[Members, list[int]]) -> Iterator[tuple[Floats, int]]:
        tasks = ((self._closures.shock(self._closed(each)), own) for each, own in starts.items())
        if self._pool is None:
            return map(partial(_trial, self._runs), tasks)
        self._pool.progress.total += len(starts)
        return self._pool.map(partial(_trial, self._runs), tasks)


def _trial(runs: Sequence[BaselineRun], task: tuple[Shock, list[int]]) -> tuple[Floats, int]:
    """The mean damage at each start, and the stages that were touched, as bits."""
    trials = [run.test(*task) for run in runs]
    touched = np.bincount(np.concatenate([each.reach for each in trials])) > 0
    bits = int.from_bytes(np.packbits(touched, bitorder="little").tobytes(), "little")
    return np.mean([damages_of(each.impacts) for each in trials], axis=0), bits
