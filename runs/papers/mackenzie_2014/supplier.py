"""How supplier 1's move depends on its chance of reopening and its fixed cost (§4.4 and §4.5)."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from ....worlds import Scenario
from ....worlds.base.interface import Chart
from ... import replicate, sample_path, sweep
from ..estimates import Estimate
from ..rows import ResultRow, claim, number
from ..study import StudyOutput, StudyScale
from .cases import BY_VOLUME, BY_VOLUME_READING, RELOCATION, TWO_THETAS

_COST = "suppliers.Renesas.relocation.fixed_cost"
_CHANCE = "suppliers.Renesas.disruption.reopen_prob"
_GROWTH = "suppliers.Renesas.disruption.growth"

_RATES = [step / 100 for step in range(21)]
_CHANCES = [0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.33, 0.4, 0.5]
_GRID = "The chance of reopening runs from 0.02 to 0.5."

_SAMPLES = 10_000
# The chance of reopening, the fixed cost, and the demand that supplier 1 meets.
_PUBLISHED = [
    *((0.1, cost, "100%") for cost in (32, 64, 128, 256)),
    (0.1, 512, "69%"),
    (0.33, 64, "100%"),
    (0.4, 64, "87%"),
]


def growing_chance(scale: StudyScale) -> StudyOutput:
    """Figure 5: the first plan, when the chance of reopening grows at the rate β."""
    rates = scale.pick(reduced=[0, 0.02, 0.04, 0.2], default=_RATES, full=_RATES)
    waits = pd.DataFrame(
        {
            cost: [_first_plan({_COST: cost, _GROWTH: rate}) for rate in rates]
            for cost in (0, 200, 300, 400, 475, 600)
        },
        index=pd.Index(rates, name="β"),
    )
    costs = "The fixed costs are 0 and 475, as in the text, and 200, 300, 400 and 600."
    dear, free = waits.loc[0.02, 475:], waits.loc[waits.index > 0.03, 0]
    yield claim(
        "§4.4, faster growth",
        "A larger β makes the supplier less likely to move.",
        all(waits[cost].is_monotonic_increasing for cost in waits),
        f"it plans a move at {np.isfinite(waits.iloc[0]).sum()} of 6 costs with β = 0, "
        f"and at {np.isfinite(waits.iloc[-1]).sum()} with β = 0.2",
    ).choosing(costs)
    yield claim(
        "§4.4, C ≥ 475 and β = 0.02",
        "The supplier plans never to move.",
        np.isinf(dear).all(),
        f"it plans a move at {np.isfinite(dear).sum()} of the costs 475 and 600",
    )
    yield claim(
        "§4.4, C = 0 and β > 0.03",
        "The supplier waits one period before it moves.",
        (free == 1).all(),
        f"its longest wait is {free.max():g} periods",
    ).because(
        "With no fixed cost, Eqs. 2 and 3 make moving now better than waiting, whatever β is. A "
        "wait appears only if the chance of reopening starts again from p(0) after the move."
    )
    table = waits.replace(np.inf, np.nan).add_prefix("C = ").reset_index()
    yield Chart("Figure 5b: supplier 1's first plan (a gap is never)", table, "periods ahead")


def sensitivity(scale: StudyScale) -> StudyOutput:
    """Figure 6, and the limits on the fixed cost that explain it."""
    at_once, at_all = _cost_limit(lambda wait: wait == 0), _cost_limit(math.isfinite)
    yield number("§4.5, greatest C for a move at once, p = 0.1", "378", at_once)
    yield number("§4.5, greatest C for a planned move, p = 0.1", "756", at_all)

    yield (
        "The limits 235 and 687 in the text lie between propositions that give the same plan, so "
        "no run can show them."
    )
    count = scale.pick(reduced=2_000, default=_SAMPLES, full=100_000)
    yield f"Means over {count:,} disasters. We take the paper's to be over {_SAMPLES:,}."
    for row, other in zip(
        _points(RELOCATION, count, scale), _points(BY_VOLUME, count, scale), strict=True
    ):
        yield row.or_reading(BY_VOLUME_READING, other).because(TWO_THETAS)
    yield from _figure_6(count // 2, scale)


def _points(case: Scenario, count: int, scale: StudyScale) -> Iterator[ResultRow]:
    for chance, cost, published in _PUBLISHED:
        scenario = case.with_values({_CHANCE: chance, _COST: cost})
        result = replicate(scenario, count, seed=scale.seed, workers=scale.workers)
        ours = Estimate.of(result, "Renesas", "demand_satisfied")
        item = f"§4.5, demand met at p = {chance}, C = {cost}"
        yield number(item, published, ours, samples=_SAMPLES)


def _figure_6(count: int, scale: StudyScale) -> StudyOutput:
    chances = scale.pick(reduced=_CHANCES[::4], default=_CHANCES, full=_CHANCES)
    grid = {_CHANCE: chances, _COST: [2**power for power in range(5, 12)]}
    metrics = ["Renesas.demand_satisfied", "Renesas.moved"]
    swept = sweep(RELOCATION, grid, count, metrics=metrics, seed=scale.seed, workers=scale.workers)
    means = swept.summary.pivot(index=_CHANCE, columns=["metric", _COST], values="mean")
    met = 100 * means.loc[:, "demand_satisfied"].rename_axis("p")
    staying = met.loc[means["moved", 2048] < 0.01, 2048]
    rises = met.diff(axis="columns").max(axis=None)
    yield claim(
        "§4.5, a higher fixed cost",
        "At any chance of reopening, supplier 1 meets less demand as its fixed cost rises.",
        rises <= 0,
        f"doubling the cost changes it by at most {rises:+.1f} points",
    ).choosing(_GRID)
    yield claim(
        "§4.5, C = 2048",
        "A supplier that does not move meets more demand as its chance of reopening rises.",
        len(staying) > 1 and staying.is_monotonic_increasing,
        f"from {staying.iloc[0]:.0f}% at p = {staying.index[0]} to {staying.iloc[-1]:.0f}%",
    ).choosing(f"{_GRID} The test leaves out those at which it moves in 1% of disasters or more.")
    table = met.add_prefix("C = ").reset_index()
    yield Chart("Figure 6: demand that supplier 1 meets", table, "% of demand")


def _first_plan(values: dict[str, float]) -> float:
    """How many periods supplier 1 means to wait, as it sees things in period 1."""
    path = sample_path(RELOCATION.with_values(values), periods=1)
    return path.suppliers.query("agent == 'Renesas'")["planned_move"].item()


def _cost_limit(wanted: Callable[[float], bool]) -> float:
    """To a tenth, the fixed cost from which the first plan is no longer as wanted."""

    def too_dear(tenths: int) -> bool:
        return not wanted(_first_plan({_CHANCE: 0.1, _COST: tenths / 10}))

    return bisect_left(range(20_480), True, key=too_dear) / 10
