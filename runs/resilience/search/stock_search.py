"""What the searches for stock share: the plans that were judged, and steps by simulation alone."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ....core.records import Floats
from ....worlds import Scenario
from ....worlds.base.hardening import Measures
from .descent import Cuts, Descent, Iterate, LossFunctions
from .session import Session

ROUNDING = 1e-9
SPENT = 0.98  # Below this share of the budget, more would not have helped.
TIE = 1e-5  # Values within this share of the first are the same.
FEW = 12  # With at most this many buffers, the simulator can try them all from many starts.
ALLOWANCE = 3e8  # of work, for one search by simulation

_MOST_FREE, _CUTS_A_ROUND, _ROUNDS = 24, 6, 30
_RANDOM_STARTS, _STARTS_KEPT = 30, 2
_STEP = 1e-5  # periods of cover
_DIGITS = 6
_NEAR_TIES, _MUCH_CHEAPER = 50, 0.8


class TriedPlan(NamedTuple):
    """Stock that the simulator has judged."""

    units: Floats  # by buffer
    cost: float  # with that of the options
    value: float  # what is to be least
    is_late: bool  # some unit that counts is still late or lost
    losses: Floats
    harms: Floats  # the part of each loss that customers feel


class VerifiedPlan(NamedTuple):
    """A plan, as judged on the scenario that holds it."""

    search: "StockSearch"
    units: Floats
    cost: float
    value: float
    is_late: bool
    hardened: Scenario
    sets: Sequence[Any] = ()  # each `ClosureSet`, worst first


def best_of(plans: Sequence[Any], budget: float, tie: float) -> Any:
    """Of the best plans within a budget, the cheapest. One nearly as good wins if much cheaper.

    Where no loss is left, a plan that leaves nothing late comes before that.
    """
    plans = [plan for plan in plans if plan.cost <= budget * (1 + ROUNDING)]
    least = min(plan.value for plan in plans)
    is_over = least <= _NEAR_TIES * tie
    best, thrifty = (
        min(
            (p for p in plans if p.value <= least + gap),
            key=lambda p: (is_over and p.is_late, p.cost),
        )
        for gap in (tie, _NEAR_TIES * tie)
    )
    return thrifty if thrifty.cost < _MUCH_CHEAPER * best.cost else best


class StockSearch(ABC):
    """The search for stock, once some options have been taken."""

    rates: Floats | None = None  # see `Descent`
    reach: float  # the periods of cover that make a real difference

    def __init__(
        self, session: Session, measures: Measures, options: tuple[str, ...], fixed_cost: float
    ) -> None:
        self.session, self.measures = session, measures
        self.options, self.fixed_cost = options, fixed_cost
        self.costs = np.array([buffer.holding_cost for buffer in measures.buffers])
        self.scales = np.array([buffer.scale for buffer in measures.buffers])
        self.prices = self.costs * self.scales
        self.plans: list[TriedPlan] = []
        self.verdicts: list[VerifiedPlan] = []
        # The model's latest proposal, which is worth judging if the search is stopped.
        self.hope = self.nothing = np.zeros(len(self.costs))
        self._random = np.random.default_rng(0)

    @abstractmethod
    def search(self, budget: float, *, thorough: bool) -> TriedPlan:
        """The best plan that it finds. A `thorough` search takes several times as long."""

    @abstractmethod
    def verified(self, units: Floats) -> VerifiedPlan:
        """Judge a plan on the hardened scenario itself."""

    @abstractmethod
    def measured(self, trials: Sequence[tuple[Floats, Any]]) -> list[Floats]:
        """For each plan, a row of losses and a row of harms, at the positions given with it."""

    @abstractmethod
    def work(self, losses: int) -> float:
        """About what it takes to measure so many losses of a plan."""

    def verdict(self, units: Floats) -> VerifiedPlan:
        """A plan as `verified`, which is done once and kept in `verdicts`."""
        if known := [each for each in self.verdicts if np.array_equal(each.units, units)]:
            return known[0]
        self.verdicts.append(self.verified(units))
        return self.verdicts[-1]

    def settled(self, budget: float, *, thorough: bool) -> TriedPlan | VerifiedPlan:
        """The same as `search`, but borne out by a verdict wherever that could differ."""
        plan = self.search(budget, thorough=thorough)
        return self.verdict(plan.units) if thorough else plan

    def loss_of(self, plan: TriedPlan | VerifiedPlan) -> float:
        """Its value as a result gives it."""
        return plan.value

    def bound(self, budget: float) -> float | None:
        """A value that no stock within the budget gets below, if one is known."""
        return None

    @property
    def tie(self) -> float:
        return TIE * self.verdicts[0].value

    def best(self, budget: float) -> TriedPlan:
        return best_of(self.plans, budget, self.tie)

    def cost_of(self, units: Floats) -> float:
        return self.fixed_cost + float(self.costs @ units)

    def units_of(self, cover: Floats, *, up: bool = False) -> Floats:
        """Units that can be held, to six digits. They are rounded down to stay within a budget."""
        units = np.where(cover > _STEP / 10, cover * self.scales, 0.0)
        power = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(np.where(units > 0, units, 1.0))))
        whole = np.ceil(units * power - 1e-4) if up else np.floor(units * power + 1e-4)
        return self.measures.possible(whole / power + 0.0)

    def judged(self, *units: Floats) -> list[TriedPlan]:
        """Judge some plans, and add them to `plans`."""
        found = self.measured([(each, slice(None)) for each in units])
        plans = [self.plan_of(each, *rows) for each, rows in zip(units, found, strict=True)]
        self.plans += plans
        return plans

    def plan_for(self, units: Floats) -> TriedPlan:
        """A plan that is judged only if it has not been."""
        known = next((plan for plan in self.plans if np.array_equal(plan.units, units)), None)
        return known or self.judged(units)[0]

    def plan_of(self, units: Floats, losses: Floats, harms: Floats) -> TriedPlan:
        cost = self.cost_of(units)
        value = max(0.0, losses.max()) if self.rates is None else self.rates @ losses + cost
        return TriedPlan(units, cost, float(value), bool(harms.any()), losses, harms)

    def polish(self, budget: float, promise: Floats, *, thorough: bool) -> None:
        """Descend by the simulator's own slopes, in the buffers of most `promise`.

        It goes as far as the allowance does. That is shared between the buffers and the rounds.
        """
        best, count, spend = self.best(budget), len(self.prices), budget - self.fixed_cost
        allowance = ALLOWANCE / (1 if thorough else 5) / (1 if count <= FEW else 4)
        whole, part = map(self.work, (len(best.losses), min(len(best.losses), _CUTS_A_ROUND)))
        size = min(count, _MOST_FREE, int((allowance / 8 - whole) / part))
        if size < min(2, count) or spend <= 0 or best.value <= 0:
            return
        free = np.isin(np.arange(count), np.argsort(-promise, kind="stable")[:size])
        rounds, starts = int(allowance / (whole + (size + 1) * part)), [best]
        if count <= FEW and thorough and rounds >= 2 * _ROUNDS:
            others = self.judged(*map(self.units_of, self._starts(spend)))
            starts += sorted(others, key=lambda plan: plan.value)[:_STARTS_KEPT]
        functions = LossFunctions(self._losses, partial(self._cuts, free=free), _CUTS_A_ROUND)
        for start in starts:
            descent = Descent(functions, self.prices, spend, self.rates, free, accuracy=1e-3)
            limit = min(rounds // len(starts), _ROUNDS if thorough else _ROUNDS // 4)
            list(descent.steps(start.units / self.scales, self.reach / 2, limit))

    def _starts(self, spend: float) -> Floats:
        """Each buffer alone, equal periods of cover, and mixes."""
        count = len(self.prices)
        mixes = self._random.dirichlet(np.full(count, 0.4), _RANDOM_STARTS if count > 1 else 0)
        shares = np.vstack([np.eye(count), self.prices / self.prices.sum(), mixes])
        return np.minimum(
            min(spend, 2 * self.reach * self.prices.sum()) * shares / self.prices, 2 * self.reach
        )

    def _losses(self, cover: Floats) -> Floats:
        return self.plan_for(self.units_of(cover)).losses

    def _cuts(self, point: Iterate, which: Any, free: Any) -> Cuts:
        """Proposals lie on kinks, where slopes belong to no one plane, so they are taken nearby.

        Not at an empty buffer, though: to start a stock may change how its input is ordered.
        """
        held, moves = point.cover > 0, _STEP * np.eye(len(free))[free]
        centre = point.cover + 100 * _STEP * held * self._random.random(len(free))
        trials = [self.measures.possible(self.scales * x) for x in (centre, *(centre + moves))]
        first, *moved = (rows[0] for rows in self.measured([(each, which) for each in trials]))
        slopes = np.zeros((len(which), len(free)))
        slopes[:, free] = (np.array(moved) - first).T / _STEP
        # A jump is no slope: nothing falls by more than all of itself in a hundredth of a period.
        slopes[abs(slopes) > 100 * abs(point.losses).max()] = 0.0
        return Cuts(which, first - slopes @ centre, sparse.csr_array(slopes))
