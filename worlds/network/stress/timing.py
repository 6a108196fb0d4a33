"""The starts at which to try a closure, where lots, reviews or a series make its timing matter."""

import math
from collections.abc import Callable, Collection
from fractions import Fraction

import numpy as np

from ....core.records import Floats
from ...base.stress import Starts
from ...inputs.distributions import Series
from ..chain import ROUNDING, Chain

MOST_STARTS = 24
_EVEN_STARTS = 8  # of a sample, whatever is ordered


def cycle_lengths(chain: Chain) -> dict[str, frozenset[int]]:
    """For each stage, the lengths of the order cycles and series at it and downstream of it."""
    found: dict[str, frozenset[int]] = {}
    for name in chain.downstream_first:
        own = frozenset(_own_cycles(chain, name)) - {1}
        found[name] = own.union(*(found[customer] for customer in chain.customers[name]))
    return found


def starts_for(lengths: Collection[int], horizon: int, orders: Callable[[int], Floats]) -> Starts:
    """Starts that cover these cycles. `orders` gives what the closed stages get in some periods."""
    together = math.lcm(*lengths)
    count = min(horizon, together if together <= MOST_STARTS else max(MOST_STARTS, *lengths))
    if count <= MOST_STARTS:
        return Starts(list(range(1, count + 1)), False)
    chosen = set(np.linspace(0, count, _EVEN_STARTS, endpoint=False).astype(int).tolist())
    units = orders(count)
    # The largest orders first; and of equal ones, those that come after the longest lull.
    rise = units - np.append(units[:1], units[:-1])
    ranked = np.lexsort((-rise, -units.round(9)))
    largest = ranked[units[ranked] > units.min() * (1 + ROUNDING)]
    evenly = np.linspace(0, count, MOST_STARTS, endpoint=False).astype(int)
    for period in [*largest.tolist(), *evenly.tolist()]:
        if len(chosen) < MOST_STARTS:
            chosen.add(period)
    return Starts(sorted(period + 1 for period in chosen), True)


def _own_cycles(chain: Chain, name: str) -> list[int]:
    stage, review = chain.stages[name], chain.stages[name].review_period or 1
    times = stage.times()
    lengths = [_repeat(s.values) for s in (stage.outside_demand(), *times) if isinstance(s, Series)]
    if not (demand := chain.mean_demand[name] * review):
        return lengths
    reviews = [_reviews(stage.lot(), stage.order_multiple, demand)]
    if levels := chain.stated_levels.get(name):
        span = levels.level - levels.reorder_point
        whole = max(1, math.ceil(span / demand - ROUNDING))
        reviews.append(_reviews(levels.lot_size, True, demand) if levels.lot_size else whole)
    for item in chain.inputs[name]:
        for supplier, share in item.shares.items():
            link = item.links[supplier]
            reviews.append(
                _reviews(link.lot(), link.order_multiple, share * item.quantity * demand)
            )
    return [*lengths, *(review * count for count in reviews)]


def _reviews(lot: float, is_multiple: object, demand: float) -> int:
    """The reviews after which orders in lots repeat; or if that is long, those in one lot."""
    if not lot or (lot <= demand and not is_multiple):
        return 1
    ratio = Fraction(lot / demand).limit_denominator(10**6)
    return ratio.numerator if 0 < ratio.numerator <= MOST_STARTS else math.ceil(lot / demand)


def _repeat(values: list[float]) -> int:
    """The shortest stretch of which a series is whole copies."""
    count = len(values)
    divisors = (n for n in range(1, count + 1) if count % n == 0)
    return next(n for n in divisors if values[n:] == values[:-n])
