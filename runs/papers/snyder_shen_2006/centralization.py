"""Study 3: pooled stock is cheaper under DU, and scattered stock is steadier under SU."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import pandas as pd

from ....core.records import Floats
from ....worlds.base.interface import Chart
from ....worlds.inputs.paths import Document
from ..estimates import Estimate
from ..rows import ResultRow, claim, number
from ..study import StudyOutput, StudyScale
from .comparisons import (
    GUESSED_GRID,
    against,
    always_cheaper,
    cheaper,
    cost_row,
    level_row,
    saving_row,
    share_row,
    significant,
)
from .levels import newsvendor_level
from .networks import DU, SU, Risk, centralized, decentralized
from .simulation import PAPER_TRIALS, Sampler, Trials, profiles, sizes

# The retailers' holding cost, their stockout cost, and the warehouse's holding cost.
Prices = tuple[float, float, float]

_LOCAL_LEVELS = (0, 20, 40, 60)
_CENTRAL_LEVELS = (60, 120, 180, 240)
_PRICES: list[Prices] = [
    (retail, stockout, warehouse)
    for retail, warehouse in ((1.5, 1.5), (1.5, 1), (1.5, 0.5), (1, 1), (3, 3), (3, 1.5), (3, 1))
    for stockout in (20, 50, 100)
]
_GRID = "21 settings: h from 1 to 3 at the retailers, 0.5 to 3 at the warehouse, p from 20 to 100."
_READING = "processing at the retailers"
_CAUSE = (
    "The text leaves the processing time at the warehouse, where scattered stock is far cheaper. "
    "The two means are equal only if that time moves to the retailers."
)
_SD_CAUSE = "Unknown. Both published SDs are about 1.8 times what the model gives."


def study(scale: StudyScale) -> StudyOutput:
    """Table 2, and Figures 7 and 8."""
    yield sizes(scale)
    run = Sampler.for_tables(scale)
    for name, published, cost in zip(
        ("centralized", "decentralized"), ("29.61", "51.29"), _by_eq_6(run), strict=True
    ):
        yield number(f"Table 2, DU, {name}", published, Estimate.over(cost)).noting(
            "The paper uses Eq. 6, so neither demand nor the level is rounded here."
        )
    search = {level: run(centralized(SU, level)) for level in _CENTRAL_LEVELS}
    yield cost_row("Table 2, SU, centralized", "793.10", 45.28, search[180].cost)
    yield level_row("Table 2, SU, centralized level", 180, {s: t.cost for s, t in search.items()})
    yield _sd_row("centralized", "4031.98", search[180])

    prices = scale.pick(reduced=_PRICES[1::15], default=_PRICES, full=_PRICES)
    for row, other in zip(
        _under_su(scale, prices, False), _under_su(scale, prices, True), strict=True
    ):
        yield row.or_reading(_READING, other)

    run = Sampler.for_grids(scale)
    pairs = [
        (
            run(centralized(DU, round(newsvendor_level(upstream, p, 3)))).priced(h, p, upstream),
            run(decentralized(DU, round(newsvendor_level(h, p)))).priced(h, p, upstream),
        )
        for h, p, upstream in prices
    ]
    yield always_cheaper("Remark 3", "Under DU, centralizing always wins.", pairs).choosing(_GRID)
    row = saving_row("§6.1.2, DU, saving from centralizing", "58.1%", pairs)
    yield row.choosing(_GRID).because(GUESSED_GRID)

    table = pd.DataFrame(
        [
            (str(risk), *(t.cost_sd.mean() for t in _best(run, risk, _PRICES[1])))
            for risk in profiles(scale)
        ],
        columns=["(α, β)", "centralized", "decentralized"],
    )
    yield Chart("Figure 8: the spread of cost, at the base prices", table, "SD of cost", "bars")


def conclusion(scale: StudyScale) -> ResultRow:
    run = Sampler.for_tables(scale)
    pooled, scattered = _by_eq_6(run)
    central, local = run(centralized(SU, 180)).cost_sd, run(decentralized(SU, 40)).cost_sd
    return claim(
        "Table 5, study 3",
        "One stock is cheaper under DU, and several make cost steadier under SU.",
        cheaper(pooled, scattered) and cheaper(local, central),
        f"DU cost: {against(pooled, scattered)}. SU spread: {against(central, local)}",
    )


def _by_eq_6(run: Sampler) -> Iterator[Floats]:
    for network, retailers in ((centralized, 3), (decentralized, 1)):
        level = newsvendor_level(1.5, 50, retailers)
        yield run(network(DU, level), {"firms.*.demand.round": False}).cost


def _sd_row(name: str, published: str, trials: Trials) -> ResultRow:
    ours = Estimate.over(trials.cost_sd)
    row = number(f"Table 2, SU, {name} SD", published, ours, samples=PAPER_TRIALS)
    return row.because(_SD_CAUSE)


def _under_su(
    scale: StudyScale, prices: list[Prices], retailers_process: bool
) -> Iterator[ResultRow]:
    run = Sampler.for_tables(scale)
    search = {level: run(decentralized(SU, level, retailers_process)) for level in _LOCAL_LEVELS}
    yield cost_row("Table 2, SU, decentralized", "785.30", 38.08, search[40].cost).because(_CAUSE)
    costs = {level: trials.cost for level, trials in search.items()}
    yield level_row("Table 2, SU, decentralized level", 40, costs).because(_CAUSE)
    yield _sd_row("decentralized", "2549.21", search[40])

    run = Sampler.for_grids(scale)
    best = [
        _best(run, risk, each, retailers_process) for risk, each in product(profiles(scale), prices)
    ]
    means = [(local.cost, central.cost) for central, local in best]
    spreads = [(local.cost_sd, central.cost_sd) for central, local in best]
    for row in (
        share_row("§6.1.2, SU, the means differ significantly", (12, 105), significant, means),
        share_row("§6.1.2, SU, decentralizing lowers the SD", (102, 105), cheaper, spreads),
    ):
        yield row.choosing(_GRID).because(f"{_CAUSE} {GUESSED_GRID}")


def _best(
    run: Sampler, risk: Risk, prices: Prices, retailers_process: bool = False
) -> tuple[Trials, Trials]:
    """Both systems at their best levels. The SD of cost takes a run at these very prices."""
    retail, stockout, warehouse = prices
    values = {
        "firms.*.holding_cost": retail,
        "firms.*.stockout_cost": stockout,
        "suppliers.warehouse.holding_cost": warehouse,
    }

    def searched(network: Callable[[int], Document], levels: tuple[int, ...]) -> Trials:
        level = min(levels, key=lambda level: run(network(level)).priced(*prices).mean())
        return run(network(level), values)

    return (
        searched(partial(centralized, risk), _CENTRAL_LEVELS),
        searched(partial(decentralized, risk, retailers_process=retailers_process), _LOCAL_LEVELS),
    )
