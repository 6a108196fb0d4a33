"""The worst sets of closures that come at the same time."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations, islice, zip_longest
from typing import NamedTuple

import numpy as np

from ...core.records import Floats
from ...worlds.base.stress import BaselineRun, Closable
from ..execution.pool import Pool
from .closures import Closures, Damage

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
    trials, size, count = _Trials(closures, runs, pool), closures.together, len(closures.candidates)
    is_exact = size == 1 or math.comb(count, size) <= MOST_SETS
    if is_exact:
        trials.add(map(frozenset, combinations(range(count), size)))
    else:
        _search(
            trials, size, list(islice(closures.model.cuts(closures.candidates, size), MOST_SETS))
        )
    return WorstSets([trials.found[each] for each in trials.ranked(size)], is_exact)


def _search(trials: "_Trials", size: int, cuts: list[Members]) -> None:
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


class _Trials:
    """Tries each set once. Closures that cannot interact are added up, and not run."""

    def __init__(self, closures: Closures, runs: Sequence[BaselineRun], pool: Pool | None) -> None:
        self._closures, self._pool = closures, pool
        self._run: Callable[[list[Closable]], Floats] = partial(closures.damages, runs)
        self._spheres = [closures.model.spheres(each) for each in closures.candidates]
        self._alone: list[tuple[list[int], Floats]] = []
        self.found: dict[Members, ClosureSet] = {}
        self._keys: dict[Members, tuple[float, ...]] = {}
        singles = [frozenset([at]) for at in range(len(closures.candidates))]
        for members, damages in zip(singles, self._tried(singles), strict=True):
            self._alone.append((self._starts(members), damages))
            self._keep(members, damages)

    def add(self, sets: Iterable[Members]) -> None:
        to_run = []
        for members in dict.fromkeys(each for each in sets if each not in self.found):
            if self._adds_up(members):
                self._keep(members, np.sum([self._alone[at][1] for at in members], axis=0))
            else:
                to_run.append(members)
        for members, damages in zip(to_run, self._tried(to_run), strict=True):
            self._keep(members, damages)

    def ranked(self, size: int) -> list[Members]:
        sets = sorted((each for each in self.found if len(each) == size), key=sorted)
        return sorted(sets, key=self._keys.__getitem__, reverse=True)

    def _closed(self, members: Members) -> list[Closable]:
        return [self._closures.candidates[at] for at in sorted(members)]

    def _starts(self, members: Members) -> list[int]:
        return self._closures.starts(self._closed(members)).periods

    def _adds_up(self, members: Members) -> bool:
        spheres = [self._spheres[at] for at in members]
        if sum(map(len, spheres)) > len(frozenset().union(*spheres)):
            return False
        starts = self._starts(members)
        return all(self._alone[at][0] == starts for at in members)

    def _tried(self, sets: list[Members]) -> Iterator[Floats]:
        if self._pool is None:
            return map(self._run, map(self._closed, sets))
        self._pool.progress.total += len(sets)
        return self._pool.map(self._run, map(self._closed, sets))

    def _keep(self, members: Members, damages: Floats) -> None:
        row = self._closures.worst_row(damages)
        damage = Damage(*damages[row].tolist())
        closed = tuple(self._closed(members))
        self.found[members] = ClosureSet(closed, self._starts(members)[row], damage)
        self._keys[members] = self._closures.badness(damage)
