"""Study 2: of two policies that cost the same under DU, batches are cheaper under SU."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from ....worlds.base.interface import Chart
from ..estimates import Estimate
from ..rows import ResultRow, claim, number
from ..study import StudyOutput, StudyScale
from .comparisons import Pair, against, cheaper, cost_row, level_row, share_row, significant
from .levels import batch_policy, matching_holding, newsvendor_level, outage_level
from .networks import DU, MEAN_DEMAND, SU, Risk, ordering
from .simulation import Sampler, cheapest, profiles, sizes

_REORDER_POINTS = (0, 20, 40, 60)
_READING = "outages at the retailer"
_CAUSE = (
    "The text disrupts the supplier. Table 1's costs need the retailer itself to be closed, and "
    "neither reading gives the shares of the extended study."
)


def study(scale: StudyScale) -> StudyOutput:
    """Table 1, and Figures 4 and 5."""
    yield sizes(scale)
    one_for_one, batches = _base_case(Sampler.for_tables(scale), DU)
    yield number("Table 1, DU, batches", "32.8", Estimate.over(batches))
    yield number("Table 1, DU, one for one", "32.8", Estimate.over(one_for_one))

    steps = scale.pick(reduced=(2, 9), default=range(1, 11), full=range(1, 11))
    prices = [(h / 100, 10 * p) for h, p in product(steps, steps)]
    for row, other in zip(
        _under_su(scale, prices, False), _under_su(scale, prices, True), strict=True
    ):
        yield row.or_reading(_READING, other).because(_CAUSE)

    run = Sampler.for_grids(scale)
    gaps = [_saved(run, DU, *each) for each in prices]
    yield claim(
        "Figure 4a",
        "Under DU the two policies cost about the same.",
        max(map(abs, gaps)) < 0.05,
        f"they differ by at most {max(map(abs, gaps)):.1%} in {len(gaps)} instances",
    ).choosing('"About the same" is within 5%.')
    savings = pd.DataFrame(
        (h / p, str(risk), 100 * _saved(run, risk, h, p))
        for (h, p), risk in product(prices, profiles(scale))
    )
    table = savings.round(8).pivot_table(index=0, columns=1, values=2).rename_axis("h / p")
    yield Chart("Figure 5: what batches save under SU, by (α, β)", table.reset_index(), "% of cost")


def conclusion(scale: StudyScale) -> ResultRow:
    run = Sampler.for_tables(scale)
    one_for_one, batches = _base_case(run, SU)
    return claim(
        "Table 5, study 2",
        "Batches that only break even under DU are cheaper under SU.",
        cheaper(batches, one_for_one),
        f"DU: {against(*_base_case(run, DU)[::-1])}. SU: {against(batches, one_for_one)}",
    )


def _base_case(run: Sampler, risk: Risk, retailer_fails: bool = False) -> Pair:
    """One for one and then batches, at the levels of Table 1."""
    base_stock, reorder_point, level = (30, 31, 349) if risk == DU else (60, 40, 340)
    return (
        run(ordering(risk, base_stock, None, retailer_fails)).cost,
        run(ordering(risk, level, reorder_point, retailer_fails)).cost,
    )


def _under_su(
    scale: StudyScale, prices: list[tuple[float, int]], retailer_fails: bool
) -> Iterator[ResultRow]:
    run = Sampler.for_tables(scale)
    one_for_one, batches = _base_case(run, SU, retailer_fails)
    yield cost_row("Table 1, SU, batches", "391.1", 29.6, batches)
    yield cost_row("Table 1, SU, one for one", "497.7", 23.4, one_for_one)
    search = {s: run(ordering(SU, 340, s, retailer_fails)).cost for s in _REORDER_POINTS}
    yield level_row("Table 1, SU, reorder point", 40, search)

    run = Sampler.for_grids(scale)
    pairs = [
        _instance(run, risk, h, p, retailer_fails)
        for (h, p), risk in product(prices, profiles(scale))
    ]
    yield share_row("§5.1.2, batches are cheaper", (286, 500), cheaper, pairs)
    yield share_row("§5.1.2, the difference is significant", (40, 500), significant, pairs)


def _saved(run: Sampler, risk: Risk, holding: float, stockout: float) -> float:
    """The share of cost that batches save."""
    batches, one_for_one = _instance(run, risk, holding, stockout)
    return 1 - cheapest(batches).mean() / one_for_one.mean()


def _instance(
    run: Sampler, risk: Risk, holding: float, stockout: float, retailer_fails: bool = False
) -> Pair:
    """Batches at each reorder point, and one for one at the holding cost that matches under DU."""
    reorder_point, level, cost = batch_policy(holding, stockout, 250)
    matched = matching_holding(cost, stockout)
    if risk == DU:
        points, base_stock = [reorder_point], round(newsvendor_level(matched, stockout))
    else:
        points, base_stock = _REORDER_POINTS, outage_level(matched, stockout, risk)
        level -= level % MEAN_DEMAND  # as the base case turns 349 into 340
    batches = (run(ordering(risk, level, s, retailer_fails)) for s in points)
    return (
        np.array([each.priced(holding, stockout) for each in batches]),
        run(ordering(risk, base_stock, None, retailer_fails)).priced(matched, stockout),
    )
