"""Study 4: stock belongs upstream under DU, and below the stage that fails under SU."""

import pandas as pd

from ....worlds.base.interface import Chart
from ..rows import ResultRow, claim, number
from ..study import StudyOutput, StudyScale
from . import comparisons
from .levels import newsvendor_level
from .networks import DU, SU, Risk, serial
from .simulation import Sampler, cheapest, profiles, sizes

_LEVELS = (20, 40, 60, 80)
# The retailer's holding and stockout costs. Upstream stock costs 1.
_PRICES = [(h, 20) for h in (1, 2, 3, 4, 5)] + [(2, p) for p in (10, 30, 40, 50)]
_GRID = "9 settings: h from 1 to 5 with p = 20, and p from 10 to 50 with h = 2."


def study(scale: StudyScale) -> StudyOutput:
    """Table 3, and Figures 10 and 11."""
    yield sizes(scale)
    run = Sampler.for_tables(scale)
    upstream, downstream = _base_case(run, DU)
    yield comparisons.cost_row("Table 3, DU, upstream", "12.24", 0.17, upstream)
    yield comparisons.cost_row("Table 3, DU, downstream", "21.57", 0.15, downstream)
    upstream, downstream = _base_case(run, SU)
    yield comparisons.cost_row("Table 3, SU, upstream", "188.62", 17.94, upstream)
    yield comparisons.cost_row("Table 3, SU, downstream", "126.56", 8.6, downstream)
    for side, level in (("upstream", 20), ("downstream", 60)):
        search = {each: run(serial(SU, **{side: each})).cost for each in _LEVELS}
        yield comparisons.level_row(f"Table 3, SU, {side} level", level, search)

    run = Sampler.for_grids(scale)
    pairs = [
        (
            run(serial(DU, upstream=round(newsvendor_level(1, p)))).priced(h, p, 1),
            run(serial(DU, downstream=round(newsvendor_level(h, p)))).priced(h, p, 1),
        )
        for h, p in _PRICES
        if h > 1
    ]
    statement = "Under DU, upstream stock wins wherever it is cheaper to hold."
    yield comparisons.always_cheaper("Remark 5", statement, pairs).choosing(_GRID)

    by_risk = {risk: [_under_su(run, risk, *each) for each in _PRICES] for risk in profiles(scale)}
    pairs = [pair for pairs in by_risk.values() for pair in pairs]
    losses = sum(comparisons.cheaper(upstream, downstream) for downstream, upstream in pairs)
    yield claim(
        "Remark 6",
        "Under SU, downstream stock is never worse.",
        losses == 0,
        f"it is worse in {losses} of {len(pairs)} instances",
    ).choosing(_GRID)
    wins = sum(comparisons.cheaper(*pair) for pair in pairs)
    row = number("§6.2.2, SU, downstream is strictly cheaper", "22.2%", wins / len(pairs))
    yield row.choosing(_GRID).because(comparisons.GUESSED_GRID)
    savings = [(str(risk), 100 * comparisons.saving(pairs).mean) for risk, pairs in by_risk.items()]
    table = pd.DataFrame(savings, columns=["(α, β)", "mean saving"])
    yield Chart("Figure 11: what downstream stock saves under SU", table, "% of cost", "bars")


def conclusion(scale: StudyScale) -> ResultRow:
    run = Sampler.for_tables(scale)
    statement = "Upstream stock is cheaper under DU, and downstream stock under SU."
    return comparisons.reversal(
        "Table 5, study 4", statement, _base_case(run, DU), _base_case(run, SU)
    )


def _base_case(run: Sampler, risk: Risk) -> comparisons.Pair:
    """Upstream and then downstream, at the levels of Table 3."""
    upstream, downstream = (31, 29) if risk == DU else (20, 60)
    return run(serial(risk, upstream=upstream)).cost, run(serial(risk, downstream=downstream)).cost


def _under_su(run: Sampler, risk: Risk, holding: float, stockout: float) -> comparisons.Pair:
    """Downstream and then upstream, each at its best level."""
    prices = holding, stockout, 1
    return (
        cheapest(run(serial(risk, downstream=level)).priced(*prices) for level in _LEVELS),
        cheapest(run(serial(risk, upstream=level)).priced(*prices) for level in _LEVELS),
    )
