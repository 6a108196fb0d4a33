"""Shares a budget out so that the worst of several losses is least.

Losses are piecewise linear in what is spent, and nearly convex. So the search takes their slopes
at each plan that it tries, and a linear program over those cutting planes proposes the next plan.
That sees ties for worst, which no single addition improves. A trust region, and a choice of
starting plans, guard against the parts that are not convex.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from ...core.records import Floats

# For each of some plans, the losses of the closures that are asked for with it.
Evaluate = Callable[[Sequence[tuple[Floats, Sequence[int]]]], list[Floats]]

_CUTS_A_ROUND = 12
_LEAST_GAIN = 1e-4  # of the loss, and so the accuracy that the search aims at
_LEAST_RADIUS = 1e-4  # of the budget
_LEAST_SHARE = 1e-18  # of a spend, below which trimming gives up
_STEP = 1e-5  # of a variable's scale


class Spending(NamedTuple):
    """What is spent on each variable, and the loss of each closure."""

    spend: Floats
    losses: Floats

    @property
    def worst(self) -> float:
        return float(self.losses.max())


class _Cut(NamedTuple):
    """The plane that touches one closure's loss at one plan."""

    closure: int
    height: float  # with nothing spent
    slopes: Floats


@dataclass
class MinimaxSearch:
    """A search that keeps what it has learnt from one budget to the next."""

    evaluate: Evaluate
    scales: Floats  # for each variable, a spend that makes a real difference
    matters: np.ndarray  # [closure, variable]: whether the variable can change that loss
    _cuts: list[_Cut] = field(default_factory=list)
    _jitter: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    def plans(self, spends: Sequence[Floats]) -> list[Spending]:
        """The losses of these ways to spend."""
        every = range(len(self.matters))
        return list(map(Spending, spends, self.evaluate([(spend, every) for spend in spends])))

    def improved(self, best: Spending, budget: float, rounds: int) -> Spending:
        """A plan at least as good, within the budget, after at most that many rounds."""
        radius, tried, bar = 1.0, best, -np.inf
        for _ in range(rounds):
            self._cut(tried, bar, radius * budget)
            spend, bar = self._proposal(best, budget, radius)
            if best.worst - bar <= _LEAST_GAIN * abs(best.worst) or radius < _LEAST_RADIUS:
                break
            (tried,) = self.plans([spend])
            if tried.worst < best.worst:
                best, radius = tried, min(1.0, 1.5 * radius)
            else:
                radius *= 0.75
        return best

    def trimmed(self, best: Spending) -> Spending:
        """The plan without the spending that does nothing for its worst loss."""
        limit = best.worst + 1e-9 * abs(best.worst)
        spend = best.spend.copy()
        for variable in np.argsort(-spend)[: np.count_nonzero(spend)].tolist():
            suffices = partial(self._suffices, spend, variable, limit)
            spend[variable] = _least(suffices, float(spend[variable]))
        (plan,) = self.plans([spend])
        return plan if plan.worst <= limit else best

    def _suffices(self, spend: Floats, variable: int, limit: float, amount: float) -> bool:
        """Whether no loss passes the limit with that amount spent on one variable."""
        closures, trial = np.flatnonzero(self.matters[:, variable]).tolist(), spend.copy()
        trial[variable] = amount
        return not closures or self.evaluate([(trial, closures)])[0].max() <= limit

    def _cut(self, plan: Spending, bar: float, reach: float) -> None:
        """Take slopes for the worst closures that exceed the bar, a little way off the plan.

        Proposals lie on kinks, where slopes taken one variable at a time belong to no one plane.
        """
        closures = [c for c in np.argsort(-plan.losses)[:_CUTS_A_ROUND] if plan.losses[c] > bar]
        scales = np.minimum(self.scales, reach)
        centre = plan.spend + 100 * _STEP * scales * self._jitter.random(len(scales))
        trials = [(centre, closures)]
        variables = np.flatnonzero(self.matters[closures].any(axis=0))
        for variable in variables:
            moved = centre.copy()
            moved[variable] += _STEP * scales[variable]
            trials.append((moved, [c for c in closures if self.matters[c, variable]]))
        losses = [
            dict(zip(asked, found, strict=True))
            for (_, asked), found in zip(trials, self.evaluate(trials), strict=True)
        ]
        for closure, loss in losses[0].items():
            slopes = np.zeros(len(scales))
            slopes[variables] = [each.get(closure, loss) - loss for each in losses[1:]]
            slopes /= _STEP * scales
            self._cuts.append(_Cut(closure, loss - slopes @ centre, slopes))

    def _proposal(self, best: Spending, budget: float, radius: float) -> tuple[Floats, float]:
        """The plan near the best that the cuts favour, and the worst loss that they expect."""
        closures, heights, slopes = map(np.array, zip(*self._cuts, strict=True))
        # A cut that overstates a loss at the best plan comes from across a bend: mirror it below.
        heights = heights - 2 * np.maximum(0, heights + slopes @ best.spend - best.losses[closures])
        unit, shares = abs(best.worst) or 1.0, best.spend / budget
        solution = linprog(
            np.append(np.full(len(shares), _LEAST_GAIN / 10), 1.0),
            A_ub=np.block(
                [[slopes * budget / unit, -np.ones((len(slopes), 1))], [np.ones(len(shares)), 0]]
            ),
            b_ub=np.append(-heights / unit, 1.0),
            bounds=[*((max(0, share - radius), share + radius) for share in shares), (None, None)],
        )
        if not solution.success:
            return best.spend, best.worst
        shares = np.maximum(0.0, solution.x[:-1])
        return budget * shares / max(1.0, shares.sum()), solution.x[-1] * unit


def _least(suffices: Callable[[float], bool], amount: float) -> float:
    """The least amount that suffices, to about a thousandth of itself."""
    if not suffices(0.99 * amount):
        return amount
    if suffices(0.0):
        return 0.0
    low, high = 0.0, 0.99 * amount
    # A vast budget needs many more halvings than the usual ten.
    while high - low > 1e-3 * high and high > _LEAST_SHARE * amount:
        middle = (low + high) / 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high
