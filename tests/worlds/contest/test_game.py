"""Solved plans, against the papers' equations written out again and searched by brute force.

Plans, payoffs and switch points that stand here as numbers come from a separate implementation of
the equations of Jin, Liu and Zhuang (2010) and Xu, Zhuang and Liu (2015), on the examples' inputs.
It shares no code with ours, and is not kept here.
"""

import numpy as np
import pytest

from supplyshock.runs import solve
from supplyshock.worlds import InputError, InputWarning, load
from support import command, command_json

XU, JIN = load("xu-2015"), load("jin-2010")
PATHS = {
    "alpha": "suppliers.backup.reservation_cost",
    "beta": "suppliers.backup.usage_cost",
    "v": "defenders.blue.value",
    "V": "attackers.red.value",
    "h": "defenders.blue.holding_cost",
    "m": "defenders.blue.shortage_cost",
    "gamma_g": "defenders.blue.effort_cost",
    "gamma_t": "attackers.red.effort_cost",
    "X": "suppliers.main.disruption.up",
    "L": "suppliers.main.disruption.down",
    "D": "suppliers.backup.delay",
    "r": "defenders.blue.effort",
    "I": "defenders.blue.stock",
    "k": "defenders.blue.backup",
    "R": "attackers.red.effort",
    "planned": "attackers.red.planned_effort",
    "frozen": "frozen_stock",
}


def solved(scenario, **symbols):
    return solve(scenario.with_values({PATHS[name]: value for name, value in symbols.items()}))


def triangular(low, mode, high):
    return {"kind": "triangular", "low": low, "mode": mode, "high": high}


def uniform(low, high):
    return {"kind": "uniform", "low": low, "high": high}


CHOICES = ("effort", "backup", "stock", "attacker_effort")
OUTCOMES = ("defender_payoff", "attacker_payoff", "case")
TRIANGLES = {"h": 0.02, "L": triangular(3, 5, 7), "D": triangular(0.5, 1, 1.5)}


@pytest.mark.parametrize(
    ("protection", "effort", "stock", "payoff"),
    [
        # r = √(vR/c) − R and z = (√v − √(cR))², with c = 1.38, 9.158667 and 12.
        ("inventory", 282.624, 3674.11, 1837.157),
        ("backup", 72.997, 0, 813.372),
        ("none", 56.190, 0, 631.452),
    ],
)
def test_per_cycle_plans(protection, effort, stock, payoff):
    plan = solve(JIN)["plans"][protection]
    assert (plan["effort"], plan["defender_payoff"]) == pytest.approx((effort, payoff), abs=1e-3)
    assert plan["stock"] == pytest.approx(stock, abs=0.01)
    assert plan["backup"] == (protection == "backup")
    assert "attacker_payoff" not in plan and "case" not in plan


def test_per_cycle_means_over_the_attackers_effort():
    plans = solve(JIN)["plans"]
    assert plans["inventory"]["mean_defender_payoff"] == pytest.approx(1797.41, abs=0.005)
    assert plans["backup"]["mean_defender_payoff"] == pytest.approx(753.79, abs=0.005)


def test_a_plan_with_cover_for_the_mean_outage():
    plan = solved(JIN, r=220.09, I=2200.9)["fixed_plan"]
    assert plan["defender_payoff"] == pytest.approx(1667.129, abs=1e-3)


@pytest.mark.parametrize(
    ("symbols", "protection", "expected"),
    [
        ({}, "none", (3.425606, 0, 0, 0.103806, 5.823529, 10.010381, 10)),
        ({}, "inventory", (3.425606, 0, 0, 0.103806, 5.823529, 10.010381, 10)),
        ({}, "backup", (2.598262, 1, 0, 1.369992, 6.547619, 4.383787, 2)),
        ({}, "combined", (2.598262, 1, 0, 1.369992, 6.547619, 4.383787, 2)),
        ({"h": 0.02}, "inventory", (2.5917, 0, 6.7444, 1.0842, 6.0651, 6.2920, 9)),
        ({"h": 0.02}, "combined", (2.4, 1, 2.4, 1.6, 6.6, 3.52, 1)),
        (TRIANGLES, "combined", (2.4538, 1, 1.7900, 1.5392, 6.5886, 3.7434, 1)),
        (
            {"h": 0.02, "L": uniform(2, 8), "D": uniform(0, 2)},
            "combined",
            (2.5325, 1, 0.8328, 1.4439, 6.5611, 4.1130, 1),
        ),
    ],
)
def test_daily_equilibria(symbols, protection, expected):
    plan = solved(XU, **symbols)["plans"][protection]
    tolerance = 6e-5 if symbols else 6e-7
    assert [float(plan[key]) for key in (*CHOICES, *OUTCOMES)] == pytest.approx(
        expected, abs=tolerance
    )


def test_frozen_stock_costs_more_to_hold():
    plan = solved(XU, **TRIANGLES, frozen=True)["plans"]["combined"]
    assert plan["defender_payoff"] == pytest.approx(6.5873, abs=5e-5)


@pytest.mark.parametrize(
    ("symbol", "below", "switch", "above"),
    [
        ("alpha", 2, 0.0485, 10),
        ("beta", 2, 0.1283, 10),
        ("h", 9, 0.0117, 1),
        ("h", 1, 0.0253, 2),
        ("V", 3, 0.1969, 5),
        ("V", 5, 1.3095, 2),
        ("v", 2, 3.0545, 5),
        ("v", 5, 20.315, 3),
        ("gamma_g", 5, 0.1130, 2),
        ("gamma_t", 2, 0.4582, 5),
        ("gamma_t", 5, 3.0473, 3),
        ("m", 13, 0.0530, 2),
        ("m", 2, 2.6891, 1),
        ("X", 1, 0.3859, 2),
        ("X", 2, 12.808, 10),
        ("L", 10, 2.8187, 2),
        ("D", 2, 3.3500, 10),
    ],
)
def test_switch_points(symbol, below, switch, above):
    digit = 1e-3 if switch > 10 else 1e-4
    sides = [solved(XU, **{symbol: switch + step})["plans"] for step in (-digit, digit)]
    assert [plans["combined"]["case"] for plans in sides] == [below, above]


def random_atoms(rng, low, high, whole=False):
    values = rng.uniform(low, high, 3)
    values = np.round(values) if whole else values
    return {"kind": "discrete", "values": values, "probs": rng.dirichlet(np.ones(3))}


def draws(outage, delay):
    for length, chance in zip(outage["values"], outage["probs"], strict=True):
        for wait, odds in zip(delay["values"], delay["probs"], strict=True):
            yield chance * odds, length, wait


def daily_payoffs(p, r, k, s, opposed=None):
    """Eqs. 10 to 12 of Xu et al., with s = I / r."""
    length = short = held = backed = 0
    for chance, outage, delay in draws(p["L"], p["D"]):
        drain = delay if k and p["frozen"] else outage
        left = np.maximum(s - drain, 0)
        length += chance * (p["X"] + outage)
        short += chance * np.maximum((delay if k else outage) - s, 0)
        held += chance * (s * p["X"] + (s**2 - left**2) / 2 + (outage - drain) * left)
        backed += chance * (outage - delay)
    if opposed is None:
        opposed = np.maximum(0, np.sqrt(p["V"] * r * (1 - short / length) / p["gamma_t"]) - r)
    share, contested = r / (r + opposed), length - short
    cost = k * (p["alpha"] * length + p["beta"] * backed) + p["h"] * held + p["m"] * short
    return (
        (p["v"] * share - p["gamma_g"] * r) * contested - cost * r,
        p["V"] * (1 - share) * contested + p["V"] * short - p["gamma_t"] * opposed * length,
    )


def random_daily_game(rng):
    typical = {"alpha": 0.02, "beta": 0.05, "v": 2, "V": 2, "h": 0.02, "m": 0.2, "X": 6}
    typical |= {"gamma_g": 0.2, "gamma_t": 0.3}
    times = {"L": random_atoms(rng, 3, 9), "D": random_atoms(rng, 0, 3)}
    scaled = {name: value * rng.lognormal() for name, value in typical.items()}
    return {**scaled, **times, "frozen": bool(rng.integers(2))}


@pytest.mark.parametrize("seed", range(24))
def test_no_grid_point_beats_a_daily_plan_or_the_reply_to_it(seed):
    rng = np.random.default_rng(seed)
    p = random_daily_game(rng)
    given = rng.uniform(0.2, 2) if seed % 4 == 0 else None
    plans = solved(XU, **p, R=given or "best_response")["plans"]
    efforts = np.geomspace(1e-4, 300, 500)[:, None]
    for protection, plan in plans.items():
        covers = np.linspace(0, 9.5, 191) if protection in ("inventory", "combined") else 0
        backups = (0, 1) if protection in ("backup", "combined") else (0,)
        most = max(daily_payoffs(p, efforts, k, covers, given)[0].max() for k in backups)
        assert most <= plan["defender_payoff"] + 1e-9
        if plan["effort"]:
            choice = plan["effort"], plan["backup"], plan["stock"] / plan["effort"]
            payoffs = daily_payoffs(p, *choice, plan["attacker_effort"])
            assert payoffs == pytest.approx((plan["defender_payoff"], plan["attacker_payoff"]))
            assert given or daily_payoffs(p, *choice, efforts)[1].max() <= payoffs[1] + 1e-9


def per_cycle_payoff(p, r, k, s):
    """Eqs. 4 and 8 of Jin et al., with s = I / r."""
    cost = 0
    for chance, outage, delay in draws(p["L"], p["D"]):
        held = s * p["X"] + sum(np.maximum(s - day, 0) for day in range(int(outage)))
        stocked = p["h"] * held + p["m"] * np.maximum(outage - s, 0)
        backed = p["alpha"] * (p["X"] + outage) + p["beta"] * max(outage - delay, 0)
        cost += chance * (backed + p["m"] * delay if k else stocked)
    return p["v"] * r / (r + p["planned"]) - cost * r


@pytest.mark.parametrize("seed", range(12))
def test_no_grid_point_beats_a_per_cycle_plan(seed):
    rng = np.random.default_rng(seed)
    typical = {"alpha": 0.3, "beta": 0.1, "v": 2700, "h": 0.03, "m": 1.2, "X": 10, "planned": 60}
    p = {name: value * rng.lognormal() for name, value in typical.items()}
    p |= {"L": random_atoms(rng, 1, 16, whole=True), "D": random_atoms(rng, 0, 8)}
    efforts = np.linspace(0, 3000, 1501)[:, None]
    for protection, plan in solved(JIN, **p)["plans"].items():
        covers = np.arange(0, 17, 0.25) if protection == "inventory" else 0
        k, cover = protection == "backup", plan["stock"] / (plan["effort"] or 1)
        assert per_cycle_payoff(p, efforts, k, covers).max() <= plan["defender_payoff"] + 1e-9
        assert per_cycle_payoff(p, plan["effort"], k, cover) == pytest.approx(
            plan["defender_payoff"]
        )


def test_a_worthless_prize_gets_no_effort():
    for plan in solved(XU, v=0)["plans"].values():
        assert (plan["effort"], plan["attacker_effort"], plan["defender_payoff"]) == (0, 0, 0)
        assert (plan["attacker_payoff"], plan["case"]) == (2 * 11, 16)


def test_with_no_costs_the_defender_makes_the_least_effort_that_deters():
    result = solved(XU, gamma_g=0, h=0, m=0, alpha=0, beta=0)
    plan = result["plans"]["combined"]
    # Stock for the whole outage ties with a backup and a day's stock. Ties go to no backup.
    assert not plan["backup"] and plan["case"] == 11
    assert (plan["effort"], plan["stock"]) == pytest.approx((2 / 0.3, 5 * 2 / 0.3))
    assert plan["defender_payoff"] == pytest.approx(2 * 11)
    assert "The attacker is deterred" in result.findings()[2]


@pytest.mark.parametrize(
    ("scenario", "symbols", "message"),
    [
        (XU, {"V": 0}, "attackers.red.value: is 0, so any effort wins"),
        (JIN, {"planned": 0}, "planned_effort: is 0, so any effort wins"),
        (JIN, {"m": 0, "alpha": 0, "beta": 0}, "more effort is always better"),
    ],
)
def test_a_game_without_a_best_plan_is_refused(scenario, symbols, message):
    with pytest.raises(InputError, match=message):
        solved(scenario, **symbols)


def test_free_stock_leaves_the_other_per_cycle_plans():
    result = solved(JIN, h=0)
    assert list(result["plans"]) == ["none", "backup"]
    assert "more effort is always better" in result["refused"]["inventory"]


def test_a_delay_that_can_outlast_the_outage_rules_out_the_backup_alone():
    setting = "suppliers.backup.delay=6"
    document = command_json("solve", "xu-2015", "--set", setting)
    assert list(document["plans"]) == ["none", "inventory"]
    assert list(document["refused"]) == ["backup", "combined"]
    assert "can outlast the shortest outage" in document["refused"]["backup"]
    asked = ("--set", setting, "--set", 'defenders.blue.protection="combined"', "--json")
    result = command("run", "xu-2015", *asked)
    assert result.exit_code == 2 and "suppliers.backup.delay: can outlast" in result.stderr
    with pytest.warns(InputWarning, match="can outlast"):
        load("xu-2015", {"suppliers.backup.delay": 6})


def test_without_a_backup_supplier_only_stock_protects():
    alone = {"suppliers.backup": None}
    plans = solve(XU.with_values({**alone, PATHS["h"]: 0.02}))["plans"]
    assert plans["backup"] == plans["none"] and plans["combined"] == plans["inventory"]
    assert list(solve(JIN.with_values(alone))["refused"]) == ["backup"]


def test_the_advice_names_the_winner_its_lead_and_the_attackers_answer():
    verdict, plan, attacker = solve(XU).findings()
    assert verdict.startswith("Backup protection wins: blue earns 6.548 a cycle")
    assert "0.7241 more than with no protection" in verdict
    assert "2.598 units a day" in plan
    assert attacker.startswith("The attacker is not deterred: red answers with an effort of 1.37")
    assert solved(XU, alpha=1).findings()[0].startswith("Protection does not pay")
