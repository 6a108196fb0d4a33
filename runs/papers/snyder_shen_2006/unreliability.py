"""Study 1: without safety stock, SU costs more than the same level of DU."""

import pandas as pd

from ....worlds.base.interface import Chart
from ..estimates import Estimate
from ..rows import ResultRow, claim, unpublished
from ..study import StudyOutput, StudyScale
from .comparisons import against, always_cheaper, cheaper
from .networks import MEAN_DEMAND, Risk, unprepared
from .simulation import Sampler, Trials

_BASE = {"h": 1, "p": 20, "β": 0.5}
# Each factor's values, from the smallest gap between SU and DU to the largest, by Remark 1.
_FACTORS = {"h": (8, 4, 2, 1, 0.5), "p": (5, 10, 20, 40, 80), "β": (0.9, 0.7, 0.5, 0.3, 0.1)}
_LEVELS = [step / 100 for step in range(1, 21)]
_AXIS = "level of uncertainty"


def study(scale: StudyScale) -> StudyOutput:
    """Figures 2 and 3. The level of uncertainty is the share of demand that waits."""
    run = Sampler.for_grids(scale)
    levels = scale.pick(reduced=[0.1, 0.2], default=_LEVELS, full=_LEVELS)
    yield f"{len(levels)} levels of uncertainty, with {run.trials} trials each."

    demand = [_demand_side(run, level) for level in levels]
    supply = [_supply_side(run, level) for level in levels]
    pairs = [(du.cost, su.cost) for du, su in zip(demand, supply, strict=True)]
    yield always_cheaper("Figure 2a, order", "DU costs less than SU at every level.", pairs)
    for name, side in (("DU", demand), ("SU", supply)):
        yield unpublished(f"Figure 2a, {name} cost at level 0.2", Estimate.over(side[-1].cost))
    yield claim(
        "Figure 2b, holding under DU",
        "The holding cost rises with the level of uncertainty.",
        cheaper(demand[0].retail_stock, demand[-1].retail_stock),
        f"{against(demand[-1].retail_stock, demand[0].retail_stock)} at the lowest level",
    )
    yield claim(
        "Figure 2b, holding under SU",
        "The holding cost falls as the level of uncertainty rises.",
        cheaper(supply[-1].retail_stock, supply[0].retail_stock),
        f"{against(supply[-1].retail_stock, supply[0].retail_stock)} at the lowest level",
    ).because("With a base stock of one period's demand, nothing is ever left to hold under SU.")
    costs = {
        f"{name} {part}": [each.priced(*prices).mean() for each in side]
        for name, side in (("DU", demand), ("SU", supply))
        for part, prices in (("total", (1, 20)), ("holding", (1, 0)))
    }
    table = pd.DataFrame({_AXIS: levels, **costs})
    yield Chart("Figure 2: the cost of holding no safety stock", table, "cost per period")

    for letter, (factor, values) in zip("abc", _FACTORS.items(), strict=True):
        gaps = pd.DataFrame(
            {
                f"{factor} = {value}": [
                    _gap(run, level, _BASE | {factor: value}) for level in levels
                ]
                for value in values
            },
            index=pd.Index(levels, name=_AXIS),
        )
        means, way = gaps.mean(), "rises" if factor == "p" else "falls"
        yield claim(
            f"Remark 1, {factor}",
            f"SU costs more than DU, and more so as {factor} {way}.",
            (means > 0).all() and means.is_monotonic_increasing,
            f"the mean gap goes from {means.iloc[0]:.1f} to {means.iloc[-1]:.1f}",
        ).choosing(f"{factor} takes the values {', '.join(map(str, values))}.")
        yield Chart(
            f"Figure 3{letter}: SU less DU, by {factor}", gaps.reset_index(), "cost per period"
        )


def conclusion(scale: StudyScale) -> ResultRow:
    run = Sampler.for_tables(scale)
    demand, supply = _demand_side(run, 0.1).cost, _supply_side(run, 0.1).cost
    return claim(
        "Table 5, study 1",
        "Going unprotected costs more under SU than under DU.",
        cheaper(demand, supply),
        f"{against(supply, demand)}, when a tenth of demand waits",
    )


def _demand_side(run: Sampler, level: float) -> Trials:
    """Eq. 2."""
    return run(unprepared(Risk(sd=MEAN_DEMAND * level / 0.398942)))


def _supply_side(run: Sampler, level: float, repair_prob: float = _BASE["β"]) -> Trials:
    """Eq. 3."""
    return run(unprepared(Risk(0, repair_prob * level / (1 - level), repair_prob)))


def _gap(run: Sampler, level: float, setting: dict[str, float]) -> float:
    supply, demand = _supply_side(run, level, setting["β"]), _demand_side(run, level)
    prices = setting["h"], setting["p"]
    return (supply.priced(*prices) - demand.priced(*prices)).mean()
