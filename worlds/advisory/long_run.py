"""The long run: coverage, its cost and the choice of strategy (§4.1, §5.2, Appendix B.1)."""

import math
from typing import NamedTuple

import numpy as np

from ...agents.rules.coverage import (
    ROUNDING,
    Spells,
    best_coverage,
    least_coverage,
    level_shares,
    optimal_coverage,
)
from .terms import StockTargets, Terms, routine_order, strategy_name


class Strategy(NamedTuple):
    """One way to buy, with its costs per period."""

    name: str
    share: float
    coverage: list[int]
    reroutes: bool
    base_stock: list[float]
    cost: float  # holding and stockout
    premium: float  # what routine orders from the reliable supplier cost above the main price
    rerouting: float  # likewise for emergency orders
    total: float  # with all purchases

    @property
    def risk(self) -> float:
        """What outages cost: in stock held, in backlog and in rerouting."""
        return self.cost + self.rerouting

    def policy(self, terms: Terms) -> StockTargets:
        return StockTargets.of_levels(terms, np.array([self.base_stock]), self.share, self.reroutes)


def has_safe_level(terms: Terms) -> bool:
    """Whether it is Appendix B.1's case: of two levels, only the second fails or is repaired to."""
    transitions, repair = terms.threat
    return bool(
        terms.level_count == 2
        and terms.spells[0].beyond(0) == 0
        and transitions[0, 1] > ROUNDING
        and not repair[1, :, 0].any()
    )


def cheapest(strategies: list[Strategy]) -> Strategy:
    """The first of the strategies that cost least."""
    least = min(each.total for each in strategies)
    return next(each for each in strategies if math.isclose(each.total, least, rel_tol=ROUNDING))


class LongRun:
    """The strategies open to a buyer with steady demand and no limit on capacity."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.up_shares = level_shares(*terms.threat, terms.start).tolist()
        self._mix = list(zip(self.up_shares, terms.spells, strict=True))
        # Stock that cannot be returned drains away while the threat is low. Those calm periods
        # are spells too, which hold stock but never run short.
        self._calm = None
        if terms.refund is None and terms.level_count > 1:
            transitions = terms.threat.transitions
            self._calm = Spells(transitions[1, :1], 1.0 - transitions[0, 1])

    def best(self) -> Strategy:
        """The optimal strategy of a buyer that sees the threat level."""
        if self.terms.reliable is None:
            return self._strategy(0.0, self._coverage(False, True), False, True)
        return cheapest(self.strategies(warned=True))

    def strategies(self, *, warned: bool) -> list[Strategy]:
        """Each strategy at its best, simplest first. Unless `warned`, coverage is constant.

        A share between 0 and 1 is never best (Theorem 10), so it is weighed only if given.
        """
        terms, nothing = self.terms, [0] * self.terms.level_count
        found = []
        if terms.share != 1:
            share = terms.share or 0.0
            for reroutes in (False, True) if terms.can_reroute else (False,):
                found.append(self._strategy(share, nothing, reroutes, warned))
                if any(coverage := self._coverage(reroutes, warned)):
                    found.append(self._strategy(share, coverage, reroutes, warned))
        if terms.share in (None, 1):
            found.append(self._strategy(1.0, nothing, False, warned))
        return found

    def constant_like(self, strategy: Strategy) -> Strategy:
        """The same sourcing without the advisory, at the best constant coverage (Theorem 7)."""
        if strategy.share == 1:
            return strategy
        coverage = self._coverage(strategy.reroutes, False)
        return self._strategy(strategy.share, coverage, strategy.reroutes, False)

    def _coverage(self, reroutes: bool, warned: bool) -> list[int]:
        terms = self.terms
        holding, shortage = terms.holding_cost, terms.stockout_cost
        if reroutes:
            # A unit that is short would wait 1 / μ periods, so its premium is worth μ a period.
            shortage = (terms.emergency_price - terms.price) * terms.threat.repair[0, 0].sum()
        if not warned:
            return [best_coverage(self._mix, holding, shortage)] * terms.level_count
        if (calm := self._calm) is None:
            return optimal_coverage(*terms.threat, holding, shortage)
        outages = terms.spells[1]

        def is_enough(coverage: int) -> bool:  # Eq. 20
            held = outages.length() - outages.beyond(coverage)
            held += calm.beyond(0) - calm.beyond(coverage)
            return holding * held * (1 + ROUNDING) >= shortage * outages.beyond(coverage)

        return [0, least_coverage(is_enough)]

    def _strategy(
        self, share: float, coverage: list[int], reroutes: bool, warned: bool
    ) -> Strategy:
        terms, demand = self.terms, self.terms.demand.expectation()
        routine = routine_order(share, demand)
        exposed = demand - routine
        stock = backlog = uncovered = rerouting = 0.0
        for (weight, outages), periods in zip(self._mix, coverage, strict=True):
            stock += weight * outages.stock(periods)
            backlog += weight * outages.backlog(periods)
            uncovered += weight * outages.beyond(periods)
        if self._calm and warned:  # Eq. 18
            stock += self.up_shares[1] * (self._calm.stock(coverage[1]) - coverage[1])
        premium = routine * (terms.reliable_price - terms.price) if routine else 0.0
        if reroutes:
            backlog, rerouting = 0.0, exposed * uncovered * (terms.emergency_price - terms.price)
        cost = exposed * (terms.holding_cost * stock + terms.stockout_cost * backlog)
        return Strategy(
            name="SM" if share == 1 else strategy_name(any(coverage), reroutes),
            share=share,
            coverage=coverage,
            reroutes=reroutes,
            base_stock=[exposed * (periods + terms.lead_time) for periods in coverage],
            cost=cost,
            premium=premium,
            rerouting=rerouting,
            total=terms.price * demand + premium + rerouting + cost,
        )
