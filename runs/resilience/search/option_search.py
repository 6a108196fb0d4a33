"""Chooses among the options, each set of which gets its own search for stock."""

import math
from collections.abc import Callable

import numpy as np

from ....worlds import InputError
from .session import Session
from .stock_search import ALLOWANCE, FEW, ROUNDING, StockSearch, TriedPlan, VerifiedPlan, best_of

Options = tuple[str, ...]

_ALWAYS_TRIED, _MOST_TRIED = 16, 256  # sets of options
# After a quick search, this many sets get a thorough one, if they are this near to the best.
_FINALISTS, _NEAR = 4, 0.15


class OptionSearch:
    """Sets grow by one option at a time. If there are many, only the best go on."""

    def __init__(
        self, session: Session, costs: dict[str, float], start: Callable[[Options], StockSearch]
    ) -> None:
        self._session, self._costs, self._start = session, costs, start
        self.first = start(())
        self._searches: dict[Options, StockSearch | None] = {(): self.first}
        self._finalists = _FINALISTS if len(self.first.prices) <= 2 * FEW else 2
        work = 10 * self.first.work(len(self.first.plans[0].losses))
        affordable = min(max(ALLOWANCE / work, _ALWAYS_TRIED), _MOST_TRIED)
        count = len(costs)
        self._width = math.inf if 2**count <= affordable else max(1, 2 * affordable // count**2)
        self._has_all = True

    def best(self, budget: float) -> VerifiedPlan:
        """The best plan that it can find within a budget."""
        self._session.head_for(0.3 if self._costs else 0.05)
        ranked = self._screened(budget) if self._costs else [(self.first, self.first.plans[0])]
        self._session.head_for(0.6)
        near = ranked[0][1].value + _NEAR * self.first.verdicts[0].value
        for search, plan in ranked[: self._finalists]:
            so_far = self.best_verdict(budget)
            if plan.value <= near and (so_far.value > 0 or search.fixed_cost < so_far.cost):
                search.settled(budget, thorough=True)
        return self.best_verdict(budget)

    def _screened(self, budget: float) -> list[tuple[StockSearch, TriedPlan]]:
        """The sets within the budget, with a quick plan for each, best first."""
        found: list[tuple[StockSearch, TriedPlan]] = []
        level: list[Options] = [()]
        while level:
            searches = filter(None, map(self._search_of, level))
            plans = [(each, each.search(budget, thorough=False)) for each in searches]
            found += plans
            # Of two closures that tie for worst, an option that ends one is a step forward.
            plans.sort(key=lambda pair: (np.sum(np.maximum(pair[1].losses, 0) ** 4), pair[1].cost))
            if len(plans) > self._width:
                plans, self._has_all = plans[: int(self._width)], False
            done = min((plan.cost for _, plan in found if not plan.value), default=math.inf)
            level = sorted(
                {
                    grown
                    for search, _ in plans
                    for name in self._costs.keys() - search.options
                    if self.cost_of(grown := self._sorted({*search.options, name}))
                    <= min(budget, done) * (1 + ROUNDING)
                }
            )
        tie = self.first.tie or 1
        return sorted(found, key=lambda pair: (round(pair[1].value / tie), pair[1].cost))

    def _sorted(self, names: set[str]) -> Options:
        return tuple(name for name in self._costs if name in names)

    def cost_of(self, options: Options) -> float:
        """What some options cost in a period."""
        return math.fsum(self._costs[name] for name in options)

    def _search_of(self, options: Options) -> StockSearch | None:
        if options not in self._searches:
            try:
                self._searches[options] = self._start(options)
            except InputError:
                if len(options) == 1:
                    raise
                self._searches[options] = None  # They contradict one another.
        return self._searches[options]

    def _within(self, budget: float) -> list[StockSearch]:
        searches = filter(None, self._searches.values())
        return [each for each in searches if each.fixed_cost <= budget * (1 + ROUNDING)]

    def quick(self, budget: float) -> TriedPlan | VerifiedPlan:
        """A good plan for a smaller budget, from the sets that have done best so far."""
        searches = sorted(self._within(budget), key=lambda each: each.best(budget).value)
        chosen = dict.fromkeys([*searches[: self._finalists - 1], self.first])
        plans = [each.settled(budget, thorough=False) for each in chosen]
        return best_of([*plans, self.best_verdict(budget)], budget, self.first.tie)

    def best_verdict(self, budget: float) -> VerifiedPlan:
        """The best of the plans that have had a verdict."""
        verdicts = [verdict for search in self._within(budget) for verdict in search.verdicts]
        return best_of(verdicts, budget, self.first.tie)

    def best_so_far(self, budget: float) -> VerifiedPlan:
        """The same, after a verdict on what the search had come to."""
        search = min(
            self._within(budget),
            key=lambda each: each.best(budget).value if each.plans else math.inf,
        )
        hopes = [search.hope, *([search.best(budget).units] if search.plans else [])]
        for units in hopes:
            if search.cost_of(units) <= budget * (1 + ROUNDING):
                search.verdict(units)
        return self.best_verdict(budget)

    def bound(self, budget: float) -> float | None:
        """A value that no plan within the budget gets below, if one is known."""
        if not self.best_verdict(budget).value:
            return 0.0
        bounds = [each.bound(budget) for each in self._within(budget)]
        known = [bound for bound in bounds if bound is not None]
        return min(known) if self._has_all and known == bounds else None
