"""Advisory scenarios that several test files use, and a brute-force solver to check them with."""

import math
from fractions import Fraction
from functools import cache

from hypothesis import strategies as st
from scipy.optimize import brentq

from supplyshock.worlds import load

THREAT = "suppliers.main.disruption"
SPREAD = {"kind": "discrete", "values": [3, 4, 5, 6, 7], "probs": [0.1, 0.2, 0.4, 0.2, 0.1]}
TWO_LEVELS = {"kind": "threat", "transitions": [[0.9, 0.08], [0.2, 0.65]], "repair": [0.2, 0.1]}
# Outages from level 1 are mostly over at once. Those from level 2 last at least two periods.
BY_AGE = TWO_LEVELS | {"repair": [[[0.7, 0.1], [0.2, 0.1]], [[0, 0], [0.1, 0.3], [0.3, 0.1]]]}
# Figure 9: level 1 never fails.
SAFE_LEVEL = {"kind": "threat", "transitions": [[0.989, 0.011], [0.025, 0.97]], "repair": [0, 0.05]}


def document(disruption=TWO_LEVELS, main=(), reliable=None, buyer=(), **top):
    suppliers = {"main": {"price": 1, "disruption": disruption, **dict(main)}}
    firm = {"demand": 2, "holding_cost": 0.05, "stockout_cost": 0.9, **dict(buyer)}
    if reliable is not None:
        suppliers["backup"] = reliable
    return {"world": "advisory", "suppliers": suppliers, "firms": {"buyer": firm}, **top}


def case(*args, **keys):
    return load(document(*args, **keys))


def two_levels(ratio, uptime=0.97, repair_prob=0.05):
    """The threat of Figures 2, 3 and 7. Time at each level follows from the flows at level 2."""

    def excess(fail):
        high_over_low = (0.005 + 0.1 * fail) / (0.025 + 0.9 * ratio * fail)
        mean_fail = fail * (1 + ratio * high_over_low) / (1 + high_over_low)
        return repair_prob / (repair_prob + mean_fail) - uptime

    fail = brentq(excess, 0, 1, xtol=1e-15)
    return {
        "kind": "threat",
        "transitions": [[0.995 - fail, 0.005], [0.025, 0.975 - ratio * fail]],
        "repair": [0.9 * repair_prob, 0.1 * repair_prob],
    }


@st.composite
def threats(draw, *, by_age=False, most_levels=3):
    count = draw(st.integers(1, most_levels))

    def row(least=0):
        weights = draw(st.lists(st.integers(least, 9), min_size=count, max_size=count))
        total = sum(weights) + draw(st.integers(0, 9)) or 1
        return [weight / total for weight in weights]

    transitions = [row(1) for _ in range(count)]
    if by_age:
        repair = [[*(row() for _ in range(draw(st.integers(0, 2)))), row(1)] for _ in range(count)]
    else:
        repair = row(1)
    start = draw(st.integers(1, count))
    return {"kind": "threat", "transitions": transitions, "repair": repair, "start_level": start}


def successors(threat, state):
    """The states after (level, age), with their chances. Age 0 is up, and levels count from 0."""
    level, age = state
    if age == 0:
        row = threat["transitions"][level]
    elif isinstance(threat["repair"][0], list):
        ages = threat["repair"][level]
        row = ages[min(age, len(ages)) - 1]
    else:
        row = threat["repair"]
    following = [((up, 0), chance) for up, chance in enumerate(row)]
    return [each for each in [*following, ((level, age + 1), 1 - sum(row))] if each[1] > 1e-12]


def least_cost(scenario, share=0):
    """Tries every order in every state, with no bands, no grid and no convexity."""
    main, backup = scenario["suppliers"]["main"], scenario["suppliers"].get("backup", {})
    buyer, threat, horizon = scenario["firms"]["buyer"], main["disruption"], scenario["horizon"]
    demand, refund = buyer["demand"], buyer.get("refund")
    fixed = not isinstance(demand, dict)
    demands = [(demand, 1)] if fixed else list(zip(demand["values"], demand["probs"], strict=True))
    discount, lead_time = scenario.get("discount", 1), main.get("lead_time", 0)
    most = max(value for value, _ in demands)

    def charge(stock, holding, stockout):
        return buyer[holding] * max(stock, 0) + buyer[stockout] * max(-stock, 0)

    def choices(period, state, position):
        """Units and what they cost. More than all remaining demand is never worth trying."""
        level, age = state
        room = max(0, (horizon - period) * most - position) + 1
        if period + lead_time > horizon or (age and "emergency_price" not in backup):
            return [(0, 0)]
        if age:
            return [(units, units * backup["emergency_price"]) for units in range(room + 1)]
        room = min(room, main["capacity"][level]) if "capacity" in main else room
        spare = max(0, position - lead_time * most) if refund is not None else 0
        return [(n, n * (main["price"] if n >= 0 else refund)) for n in range(-spare, room + 1)]

    @cache
    def before_demand(period, state, stock, pipeline):
        known = period == 1 and "first_demand" in buyer
        total = 0
        for units, chance in [(buyer["first_demand"], 1)] if known else demands:
            routine = math.floor(Fraction(share) * units + Fraction(1, 2))
            left = stock - units + routine
            best = math.inf
            for order, paid in choices(period, state, left + sum(pipeline)):
                due, *rest = *pipeline, order
                best = min(best, paid + after_arrival(period, state, left + due, tuple(rest)))
            total += chance * (routine * backup.get("price", 0) + best)
        return total

    @cache
    def after_arrival(period, state, stock, pipeline):
        if period == horizon:
            ahead = charge(stock, "terminal_holding_cost", "terminal_stockout_cost")
        else:
            ahead = sum(
                chance * before_demand(period + 1, following, stock, pipeline)
                for following, chance in successors(threat, state)
            )
        return charge(stock, "holding_cost", "stockout_cost") + discount * ahead

    start = (threat.get("start_level", 1) - 1, 0)
    return before_demand(1, start, buyer.get("initial_stock", 0), (0,) * lead_time)
