"""The tornado of §4.6: what firm 2's service depends on most."""

import pandas as pd

from ....worlds.base.interface import Chart
from ... import replicate
from ..estimates import Estimate
from ..rows import claim, number
from ..study import StudyOutput, StudyScale
from .cases import SERVICE

_SAMPLES = 5_000

# Table 9: each factor's path, and its low and high values.
_FACTORS = {
    "service weight": ("firms.ToyotaHonda.service_weight", 0, 10),
    "finished stock": ("firms.ToyotaHonda.finished_stock", 0, 252),
    "alternate costs": ("firms.ToyotaHonda.alternate_costs.3", [3, 3, 4, 4], [9, 15, 21, 27]),
    "price": ("firms.ToyotaHonda.price", 3, 5),
    "supplier 3's reopening": ("suppliers.ToyotaHondaJapan.disruption.reopen_prob", 1 / 36, 1 / 3),
    "raw stock": ("firms.ToyotaHonda.raw_stock", 0, 84),
    "switching": ("firms.ToyotaHonda.switch_prob", 0.01, 0.99),
}
_PUBLISHED = {
    ("service weight", "high"): "100%",
    ("finished stock", "low"): "75%",
    ("finished stock", "high"): "93%",
    ("supplier 3's reopening", "high"): "94%",
    ("raw stock", "low"): "83%",
    ("raw stock", "high"): "91%",
}
_CAUSE = "Unknown. No reading that fits Table 7 gives it, nor does changing every firm's stock."
_NEAR = "It lies at the edge of the tolerance, so it may be chance."
_ONE_ROW = "Table 9 gives alternate costs for three closed suppliers only. We vary only those."


def tornado(scale: StudyScale) -> StudyOutput:
    """Figure 7: each factor at its low and its high value, with the others as in Table 7."""
    count = scale.pick(reduced=20_000, default=60_000, full=200_000)
    yield (
        f"Means over {count:,} disasters, or {count // 4:,} where the paper prints no number. "
        f"Its own are over {_SAMPLES:,}."
    )

    def satisfied(values: dict[str, object], published: bool = True) -> Estimate:
        scenario = SERVICE.with_values(values)
        size = count if published else count // 4
        result = replicate(scenario, size, seed=scale.seed, workers=scale.workers)
        return Estimate.of(result, "ToyotaHonda", "demand_satisfied")

    base = satisfied({})
    ends = {
        (factor, end): satisfied({path: value}, (factor, end) in _PUBLISHED)
        for factor, (path, *values) in _FACTORS.items()
        for end, value in zip(("low", "high"), values, strict=True)
    }
    yield number("§4.6, base case", "87%", base, samples=_SAMPLES)
    for (factor, end), published in _PUBLISHED.items():
        row = number(f"§4.6, {end} {factor}", published, ends[factor, end], samples=_SAMPLES)
        yield row.because(_CAUSE if "stock" in factor else _NEAR)

    changes = 100 * (pd.Series({key: end.mean for key, end in ends.items()}).unstack() - base.mean)
    swings = (changes.loc[:, "high"] - changes.loc[:, "low"]).abs().sort_values(ascending=False)
    yield claim(
        "§4.6, widest bar",
        "Firm 2's service depends most on its service weight α.",
        swings.index[0] == "service weight",
        f"{swings.index[0]} moves it by {swings.iloc[0]:.1f} points, "
        f"and {swings.index[1]} by {swings.iloc[1]:.1f}",
    ).choosing(_ONE_ROW)
    yield claim(
        "§4.6, customers' loyalty",
        "Loyalty matters relatively little.",
        swings["switching"] < swings.median(),
        f"{swings['switching']:.1f} points, where the middle factor has {swings.median():.1f}",
    ).choosing(_ONE_ROW)
    stock = changes.loc[["finished stock", "raw stock"]]
    yield claim(
        "§4.6, returns to stock",
        "Doubling either stock gains less than removing it loses.",
        (stock["high"] < -stock["low"]).all(),
        "; ".join(
            f"{name} {end.high:+.1f} against {end.low:+.1f}" for name, end in stock.iterrows()
        ),
    )
    table = changes.loc[swings.index, ["low", "high"]].rename_axis("factor").reset_index()
    yield Chart("Figure 7: change in the demand that firm 2 satisfies", table, "points", "bars")
