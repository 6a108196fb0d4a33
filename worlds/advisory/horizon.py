"""A finite horizon: by the closed form where it applies, and else by the dynamic program."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import count, pairwise
from typing import NamedTuple

from ...agents.rules.coverage import ROUNDING
from .closed_form import solve_in_closed_form
from .demand import whole_masses
from .dynamic_program import Program
from .terms import StockTargets, Terms

# Where more shares than this give different orders, only steps of 1 / SHARE_STEPS are tried.
_MOST_SHARES = 101
SHARE_STEPS = 20


class OptimalPolicy(NamedTuple):
    """The optimal policy, its expected cost, and the cost at each share that was tried."""

    policy: StockTargets
    cost: float
    by_share: dict[float, float]


def has_closed_form(terms: Terms) -> bool:
    """Whether Theorem 3 applies."""
    return (
        terms.has_steady_demand
        and terms.discount == 1
        and terms.refund == terms.price
        and terms.capacities.min() == math.inf
        and terms.reliable is None
    )


def optimum(terms: Terms, horizon: int) -> OptimalPolicy:
    """Solve a finite horizon. Of shares that cost the same, the smallest is taken."""
    if has_closed_form(terms):
        policy, cost = solve_in_closed_form(terms, horizon)
        return OptimalPolicy(policy, cost, {0.0: cost})
    solved = [program.solve() for program in programs(terms, horizon)]
    least = min(cost for _, cost in solved)
    policy, cost = next(each for each in solved if math.isclose(each[1], least, rel_tol=ROUNDING))
    return OptimalPolicy(policy, cost, {policy.share: cost for policy, cost in solved})


def programs(terms: Terms, horizon: int) -> list[Program]:
    """One program for each share that is worth trying."""
    masses = whole_masses(terms.demand)
    if terms.share is None:
        steps = [step / SHARE_STEPS for step in range(SHARE_STEPS + 1)]
        shares = distinct_shares(terms) or steps
    else:
        shares = [terms.share]
    return [Program(terms, horizon, masses, share) for share in shares]


def distinct_shares(terms: Terms) -> list[float] | None:
    """One share for each way to round the routine orders, or None if there are too many."""
    demands = {*whole_masses(terms.demand).values, int(terms.first_demand or 0)}
    if max(demands) >= _MOST_SHARES:
        return None
    steps = sorted({Fraction(2 * k + 1, 2 * demand) for demand in demands for k in range(demand)})
    return [0.0, *_plainest_between(steps), 1.0] if len(steps) < _MOST_SHARES else None


def _plainest_between(steps: list[Fraction]) -> Iterable[float]:
    """The decimal with the fewest digits from each step up to the next."""
    for low, high in pairwise(steps):
        decimals = (Fraction(math.ceil(low * 10**digits), 10**digits) for digits in count(1))
        yield float(next(share for share in decimals if share < high))
