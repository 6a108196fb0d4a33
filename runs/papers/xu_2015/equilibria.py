"""The equilibrium at the baseline, and as each input moves away from it."""

from collections.abc import Mapping
from itertools import groupby

import numpy as np
import pandas as pd

from ....worlds import Scenario
from ....worlds.base.interface import Chart
from ... import solve
from ..rows import ResultRow, claim, unpublished
from ..study import StudyOutput, StudyScale
from .responses import BASELINE, CONSTANT_TIMES

# Each input's path, and the ends of its sweep, which take in every change of case.
_INPUTS = {
    "α": ("suppliers.backup.reservation_cost", 0.002, 0.2),
    "β": ("suppliers.backup.usage_cost", 0.005, 0.5),
    "V": ("attackers.red.value", 0.1, 20),
    "v": ("defenders.blue.value", 0.2, 30),
    "h": ("defenders.blue.holding_cost", 0.005, 1),
    "γ_G": ("defenders.blue.effort_cost", 0.02, 2),
    "γ_T": ("attackers.red.effort_cost", 0.03, 4),
    "m": ("defenders.blue.shortage_cost", 0.01, 4),
    "E[X]": ("suppliers.main.disruption.up", 0.2, 20),
    "E[L]": ("suppliers.main.disruption.down", 1, 20),
    "E[D]": ("suppliers.backup.delay", 0.1, 5),
}
_RANGES = f"The ranges of the sweeps are ours. {CONSTANT_TIMES}"
_POSSIBLE = (1, 2, 3, 5, 9, 10, 11, 13, 16)
_BOTH_TOOLS = (1, 3)

# §4.2 (3) and (4): the inputs at which a protection is said to lead inventory by much.
_HIGH = ("v", "m", "γ_T", "h", "E[L]")
_LEADS = {
    "combined": {"low": ("α", "β", "V", "γ_G", "h", "E[X]", "E[D]"), "high": _HIGH},
    "backup": {"low": ("α", "β", "γ_G", "E[X]", "E[D]"), "high": _HIGH},
}
_LEAD_TEST = "We ask for a greater mean lead on that side of the baseline than on the other."
_CHEAP_STOCK = "The paper lists h as both low and high. Cheap stock leaves a backup nothing to add."
_IDLE = "While the prize has any value, a small effort earns more than none. It takes v = 0."


def baseline(_: StudyScale) -> StudyOutput:
    """The paper plots its equilibria and prints none, so these are ours alone."""
    for protection, plan in solve(BASELINE)["plans"].items():
        yield unpublished(f"Baseline, {protection}: defender's payoff", plan["defender_payoff"])
        yield unpublished(
            f"Baseline, {protection}: equilibrium",
            "case #{case}: r = {effort:.4f}, k = {backup:d}, I = {stock:g}, "
            "R = {attacker_effort:.4f}, and the attacker earns {attacker_payoff:.4f}".format(
                **plan
            ),
        )


def one_way_sweeps(scale: StudyScale) -> StudyOutput:
    """Which cases occur, when both tools pay, and how the four protections compare."""
    points = scale.pick(reduced=8, default=40, full=200)
    yield f"Each input takes {points} values in equal ratios. {_RANGES}"
    sweeps = {symbol: _swept(BASELINE, symbol, points) for symbol in _INPUTS}
    cheap_stock = _swept(BASELINE.with_values({_INPUTS["h"][0]: 0.002}), "V", points)
    yield from _cases(sweeps | {"V, with h = 0.002,": cheap_stock})

    payoffs = {symbol: pd.DataFrame(sweep["defender_payoff"]) for symbol, sweep in sweeps.items()}
    every = pd.concat(payoffs)
    gains = every["combined"] - every.drop(columns="combined").max(axis=1)
    yield claim(
        "§4.2 (1)",
        "Protection helps the defender, and combined protection is never worse than another.",
        bool(gains.min() > -1e-9 and every["combined"].max() > every["none"].max()),
        f"its least lead over {len(every):,} equilibria is {gains.min():z.2g}",
    )
    for symbol in ("V", "h", "E[X]"):
        yield from _both_tools(symbol, sweeps[symbol])
    for protection, sides in _LEADS.items():
        for side, symbols in sides.items():
            yield from (_lead(protection, side, symbol, payoffs[symbol]) for symbol in symbols)

    for symbol, sweep in sweeps.items():
        plans = sweep.xs("combined", axis=1, level=1)
        cases = ", ".join(f"#{case}" for case, _ in groupby(plans["case"]))
        yield unpublished(f"Figure 6, cases as {symbol} rises", cases)
        choices = plans[["effort", "backup", "stock", "attacker_effort"]].astype(float)
        table = choices.set_axis(["r", "k", "I", "R"], axis=1).reset_index()
        yield Chart(f"Figure 6: equilibrium strategies by {symbol}", table, "strategy")
    for symbol, table in payoffs.items():
        yield Chart(f"Figure 7: the defender's payoff by {symbol}", table.reset_index(), "payoff")


def _swept(scenario: Scenario, symbol: str, points: int) -> pd.DataFrame:
    """A row for each value of an input, and a column for each key and protection."""
    path, low, high = _INPUTS[symbol]
    values = pd.Index(np.geomspace(low, high, points), name=symbol)
    solved = (solve(scenario.with_values({path: value}))["plans"] for value in values)
    rows = [
        {(key, name): value for name, plan in plans.items() for key, value in plan.items()}
        for plans in solved
    ]
    return pd.DataFrame(rows, values, pd.MultiIndex.from_tuples(rows[0]))


def _cases(sweeps: Mapping[str, pd.DataFrame]) -> StudyOutput:
    found: dict[int, str] = {}
    for name, sweep in sweeps.items():
        for value, case in zip(sweep.index, sweep["case", "combined"], strict=True):
            found.setdefault(case, f"it occurs for {name} at {value:.3g}")
    for case in _POSSIBLE:
        evidence = found.get(case, "it occurs in no sweep")
        row = claim(f"Table 3, case #{case}", "It can be an equilibrium.", case in found, evidence)
        yield row.because(_IDLE if case == _POSSIBLE[-1] else "")
    yield claim(
        "Table 3, the other cases",
        "Cases #4, #6, #7, #8, #12, #14 and #15 are dominated.",
        found.keys() <= set(_POSSIBLE),
        f"only cases {', '.join(map(str, sorted(found)))} occur",
    )


def _both_tools(symbol: str, sweep: pd.DataFrame) -> StudyOutput:
    payoffs = sweep["defender_payoff"]
    claims = {
        "Figure 6": ("The defender uses both tools", sweep["case", "combined"].isin(_BOTH_TOOLS)),
        "§4.2 (2)": ("Combined protection beats a backup", payoffs.eval("combined > backup")),
    }
    for source, (statement, holds) in claims.items():
        where = sweep.index[holds]
        yield claim(
            f"{source}, low {symbol}",
            f"{statement} when {symbol} is low.",
            len(where) > 0 and where.max() < _usual(symbol),
            f"from {where.min():.3g} to {where.max():.3g}; the baseline is {_usual(symbol):g}",
        ).choosing(_RANGES)


def _lead(protection: str, side: str, symbol: str, payoffs: pd.DataFrame) -> ResultRow:
    lead = payoffs[protection] - payoffs["inventory"]
    is_low = lead.index < _usual(symbol)
    low, high = lead[is_low].mean(), lead[~is_low].mean()
    row = claim(
        f"§4.2 ({3 if protection == 'combined' else 4}), {side} {symbol}",
        f"{protection.capitalize()} protection is well ahead of inventory when {symbol} is {side}.",
        bool(low > high if side == "low" else high > low),
        f"a mean lead of {low:z.3g} below the baseline and {high:z.3g} above it; "
        f"the greatest is {lead.max():.3g}, at {lead.round(9).idxmax():.3g}",
    )
    return row.choosing(_LEAD_TEST).because(_CHEAP_STOCK if symbol == "h" else "")


def _usual(symbol: str) -> float:
    (value,) = BASELINE.values_at(_INPUTS[symbol][0]).values()
    return value
