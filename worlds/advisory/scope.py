"""What the theory covers: each gap, with its reason and the nearest thing that works."""

import math
from collections.abc import Iterable

from ...core.arithmetic import EPSILON
from ..inputs.specs import Finding
from .demand import whole_masses
from .horizon import has_closed_form, programs
from .long_run import LongRun, has_safe_level
from .terms import Terms

# Some hundreds of megabytes, and about half a minute.
_MOST_STATES = 10_000_000
_MOST_WORK = 50_000_000_000
# Of periods times levels, in a policy.
_MOST_TARGETS = 500_000

_SET_HORIZON = "or set a horizon, which the dynamic program solves."
_THEOREM_3 = (
    "one supplier without a capacity, steady demand, no discount and a refund equal to the price"
)


def gaps(terms: Terms) -> Iterable[Finding]:
    """Why no optimal policy can be found, if none can."""
    if terms.horizon is None:
        return list(_long_run_gaps(terms)) or _endless_stock(terms)
    if terms.horizon * terms.level_count > _MOST_TARGETS:
        most = _MOST_TARGETS // terms.level_count
        return [(("horizon",), f"is too long to solve. Give at most {most:,}, or leave it out.")]
    found = list(_cost_gaps(terms))
    if has_closed_form(terms):
        return found
    return [*found, *_program_gaps(terms)] or _size_gaps(terms, terms.horizon)


def _long_run_gaps(terms: Terms) -> Iterable[Finding]:
    buyer, main = ("firms", terms.buyer), ("suppliers", terms.main)
    if not terms.has_steady_demand:
        yield (
            (*buyer, "demand"),
            "varies, and the long run is solved only for steady demand. "
            f"Give its mean of {terms.demand.expectation():.6g}, {_SET_HORIZON}",
        )
    if terms.capacities.min() < math.inf:
        yield (*main, "capacity"), f"has no long-run theory. Leave it out, {_SET_HORIZON}"
    if terms.discount < 1:
        yield ("discount",), f"has no long-run theory. Leave it out, {_SET_HORIZON}"
    if terms.refund is None and terms.level_count > 1 and not has_safe_level(terms):
        yield (
            (*buyer, "refund"),
            "is false. Without returns, the long run is solved only for one level, or for two "
            "where outages start and end at level 2 alone. Leave it out for a full refund, "
            + _SET_HORIZON,
        )
    if terms.refund is not None and terms.refund < terms.price:
        yield (
            (*buyer, "refund"),
            f"is partial, which has no long-run theory. Leave it out, {_SET_HORIZON}",
        )
    if any(outages.stays == 1 for outages in terms.spells):
        yield (*main, "disruption"), f"hardly ever ends. Raise repair_prob, {_SET_HORIZON}"
    if terms.can_reroute and not terms.has_plain_repair:
        yield (
            (*main, "disruption", "repair"),
            "depends on origin or age, for which no theory says when to reroute. "
            "Give one chance for each level, or leave out emergency_price.",
        )


def _endless_stock(terms: Terms) -> Iterable[Finding]:
    theory = LongRun(terms)
    try:
        for warned in (False, True):
            theory.strategies(warned=warned)
    except ValueError as reason:
        yield (
            ("firms", terms.buyer, "holding_cost"),
            f"is {terms.holding_cost:g}, so no stock is best: {reason}. Raise it, {_SET_HORIZON}",
        )


def _cost_gaps(terms: Terms) -> Iterable[Finding]:
    """Costs that are not convex in the stock, so that no band of targets is optimal."""
    buyer, shortage, discount = ("firms", terms.buyer), terms.stockout_cost, terms.discount
    if -terms.terminal_holding_cost > terms.terminal_stockout_cost:
        yield (
            (*buyer, "terminal_stockout_cost"),
            "is less than a spare unit fetches at the end. "
            f"Give at least {-terms.terminal_holding_cost:g}.",
        )
    at_the_end = shortage + discount * terms.terminal_stockout_cost
    most = min(at_the_end, shortage / (1 - discount) if discount < 1 else math.inf)
    if terms.refund is not None and terms.refund > most * (1 + EPSILON):
        yield (
            (*buyer, "refund"),
            "makes it pay to send back units that customers wait for, which no theory here "
            f"covers. Give at most {most:.6g} or false, or raise the stockout costs.",
        )


def _program_gaps(terms: Terms) -> Iterable[Finding]:
    buyer, main = ("firms", terms.buyer), ("suppliers", terms.main)
    if terms.lead_time:
        yield (
            (*main, "lead_time"),
            f"is solved only in closed form, which needs {_THEOREM_3}. Meet those, or give 0.",
        )
    if not terms.has_plain_repair:
        yield (
            (*main, "disruption", "repair"),
            f"depends on origin or age. That is solved only in closed form, which needs "
            f"{_THEOREM_3}. Meet those, or give one chance for each level.",
        )
    try:
        whole_masses(terms.demand)
    except ValueError as reason:
        yield (*buyer, "demand"), str(reason)
    amounts = {
        (*buyer, "first_demand"): [terms.first_demand or 0],
        (*buyer, "initial_stock"): [terms.initial_stock],
        (*main, "capacity"): terms.capacities[terms.capacities < math.inf],
    }
    for location, values in amounts.items():
        if any(value % 1 for value in values):
            yield location, "has a fraction of a unit. Round it, or count in smaller units."


def _size_gaps(terms: Terms, horizon: int) -> Iterable[Finding]:
    each = programs(terms, horizon)
    states, work = max(one.states() for one in each), sum(one.work() for one in each)
    if states > _MOST_STATES or work > _MOST_WORK:
        searched = f", at each of {len(each)} shares" if len(each) > 1 else ""
        yield (
            ("horizon",),
            f"needs {states:,} states in each of {horizon:,} periods{searched}, which is too "
            f"large to solve. Shorten it, {'give a share, ' * bool(searched)}count demand and "
            "stock in larger units, or leave it out for the long run.",
        )
