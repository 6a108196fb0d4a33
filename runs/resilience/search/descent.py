"""Shares a budget out among buffers, so that the worst of some losses, or their sum, is least.

Losses are piecewise linear in the periods of cover that are added, and nearly convex. So their
slopes are taken at each plan that is tried, and a linear program over those cutting planes
proposes the next plan. That sees additions which only help together. A trust region guards
against the parts that are not convex.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from ....core.records import Floats

_LEAST_RADIUS = 1e-3  # periods
_THRIFT = 1e-4  # the share of the value that saving the whole budget is worth, which breaks ties
_CUTS_KEPT, _IDLE_ROUNDS = 300, 4  # past so many cuts, those idle for so long are dropped


class Iterate(NamedTuple):
    """Periods of cover by buffer, the losses with them, and what is to be least."""

    cover: Floats
    losses: Floats
    value: float


class Cuts(NamedTuple):
    """Planes that each touch one of the losses."""

    loss: Any
    heights: Floats  # with no cover
    slopes: Any  # a sparse array, by cut and buffer


class LossFunctions(NamedTuple):
    """Some losses as functions of the cover."""

    losses: Callable[[Floats], Floats]
    cuts: Callable[[Iterate, Any], Cuts]  # of the losses at those positions
    most_cuts: int  # that are worth taking at one plan


@dataclass
class Descent:
    """A search within one budget. With `rates` it minimises rates · losses + prices · cover."""

    functions: LossFunctions
    prices: Floats  # of a period of cover
    budget: float
    rates: Floats | None = None
    free: Any = True  # the buffers whose cover may change
    accuracy: float = 1e-4  # of the value
    _cuts: Cuts | None = None
    _idle: Any = field(default_factory=lambda: np.zeros(0, int))

    def steps(self, cover: Floats, radius: float, rounds: int) -> Iterator[Iterate]:
        """The best plan after each round. A round moves no cover by more than the radius."""
        best = tried = self._point(cover)
        levels, widest = np.full(len(best.losses), 0.5 * best.losses.max()), radius
        if self.rates is not None:
            levels[:] = -np.inf
        span = min(self.budget, self.prices @ (cover + radius))
        for _ in range(rounds if span > 0 else 0):
            if best.value <= 0 or radius < _LEAST_RADIUS:
                break
            self._cut(tried, levels)
            thrift = _THRIFT * best.value / span * self.prices
            cover, levels = self._proposal(best, radius, thrift)
            merit = best.value + thrift @ best.cover
            hope = merit - self._value(cover, levels) - thrift @ cover
            if hope <= self.accuracy * best.value * _THRIFT**0.25:
                break
            tried = self._point(cover)
            gain = merit - tried.value - thrift @ cover
            best = tried if gain > 0 else best
            radius = min(widest, radius * (1.5 if gain > hope / 2 else 1.0 if gain > 0 else 0.7))
            yield best

    def bound(self, best: Iterate, ceiling: float) -> float:
        """No plan within the budget has a lower value, if the losses are convex."""
        self._cut(best, 0.5 * np.full(len(best.losses), best.value))
        return self._value(*self._proposal(best, ceiling, 0 * self.prices))

    def _point(self, cover: Floats) -> Iterate:
        losses = self.functions.losses(cover)
        return Iterate(cover, losses, self._value(cover, losses))

    def _value(self, cover: Floats, losses: Floats) -> float:
        if self.rates is None:
            return max(0.0, float(losses.max()))
        return float(self.rates @ losses + self.prices @ cover)

    def _cut(self, point: Iterate, levels: Floats) -> None:
        """Take slopes for the losses that are above the levels which the cuts so far expected."""
        excess = point.losses - levels + 1e-9 * abs(point.losses)
        worst = np.argsort(-excess, kind="stable")[: self.functions.most_cuts]
        new = self.functions.cuts(point, worst[excess[worst] >= min(0, excess.max())])
        old, idle, self._cuts = self._cuts, self._idle, new
        kept = np.flatnonzero((idle < _IDLE_ROUNDS) | (len(idle) <= _CUTS_KEPT))
        self._idle = np.append(idle[kept], np.zeros(len(new.loss), int))
        if old:
            self._cuts = Cuts(
                np.append(old.loss[kept], new.loss),
                np.append(old.heights[kept], new.heights),
                sparse.vstack([old.slopes[kept], new.slopes], "csr"),
            )

    def _proposal(self, best: Iterate, radius: float, thrift: Floats) -> tuple[Floats, Floats]:
        """The cover near the best that the cuts favour, and the losses that they expect of it."""
        assert self._cuts
        (loss, heights, slopes), unit, buffers = self._cuts, best.value, len(self.prices)
        # A cut that overstates a loss at the best plan comes from across a bend: mirror it below.
        heights = heights - 2 * np.maximum(0, heights + slopes @ best.cover - best.losses[loss])
        if self.rates is None:
            level_of, costs = np.zeros(len(best.losses), int), np.append(thrift / unit, 1.0)
            floors = np.zeros(1)
        else:
            level_of, costs = np.arange(len(self.rates)), np.append(self.prices / unit, self.rates)
            floors = np.where(
                best.losses.min() < 0 or len(self.rates) == 1, -np.inf, 0 * self.rates
            )
        shape = len(loss), len(floors)
        under = sparse.csr_array((-np.ones(shape[0]), (np.arange(shape[0]), level_of[loss])), shape)
        spending = np.append(self.prices / self.budget, 0 * np.ones(len(floors)))
        reach = radius * self.free
        solution = linprog(
            1e3 * costs,  # The solver would overlook the cheapest buffers.
            A_ub=sparse.vstack(
                [sparse.hstack([slopes / unit, under]), sparse.csr_array([spending])]
            ),
            b_ub=np.append(-heights / unit, 1.0),
            bounds=np.column_stack(
                [
                    np.append(np.maximum(0, best.cover - reach), floors),
                    np.append(best.cover + reach, np.full(len(floors), np.inf)),
                ]
            ),
        )
        if not solution.success:
            return best.cover, best.losses
        self._idle = np.where(solution.slack[:-1] > 1e-6, self._idle + 1, 0)
        cover = np.maximum(0.0, solution.x[:buffers])
        levels = unit * solution.x[buffers:][level_of]
        return cover / max(1.0, self.prices @ cover / self.budget), levels
