"""When to move, against expected profit summed over every way in which a closure can end."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import bisect

from supplyshock.agents.rules.relocation import periods_until_move

HORIZON = 1500  # At a reopening chance of 0.03, a closure is this long with probability 1e-20.


def renesas(**changes):
    """Supplier 1 of MacKenzie, Barker and Santos (2014), Table 2."""
    fields = {"price": 3, "unit_cost": 1, "moved_unit_cost": 2, "volume": 84, "theta": 0.5}
    return SimpleNamespace(**fields | {"move_cost": 475} | changes)


def expected_profits(supplier, backlog, reopen_prob, growth):
    """Eqs. 1 to 3: the profit of moving after each wait. The last one stands for never."""
    k = np.arange(HORIZON)
    reopens = 1 - (1 - reopen_prob) * np.exp(-growth * k)
    closed = np.concatenate([[1], np.cumprod(1 - reopens)[:-1]])
    loyal = (1 - supplier.theta) ** k
    waiting = backlog * loyal + supplier.volume * np.cumsum(loyal)
    margin = supplier.price - supplier.unit_cost
    moved_margin = supplier.price - supplier.moved_unit_cost

    reopened_first = np.cumsum([0, *(closed * reopens)[:-1] * waiting[1:] * margin])
    later_periods = np.cumsum(closed[::-1])[::-1] - closed
    on_moving = waiting * moved_margin + supplier.volume * margin - supplier.move_cost
    return reopened_first + closed * on_moving + later_periods * supplier.volume * moved_margin


def random_case(rng):
    unit_cost, volume = rng.uniform(0, 3), rng.uniform(1, 100)
    reopen_prob = rng.choice([1, rng.uniform(0.03, 0.15), rng.uniform(0.15, 1)], p=[0.1, 0.7, 0.2])
    supplier = SimpleNamespace(
        price=unit_cost + rng.uniform(0, 4),
        unit_cost=unit_cost,
        moved_unit_cost=unit_cost + rng.choice([0, rng.uniform(0, 2)], p=[0.1, 0.9]),
        volume=volume,
        theta=rng.choice([0, 1, rng.uniform(0, 1) ** 2], p=[0.05, 0.1, 0.85]),
        move_cost=rng.choice([0, rng.uniform(0, 2 * volume / reopen_prob)], p=[0.1, 0.9]),
    )
    return supplier, rng.choice([0, rng.uniform(0, 3 * volume)]), reopen_prob


@pytest.mark.parametrize("growth", [0, 1e-6, 0.002, 0.03])
def test_no_other_wait_earns_more(growth):
    rng, plans = np.random.default_rng(1), []
    for _ in range(1000):
        case = (*random_case(rng), growth)
        wait, profits = periods_until_move(*case), expected_profits(*case)
        earned = profits[int(min(wait, HORIZON - 1))]
        assert earned == pytest.approx(profits.max(), rel=1e-8, abs=1e-8), (case, wait)
        plans.append(wait)
    assert min(plans.count(0), plans.count(math.inf)) > 100
    assert sum(0 < wait < math.inf for wait in plans) > 10


def test_a_supplier_whose_customers_never_leave_never_moves():
    assert periods_until_move(renesas(theta=0, move_cost=0), 500, 0.1, 0) == math.inf


@pytest.mark.parametrize(
    ("move_cost", "wait"),
    [(0, 0), (235, 0), (236, 0), (377.99, 0), (378, 0), (378.01, 1), (512, 1), (756.01, math.inf)],
)
def test_the_limits_on_the_fixed_cost_in_section_4_5(move_cost, wait):
    # At 378, moving now and waiting one period tie, and a tie goes to the earlier.
    assert periods_until_move(renesas(move_cost=move_cost), 0, 0.1, 0) == wait


def test_a_fixed_cost_just_under_756_is_paid_after_a_long_wait():
    assert 10 < periods_until_move(renesas(move_cost=755.99), 0, 0.1, 0) < math.inf


def test_moving_at_once_beats_never_moving_up_to_a_fixed_cost_of_687_27():
    # Eq. 8 holds where Proposition 1 does not: a backlog of z(1 − θ)/θ makes A = 0. That adds
    # Z·K/(θ + p(1 − θ)) = 84 × 0.45 / 0.55 to the limit.
    limit = 687.27 + 84 * 0.45 / 0.55
    assert periods_until_move(renesas(move_cost=limit - 0.01), 84, 0.1, 0) == 0
    assert periods_until_move(renesas(move_cost=limit + 0.01), 84, 0.1, 0) == math.inf
    profits = expected_profits(renesas(move_cost=687.27), 0, 0.1, 0)
    assert profits[0] == pytest.approx(profits[-1], abs=0.005)


@pytest.mark.parametrize("move_cost", [475, 600, 2048])
def test_a_growing_chance_of_reopening_rules_out_a_costly_move(move_cost):
    assert periods_until_move(renesas(move_cost=move_cost), 0, 1 / 12, 0.02) == math.inf


def test_renesas_gives_up_moving_at_a_growth_of_about_0_012():
    def never(growth):
        return (periods_until_move(renesas(), 0, 1 / 12, growth) == math.inf) - 0.5

    assert bisect(never, 0, 0.02, xtol=1e-5) == pytest.approx(0.012, abs=0.0005)


@pytest.mark.parametrize("growth", [0, 0.02, 0.04, 0.2])
def test_a_free_move_is_made_at_once_whatever_the_growth(growth):
    # Section 4.4 reports a wait of one period above 0.03, which its Eqs. 2 and 3 do not give.
    assert periods_until_move(renesas(move_cost=0), 0, 1 / 12, growth) == 0
