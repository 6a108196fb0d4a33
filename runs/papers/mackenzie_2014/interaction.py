"""The sample path of §4.3, in which one reopening sets off three moves."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ....worlds import Scenario
from ....worlds.base.interface import Chart
from ... import sample_path
from ..rows import ResultRow, claim, number
from ..study import StudyOutput, StudyScale
from .cases import BY_VOLUME, BY_VOLUME_READING, RELOCATION, TWO_THETAS

_DISASTER = {
    "suppliers.*.disruption.lasts": 16,
    "suppliers.Merck.disruption.lasts": 7,
    "customers": "expected",
}


def one_path(scale: StudyScale) -> StudyOutput:
    """Each step of the paper's narrative, under both readings of θ."""
    yield (
        "Supplier 2 reopens after period 7, as in the paper. It is our choice that the others stay "
        "closed for 16 periods, and that customers switch in their expected numbers."
    )
    plans, purchases = _decisions(BY_VOLUME)
    for row, other in zip(
        _narrative(*_decisions(RELOCATION)), _narrative(plans, purchases), strict=True
    ):
        yield row.or_reading(BY_VOLUME_READING, other).because(TWO_THETAS)

    title = f"Figure 4a: planned moves, with {BY_VOLUME_READING}"
    yield Chart(title, plans.replace(np.inf, np.nan).reset_index(), "periods ahead", "lines")
    title = f"Figure 4b: purchases elsewhere, with {BY_VOLUME_READING}"
    yield Chart(title, purchases.reset_index(), "units", "steps")


def _decisions(case: Scenario) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Suppliers' plans and firms' purchases, each as a table of period by agent."""
    path = sample_path(case.with_values(_DISASTER))
    return (
        path.suppliers.pivot(index="period", columns="agent", values="planned_move"),
        path.firms.pivot(index="period", columns="agent", values="purchases"),
    )


def _narrative(plans: pd.DataFrame, purchases: pd.DataFrame) -> Iterator[ResultRow]:
    moves, first_buys = dict((plans == 0).idxmax().items()), dict((purchases > 0).idxmax().items())
    opening, lull = plans.loc[1], plans.loc[2:7]
    lost = purchases.loc[8:10].sum(axis="columns") / 84

    yield claim(
        "§4.3, period 1",
        "Every supplier plans to move in the next period.",
        (opening == 1).all(),
        f"{(opening == 1).sum()} of 4 do",
    )
    yield claim(
        "§4.3, periods 2 to 7",
        "No supplier plans to move while the firms live off their stock.",
        np.isinf(lull).all(axis=None),
        f"{np.isfinite(lull).any().sum()} of 4 plan to",
    )
    yield number("§4.3, period of firm 1's first purchase", "8", first_buys["Detroit"])
    yield claim(
        "§4.3, periods 8 to 10",
        "Supplier 1 loses between 30% and 40% of its demand.",
        lost.between(0.3, 0.4).all(),
        f"{lost.min():.1%} to {lost.max():.1%}",
    )
    yield number("§4.3, supplier 1's wait as planned in period 9", "2", plans.at[9, "Renesas"])
    yield number("§4.3, period of supplier 1's move", "11", moves["Renesas"])
    yield number("§4.3, period of firm 2's first purchase", "10", first_buys["ToyotaHonda"])
    yield number(
        "§4.3, share of supplies that firm 2 buys in period 10",
        "10%",
        purchases.at[10, "ToyotaHonda"] / 21,
        rounding=5,
    ).noting('The paper says "about 10%", which we take to be rounded to tens.')
    yield number(
        "§4.3, supplier 3's wait as planned in period 11", "5", plans.at[11, "ToyotaHondaJapan"]
    )
    yield number("§4.3, firm 2's purchase in period 11", "21", purchases.at[11, "ToyotaHonda"])
    yield number("§4.3, period of firm 3's first purchase", "11", first_buys["Nissan"])
    yield number("§4.3, period of supplier 3's move", "12", moves["ToyotaHondaJapan"])
    yield number("§4.3, period of supplier 4's move", "12", moves["NissanJapan"])
