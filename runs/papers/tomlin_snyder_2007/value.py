"""What the advisory and free returns are worth in the long run (Figures 2, 3 and 9)."""

import numpy as np
import pandas as pd

from ....worlds.base.interface import Chart
from ... import replicate, solve
from ..estimates import Estimate
from ..rows import claim, number, unpublished
from ..study import StudyOutput, StudyScale
from .cases import long_run, two_levels

_RATIOS = [1 + step / 4 for step in range(16)] + list(range(5, 101))
_SAFE_LEVEL = {"transitions": [[0.989, 0.011], [0.025, 0.97]], "repair": [0, 0.05]}
# Whole coverages make the saving of Figure 9 ripple by less than this.
_RIPPLE = 0.001


def by_risk_ratio(scale: StudyScale) -> StudyOutput:
    """Theorems 1 and 7 as the two threat levels grow apart."""
    ratios = scale.pick(reduced=[1, 2, 5, 20, 100], default=_RATIOS, full=_RATIOS)
    answers = [solve(long_run(two_levels(ratio), 0.02, 0.98)) for ratio in ratios]
    table = pd.DataFrame(
        [(*each["coverage"], each["constant_coverage"], each["saving"]) for each in answers],
        pd.Index(ratios, name="risk ratio"),
        ["level 1", "level 2", "constant", "saving"],
    )
    low, high, constant, saving = (table[column] for column in table)
    yield claim(
        "Figure 2, constant coverage",
        "It does not depend on the risk ratio, and lies between the two others (Corollary 9).",
        len(set(constant)) == 1 and all(constant.between(low, high)),
        f"it takes the values {sorted(set(constant))}",
    )
    yield claim(
        "Figure 2, level 1",
        "Its coverage falls as the risk ratio rises, and reaches zero.",
        low.is_monotonic_decreasing and low.iloc[-1] == 0,
        f"it falls from {low.iloc[0]} periods to {low.min()} by a ratio of {low.idxmin():g}",
    )
    yield claim(
        "Figure 2, level 2",
        "Its coverage rises with the risk ratio, even once level 1's is zero.",
        high.is_monotonic_increasing and high.iloc[-1] > high[low.idxmin()],
        f"it rises from {high.iloc[0]} periods to {high.iloc[-1]}",
    )
    yield claim(
        "Figure 3",
        "The saving rises with the risk ratio, and becomes very high.",
        saving.is_monotonic_increasing and saving.iloc[-1] > 0.5,
        f"it is {saving[5]:.1%} at a ratio of 5, and {saving[100]:.1%} at 100",
    ).choosing("We take very high to be over a half, and ratios from 1 to 100.")
    coverages = table.drop(columns="saving").reset_index()
    yield Chart("Figure 2: optimal coverage", coverages, "periods", "steps")
    yield Chart("Figure 3: the saving from the advisory", saving.reset_index(), "share of cost")
    yield from _played(scale)


def _played(scale: StudyScale) -> StudyOutput:
    """Agents that play the solved policy meet the paper's uptime and pay the solved cost."""
    scenario = long_run(two_levels(10), 0.02, 0.98).with_values({"periods": 5000, "warmup": 500})
    count = scale.pick(reduced=100, default=2000, full=20_000)
    result = replicate(scenario, count, seed=scale.seed, workers=scale.workers)
    yield number("Figure 2, simulated uptime", "0.97", Estimate.of(result, "main", "uptime"))
    yield unpublished("Figure 3, solved cost at a ratio of 10", solve(scenario)["cost"])
    yield unpublished(
        "Figure 3, simulated cost at a ratio of 10", Estimate.of(result, "system", "cost")
    )


def of_returns(scale: StudyScale) -> StudyOutput:
    """Appendix B.1: a full refund against no returns, as stockouts grow dearer."""
    ratios = np.linspace(0.9, 0.999, scale.pick(reduced=10, default=100, full=991))
    rows = []
    for ratio in ratios.tolist():
        scenario = long_run(_SAFE_LEVEL, 1 - ratio, ratio)
        free, kept = solve(scenario), solve(scenario.with_values({"firms.buyer.refund": False}))
        rows.append((free["coverage"][1], kept["coverage"][1], 1 - free["cost"] / kept["cost"]))
    table = pd.DataFrame(rows, pd.Index(ratios, name="p / (p + h)"), ["free", "kept", "saving"])
    free, kept, saving = (table[column] for column in table)

    yield number("Figure 9, uptime", "0.97", solve(long_run(_SAFE_LEVEL, 1, 1))["uptime"])
    yield claim(
        "Figure 9, coverage",
        "Without returns, coverage is never higher.",
        all(kept <= free),
        f"it is lower by {(free - kept).min()} to {(free - kept).max()} periods",
    )
    yield claim(
        "Figure 9, low ratios",
        "At a low p / (p + h) nothing is held, so returns save nothing.",
        free.iloc[0] == kept.iloc[0] == 0 and abs(saving.iloc[0]) < 1e-12,
        f"stock is first held at {(free > 0).idxmax():.3f}",
    )
    dip = max(saving.cummax() - saving)
    yield claim(
        "Figure 9, high ratios",
        "The saving from free returns rises with p / (p + h).",
        dip < _RIPPLE < saving.iloc[-1],
        f"it reaches {saving.iloc[-1]:.1%} at 0.999, and its deepest dip is {dip:.3%}",
    ).choosing(f"Dips under {_RIPPLE:.1%}, which whole coverages cause, do not count.")
    yield Chart("Figure 9: the saving from free returns", saving.reset_index(), "share of cost")
