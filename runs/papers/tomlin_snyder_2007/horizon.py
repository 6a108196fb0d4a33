"""How targets change as the end of the horizon nears (Figures 1 and 6)."""

import numpy as np
import pandas as pd

from ....worlds import Scenario
from ....worlds.base.interface import Chart
from ... import solve
from ..rows import claim
from ..study import StudyOutput, StudyScale
from .cases import BASE, CAPACITY, MATRICES, THREAT

_SEQUENTIAL = BASE.with_values({f"{THREAT}.structure": "sequential", CAPACITY: None})
_STEADY = _SEQUENTIAL.with_values({"firms.buyer.demand": 5, "firms.buyer.refund": 1})
_RARE, _FREQUENT = {f"{THREAT}.repair_prob": 0.1}, {f"{THREAT}.repair_prob": 1 / 3}

_LOWEST_RISK = "Level 1's chance of failing is taken from §4.2.2, since this figure gives none."


def steady_demand(_: StudyScale) -> StudyOutput:
    """Theorem 3 for rare, long outages and for frequent, short ones."""
    profiles = {"rare/long": _RARE, "frequent/short": _FREQUENT}
    stocks = {name: _targets(_STEADY.with_values(each)) for name, each in profiles.items()}
    endless = {
        name: solve(_STEADY.with_values(each | {"horizon": None}))
        for name, each in profiles.items()
    }
    for (name, table), empty in zip(stocks.items(), ([1], [1, 2, 3]), strict=True):
        opening = table.iloc[-1].tolist()
        yield claim(
            f"Figure 1, {name}: levels without stock",
            f"Coverage is zero throughout at threat levels {empty}, and at no other.",
            [level for level, most in enumerate(table.max(), 1) if most == 0] == empty,
            f"the opening targets are {opening}",
        ).choosing(_LOWEST_RISK)
        yield claim(
            f"Corollaries 2 and 4, {name}",
            "Far from the horizon, targets are those of the long run, and rise with the threat.",
            opening == endless[name]["base_stock"] == sorted(opening),
            f"the long run covers {endless[name]['coverage']} periods",
        )
        yield Chart(f"Figure 1: base stock, {name} outages", table.reset_index(), "units", "steps")

    rare, frequent = (_run_down(table, 1).max() for table in stocks.values())
    yield claim(
        "Figure 1, the start of the run-down",
        "The horizon is felt much sooner with rare, long outages.",
        rare > 2 * frequent,
        f"a target is first lower with {rare} periods left, against {frequent}",
    ).choosing("We take much sooner to be more than twice as early.")
    rare, frequent = (answer["level_shares"][0] for answer in endless.values())
    yield claim(
        "Figure 1, time at low threat",
        "With rare, long outages more time is spent at the low levels.",
        rare > frequent,
        f"level 1 has {rare:.0%} of all periods, against {frequent:.0%}",
    ).choosing(MATRICES)

    dear = _targets(_STEADY.with_values(_RARE | {"firms.buyer.terminal_stockout_cost": 10}))
    middle = dear["level 3"]
    yield claim(
        "Corollary 6",
        "Targets fall towards the end, but first rise if a terminal stockout is dear.",
        (stocks["rare/long"].diff().min() >= 0).all() and middle.max() > middle.iloc[-1],
        f"at p_T = 10, level 3 rises from {middle.iloc[-1]} to {middle.max()} units",
    ).choosing("The dear terminal stockout of 10.")


def limited_capacity(_: StudyScale) -> StudyOutput:
    """The dynamic program for rare, long outages, with no capacity and with one of 10."""
    stocks = {
        name: _targets(_SEQUENTIAL.with_values(_RARE | {CAPACITY: capacity}))
        for name, capacity in {"unlimited capacity": None, "a capacity of 10": 10}.items()
    }
    free, tight = (_run_down(table.iloc[:, 1:], 0.9) for table in stocks.values())
    yield claim(
        "Figure 6",
        "Targets start to fall sooner when capacity is limited.",
        (tight > free).all(),
        f"levels 2 to 5 fall under 90% of their opening targets with {tight.min()} to "
        f"{tight.max()} periods left, against {free.min()} to {free.max()}",
    ).choosing(MATRICES)
    for name, table in stocks.items():
        yield Chart(f"Figure 6: base stock with {name}", table.reset_index(), "units", "steps")


def _targets(scenario: Scenario) -> pd.DataFrame:
    """Base stock, with a row for each number of periods left and a column for each level."""
    stocks = np.array(solve(scenario)["base_stock"])[::-1]
    names = [f"level {level + 1}" for level in range(stocks.shape[1])]
    return pd.DataFrame(stocks, columns=names).rename_axis("periods left")


def _run_down(targets: pd.DataFrame, share: float) -> pd.Series:
    """For each level, the most periods left at which it is under a share of its opening target."""
    return targets.lt(share * targets.iloc[-1]).mul(targets.index, axis=0).max()
