"""Looks for the point with the lowest score, where each score costs a simulation."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

from ...core.records import Floats
from .factors import FactorLevels, Point, Span, Steps, size_of, typed, value_along

# The score of a point that cannot be run. It is finite, since the search takes variances.
UNUSABLE = 1e100

_LEAST_POPULATION = 12
_POPULATION_PER_PATH = 7
# The share of the budget that is left for trying the neighbours of the best point.
_POLISHING = 0.1
# Evolution stops when its population's scores agree this closely.
_TOLERANCE = 1e-4


class Search:
    """Tries every point if the budget allows. Else it evolves a population, and polishes its best.

    `score` is given many points at a time, and never the same one twice.
    """

    def __init__(
        self,
        factors: Mapping[str, FactorLevels | Span],
        score: Callable[[list[Point]], list[float]],
        budget: int,
    ) -> None:
        self._factors, self._score, self._budget = factors, score, budget
        self._tried: dict[str, tuple[float, Point]] = {}
        sizes = [budget + 1 if isinstance(f, Span) else size_of(f) for f in factors.values()]
        self._is_exhaustive = math.prod(sizes) <= budget
        # The most points that it will try.
        self.size = min(math.prod(sizes), budget)

    def best(self, seed: int) -> Point:
        """Run the search. Of points that tie, the first one tried wins."""
        if self._is_exhaustive:
            self._scores([self._point(values) for values in product(*self._factors.values())])
            return self._leader()
        self._evolve(seed)
        polished = None
        while polished != (polished := self._leader()):
            self._scores(list(self._neighbours(polished)))
        return polished

    def _leader(self) -> Point:
        return min(self._tried.values(), key=lambda tried: tried[0])[1]

    def _point(self, values: Any) -> Point:
        return dict(zip(self._factors, values, strict=True))

    def _scores(self, points: Sequence[Point]) -> list[float]:
        keys = [typed(point) for point in points]
        new = {key: p for key, p in zip(keys, points, strict=True) if key not in self._tried}
        if affordable := list(new.values())[: self._budget - len(self._tried)]:
            for point, score in zip(affordable, self._score(affordable), strict=True):
                self._tried[typed(point)] = score, point
        return [self._tried[key][0] if key in self._tried else UNUSABLE for key in keys]

    def _evolve(self, seed: int) -> None:
        factors = list(self._factors.values())

        def generation(shares: Floats) -> Floats:
            points = [self._point(map(value_along, factors, row)) for row in shares.T]
            return np.array(self._scores(points))

        def is_spent(intermediate_result: Any) -> bool:  # SciPy goes by the argument's name.
            return len(self._tried) >= (1 - _POLISHING) * self._budget

        differential_evolution(
            generation,
            [(0, 1)] * len(factors),
            popsize=max(_POPULATION_PER_PATH, math.ceil(_LEAST_POPULATION / len(factors))),
            maxiter=self._budget,
            tol=_TOLERANCE,
            recombination=0.9,
            rng=np.random.default_rng(seed),
            callback=is_spent,
            polish=False,
            updating="deferred",
            vectorized=True,
        )

    def _neighbours(self, point: Point) -> Iterator[Point]:
        near = {path: _near(factor, point[path]) for path, factor in self._factors.items()}
        for path, values in near.items():
            yield from (point | {path: value} for value in values)
        # A valley may run across two paths, as when stock moves from one stage to another.
        if len(near) == 2:
            yield from map(self._point, product(*near.values()))


def _near(factor: FactorLevels | Span, value: Any) -> list[Any]:
    """The next levels, or in a span rounder values, since an optimum often lies on one."""
    if isinstance(factor, Span):
        return [factor.rounded(value, digits) for digits in (1, 2, 3)]
    if isinstance(factor, Steps):
        place = round((value - float(factor.low)) / float(factor.step))
    else:
        place = factor.index(value)
    return [factor[other] for other in (place - 1, place + 1) if 0 <= other < size_of(factor)]
