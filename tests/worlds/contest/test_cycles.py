"""Simulated cycles, against the papers' formulas for their own draws and against the solver."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

from supplyshock.agents import Attacker, Defender
from supplyshock.runs import replicate, sample_path, solve
from supplyshock.worlds import load
from support import assert_engines_agree, assert_near, estimate

XU, JIN = load("xu-2015"), load("jin-2010")
UP, DOWN = "suppliers.main.disruption.up", "suppliers.main.disruption.down"
DELAY, OPPOSED = "suppliers.backup.delay", "attackers.red.effort"


def uniform(low, high):
    return {"kind": "uniform", "low": low, "high": high}


def planned(scenario, effort, stock=0, backup=False, values=None):
    plan = {"effort": effort, "stock": stock, "backup": backup}
    plan = {f"defenders.blue.{key}": value for key, value in plan.items()}
    return scenario.with_values(plan | (values or {}))


def cycles(scenario, count=1, **options):
    """Each metric over the replications, by agent."""
    table = replicate(scenario, count, **options).replications
    return {agent: rows.reset_index(drop=True) for agent, rows in table.groupby("agent")}


def payoffs(scenario, **options):
    result = cycles(scenario, **options)
    return result["blue"].payoff[0], result["red"].payoff[0]


@pytest.mark.parametrize("engine", ["mesa", "fast"])
@pytest.mark.parametrize(
    ("stock", "backup", "frozen", "expected"),
    [
        # Equations 10 and 11, with 6 days of peace, 5 of outage and a contest share of 2/3. A day
        # with supply earns 4/3 − 0.4 and 2/3, and one without it 0 and 2. Red's effort costs 3.3.
        (5, False, False, (8.5 * 14 / 15 - 2 * (0.5 * 18.125 + 0.25), 8.5 * 2 / 3 + 5 - 3.3)),
        (6, True, False, (11 * 14 / 15 - 2 * (0.42 + 0.5 * 22.5), 11 * 2 / 3 - 3.3)),
        (6, True, True, (11 * 14 / 15 - 2 * (0.42 + 0.5 * 28.5), 11 * 2 / 3 - 3.3)),
    ],
)
def test_one_daily_cycle(engine, stock, backup, frozen, expected):
    scenario = planned(XU, 2, stock, backup, {OPPOSED: 1, "frozen_stock": frozen})
    assert payoffs(scenario, engine=engine) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("engine", ["mesa", "fast"])
@pytest.mark.parametrize(("stock", "backup", "expected"), [(1000, False, 1467), (0, True, 832.4)])
def test_one_per_cycle_cycle(engine, stock, backup, expected):
    scenario = planned(JIN, 100, stock, backup, {UP: 10, DOWN: 12, DELAY: 2.5, OPPOSED: 50})
    assert payoffs(scenario, engine=engine)[0] == pytest.approx(expected)


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize(("stock", "k"), [(0, False), (7.3, False), (0, True), (1.7, True)])
def test_every_daily_cycle_equals_equations_10_and_11(stock, k, frozen):
    times = {UP: {"kind": "exponential", "mean": 2}, DOWN: uniform(2, 8), DELAY: uniform(0, 2)}
    values = {**times, OPPOSED: uniform(0, 3), "frozen_stock": frozen}
    drawn = cycles(planned(XU, 2, stock, k, values), 300)
    peace, outage = drawn["main"].peace_days, drawn["main"].outage_days
    delay, opposed, s = drawn["backup"].delay, drawn["red"].effort, stock / 2
    length, short = peace + outage, np.maximum((delay if k else outage) - s, 0)
    drain = delay if k and frozen else outage
    left, share = np.maximum(s - drain, 0), 2 / (2 + opposed)
    held = s * peace + (s**2 - left**2) / 2 + (outage - drain) * left
    cost = k * (0.02 * length + 0.05 * (outage - delay)) + 0.5 * held + 0.1 * short
    ours = (2 * share - 0.2 * 2) * (length - short) - 2 * cost
    theirs = 2 * (1 - share) * (length - short) + 2 * short - 0.3 * opposed * length
    np.testing.assert_allclose(drawn["blue"].payoff, ours, atol=1e-10)
    np.testing.assert_allclose(drawn["red"].payoff, theirs, atol=1e-10)
    np.testing.assert_allclose(drawn["blue"].demand_satisfied, 1 - short / length)
    np.testing.assert_allclose(drawn["blue"].contest_share, share * (1 - short / length))


@pytest.mark.parametrize(("stock", "k"), [(0, False), (950, False), (0, True)])
def test_every_per_cycle_cycle_and_its_ideal_equal_equations_5_to_10(stock, k):
    values = {DELAY: uniform(0, 9), "defenders.blue.holding_cost": 0.06}
    drawn = cycles(planned(JIN, 100, stock, k, values), 60)
    peace, outage = drawn["main"].peace_days.to_numpy(), drawn["main"].outage_days.to_numpy()
    delay, opposed = drawn["backup"].delay.to_numpy(), drawn["red"].effort.to_numpy()
    assert (delay > outage).any()

    def payoff(r, s):
        held = s * peace + sum(np.maximum(s - i, 0) * (i < outage.round()) for i in range(16))
        cost = 0.06 * held + 1.2 * np.maximum(outage - s, 0)
        if k:
            cost = 0.3 * (peace + outage) + 0.008 * np.maximum(outage - delay, 0) + 1.2 * delay
        return 2700 * r / (r + opposed) - cost * r

    np.testing.assert_allclose(drawn["blue"].payoff, payoff(100, stock / 100), atol=1e-9)
    efforts, covers = np.arange(0, 300, 0.1)[:, None], range(17 if stock else 1)
    ideal = np.max([payoff(efforts, s).max(axis=0) for s in covers], axis=0)
    np.testing.assert_allclose(drawn["blue"].ideal_payoff, ideal, atol=2e-3)  # The grid's error.


CHEAP_STOCK = {"defenders.blue.holding_cost": 0.01}
MARKOV = {"kind": "markov", "fail_prob": 0.2, "repair_prob": 0.25}
TRIANGLE = {"kind": "triangular", "low": 0, "mode": 1, "high": 2}


@pytest.mark.parametrize(
    ("scenario", "protection", "values"),
    [
        (XU, "inventory", {**CHEAP_STOCK, DOWN: {"kind": "exponential", "mean": 5}}),
        (XU, "inventory", {**CHEAP_STOCK, DOWN: {"kind": "poisson", "mean": 2}, UP: 0}),
        (XU, "combined", {**CHEAP_STOCK, DOWN: uniform(2, 8), DELAY: TRIANGLE}),
        (XU, "combined", {**CHEAP_STOCK, DELAY: TRIANGLE, "frozen_stock": True}),
        (XU, "combined", {**CHEAP_STOCK, "suppliers.main.disruption": MARKOV}),
        (XU, "backup", {OPPOSED: {"kind": "gamma", "mean": 1, "sd": 1}}),
        (JIN, "none", {}),
        (JIN, "inventory", {}),
        (JIN, "inventory", {DOWN: {"kind": "lognormal", "mean": 3, "sd": 3}}),
        (JIN, "backup", {DELAY: uniform(0, 12), "suppliers.backup.usage_cost": 1}),
    ],
)
def test_simulated_means_lie_within_4_standard_errors_of_solved_payoffs(
    scenario, protection, values
):
    scenario = scenario.with_values({**values, "defenders.blue.protection": protection})
    plan, result = solve(scenario)["plans"][protection], replicate(scenario, 20_000)
    assert plan["stock"] > 0 or protection in ("none", "backup")
    for agent, key in (("blue", "defender_payoff"), ("red", "attacker_payoff")):
        if key in plan:
            assert_near(estimate(result, agent, "payoff"), plan.get(f"mean_{key}", plan[key]))


TIMES = st.sampled_from(
    [
        *(0.3, 1, 2.5, uniform(0, 0.5), TRIANGLE),
        *({"kind": kind, "mean": 1} for kind in ("poisson", "exponential")),
    ]
)


@given(
    daily=st.booleans(),
    times=st.tuples(TIMES | st.just(0), TIMES, TIMES),
    plan=st.tuples(st.sampled_from([0, 2]), st.sampled_from([0, 0.7, 30]), st.booleans()),
    frozen=st.booleans(),
    seed=st.integers(0, 99),
)
def test_the_engines_agree_and_nothing_is_undefined(daily, times, plan, frozen, seed):
    (up, down, delay), (effort, stock, backup) = times, plan
    if daily and backup:
        down, delay = uniform(2, 4), TRIANGLE
    values = {UP: up, DOWN: down, DELAY: delay, "frozen_stock": frozen}
    scenario = planned(XU if daily else JIN, effort, stock * (daily or not backup), backup, values)
    assert_engines_agree(scenario, seed, replications=3)
    assert np.isfinite(replicate(scenario, 50, seed=seed).summary["mean"]).all()


def test_no_effort_leaves_the_whole_prize_to_the_attacker():
    idle = planned(XU, 0, stock=3, backup=True)
    assert payoffs(idle) == pytest.approx((-0.5 * 3 * 11, 2 * 11))
    plan = solve(idle)["fixed_plan"]
    assert (plan["defender_payoff"], plan["attacker_payoff"]) == pytest.approx((-16.5, 22))
    assert (plan["attacker_effort"], plan["case"]) == (0, 7)


def test_a_sample_path_splits_days_where_supply_changes():
    # The outage runs from 1.5 to 5.5 days in. Stock lasts until 2.25, and the backup starts at 3.
    values = {UP: 1.5, DOWN: 4, DELAY: 1.5, OPPOSED: 1, "periods": 11}
    scenario = planned(XU, 2, 1.5, True, values)
    path = sample_path(scenario)
    blue, (main, backup) = path.defenders, (path.suppliers[at::2] for at in (0, 1))
    assert list(main.outage_share[:6]) == [0, 0.5, 1, 1, 1, 0.5]
    assert list(blue.stock[:6]) == [1.5, 0.5, 0, 0, 0, 1.5]
    assert list(blue.demand_satisfied[:6]) == [1, 1, 0.25, 1, 1, 1]
    assert list(blue.short[:6]) == [False, False, True, False, False, False]
    assert list(backup.delivered[:6]) == [0, 0, 0, 2, 2, 1]
    assert blue.payoff.sum() == pytest.approx(2 * payoffs(scenario)[0])
    assert path.attackers.total_payoff.iloc[-1] == pytest.approx(2 * payoffs(scenario)[1])
    assert list(path.events.query("1 < period < 6").decision) == [
        *("closes", "draws on stock", "runs short", "stands in", "is supplied again")
    ]
    assert path.graph.edges["red", "blue"]["contest"]


def test_the_attacker_answers_the_effort_that_a_custom_defender_makes():
    class Bold(Defender):
        def choose_effort(self):
            return 2 * super().choose_effort()

    bold = sample_path(planned(XU, 1, stock=4), agents={"blue": Bold})
    fixed = sample_path(planned(XU, 2, stock=4))
    assert bold.defenders.equals(fixed.defenders) and bold.attackers.equals(fixed.attackers)


def test_a_custom_attacker_can_change_a_drawn_effort():
    class Timid(Attacker):
        def choose_effort(self, opposed, contested):
            return super().choose_effort(opposed, contested) - 60

    timid = cycles(JIN, 20, agents={"red": Timid})["red"].effort
    np.testing.assert_allclose(timid, np.maximum(cycles(JIN, 20)["red"].effort - 60, 0))
