"""When a reliable supplier is better than stock (Figures 7 and 8)."""

from bisect import bisect_left
from itertools import product

import pandas as pd

from ....worlds.base.interface import Chart
from ... import Solved, solve
from ..rows import claim
from ..study import StudyOutput, StudyScale
from .cases import CAPACITY, MATRICES, five_levels, long_run, two_levels

_UPTIMES = [0.9, 0.92, 0.94, 0.95, 0.96, 0.97, 0.98, 0.985, 0.99, 0.993]
_KEYS = {"no advisory": "constant_strategy", "advisory": "strategy"}
_LENGTHS = range(5, 133)
_FINE_UPTIMES = [step / 10_000 for step in range(9700, 9999)]

_LIVES = [10, 25, 50, 75, 100, 125, 150]
_RATIOS = [step / 2 for step in range(2, 11)]
_ROUNDING = (
    "We try every share that rounds to different orders. The paper does not say which shares it "
    "tried, and the splits win by little, mostly beside the boundary."
)


def long_run_choice(scale: StudyScale) -> StudyOutput:
    """Where acceptance, stock and the reliable supplier are each best, with no rerouting."""
    uptimes = scale.pick(reduced=[0.9, 0.99], default=_UPTIMES, full=_UPTIMES)
    lengths = pd.DataFrame(
        {name: [_switching_length(each, key) for each in uptimes] for name, key in _KEYS.items()},
        pd.Index(uptimes, name="uptime"),
    )
    unwarned, warned = (_accepting_uptime(key) for key in _KEYS.values())
    yield claim(
        "Figure 7, acceptance",
        "With the advisory, stock takes over much of the area where the risk was accepted.",
        1 - warned < (1 - unwarned) / 2,
        f"for outages of 10 periods, acceptance needs an uptime of {warned:.2%}, "
        f"against {unwarned:.2%} without the advisory",
    ).choosing("We take much to be over half of those uptimes.")
    rise = lengths["advisory"] / lengths["no advisory"] - 1
    yield claim(
        "Figure 7, the reliable supplier",
        "With the advisory, stock stays the better choice for longer outages.",
        all(rise > 0),
        f"the buyer switches at a mean outage {rise.min():.0%} to {rise.max():.0%} longer",
    ).noting("The paper calls the shift slight.")
    title = "Figure 7: the mean outage from which the reliable supplier is best"
    yield Chart(title, lengths.reset_index(), "periods")


def _strategies(uptime: float, length: int) -> Solved:
    scenario = long_run(two_levels(10, uptime, length), 0.0015, 0.075)
    return solve(scenario.with_values({"suppliers.reliable": {"price": 1.05}}))


def _switching_length(uptime: float, key: str) -> int:
    return _LENGTHS[bisect_left(_LENGTHS, True, key=lambda n: _strategies(uptime, n)[key] == "SM")]


def _accepting_uptime(key: str) -> float:
    at = bisect_left(_FINE_UPTIMES, True, key=lambda uptime: _strategies(uptime, 10)[key] == "A")
    return _FINE_UPTIMES[at]


def product_life(scale: StudyScale) -> StudyOutput:
    """The best share of the reliable supplier, by product life and risk ratio."""
    lives = scale.pick(reduced=[10, 25, 50], default=_LIVES, full=_LIVES)
    ratios = scale.pick(reduced=[1, 2, 3], default=_RATIOS, full=_RATIOS)
    keys = ["strategy", "share", "expected_cost", "main_only_cost", "reliable_only_cost"]
    grid = pd.MultiIndex.from_product([ratios, lives], names=["risk ratio", "life"])
    answers = (_best_share(ratio, life, 50) for ratio, life in product(ratios, lives))
    table = pd.DataFrame([[answer[key] for key in keys] for answer in answers], grid, keys)

    stocks = table.eval("main_only_cost < reliable_only_cost").unstack()
    is_staircase = stocks.equals(stocks.cummin(axis=1)) and stocks.equals(stocks.cummax())
    longest = stocks.mul(stocks.columns).max(axis=1).rename("longest life")
    yield claim(
        "Figure 8",
        "Stock beats the reliable supplier for short lives and high risk ratios.",
        is_staircase and longest.nunique() > 1,
        f"the longest such life rises from {longest.min()} to {longest.max()} weeks",
    ).choosing(f"{MATRICES} Where the boundary lies depends much on these choices.")
    splits = table.query("0 < share < 1")
    gain = table[keys[-2:]].min(axis=1) - table["expected_cost"]
    yield (
        claim(
            "Figure 8, single sourcing",
            "One supplier alone is best in every case.",
            splits.empty,
            f"a split is best in {len(splits)} of {len(table)} cases, by at most {gain.max():.3f}",
        )
        .choosing(MATRICES)
        .because(_ROUNDING)
    )
    accepted = len(table.query("strategy == 'A'"))
    yield claim(
        "Figure 8, acceptance",
        "It is never best.",
        accepted == 0,
        f"it is best in {accepted} cases",
    ).choosing(MATRICES)
    share = _best_share(5, 150, 10)["share"]
    yield claim(
        "§5.3, tight capacity",
        "With less capacity, a split between the suppliers can be best.",
        0 < share < 1,
        f"the reliable supplier's best share is {share:.0%}",
    ).choosing("A capacity of 10, a ratio of 5 and a life of 150 weeks.")
    title = "Figure 8: the longest life for which stock beats the reliable supplier"
    yield Chart(title, longest.reset_index(), "weeks", "steps")


def _best_share(ratio: float, life: int, capacity: int) -> Solved:
    values = {"horizon": life, CAPACITY: capacity, "suppliers.reliable": {"price": 1.015}}
    return solve(five_levels(ratio, values))
