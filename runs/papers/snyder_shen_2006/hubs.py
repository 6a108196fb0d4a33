"""Study 5: hubs are cheaper under DU, and direct shipping under SU."""

from itertools import product

import pandas as pd

from ....worlds.base.interface import Chart
from ..rows import ResultRow
from ..study import StudyOutput, StudyScale
from .comparisons import (
    GUESSED_GRID,
    Pair,
    always_cheaper,
    cost_row,
    level_row,
    reversal,
    saving,
    share_row,
    significant,
)
from .networks import DU, SU, Risk, hub_and_spoke, point_to_point
from .simulation import Sampler, cheapest, profiles, sizes

_PRICES = list(product((0.5, 1, 2), (5, 10, 20, 40)))
_GRID = "12 settings: h of 0.5, 1 and 2, by p of 5, 10, 20 and 40."
_SU_CAUSE = "Unknown. Neither a holding cost of 2 nor another order of events gives it."


def study(scale: StudyScale) -> StudyOutput:
    """Table 4, and Figure 13."""
    yield sizes(scale)
    run = Sampler.for_tables(scale)
    hubs, direct = _base_case(run, DU)
    dearer = run(hub_and_spoke(DU, 320), {"suppliers.*.holding_cost": 2}).cost
    row, other = (cost_row("Table 4, DU, hub and spoke", "116.90", 0.8, c) for c in (hubs, dearer))
    yield row.or_reading("a holding cost of 2 at the hubs", other).because(
        "The text gives a holding cost of 1, and the table's cost fits 2."
    )
    yield cost_row("Table 4, DU, point to point", "135.83", 1.81, direct)
    hubs, direct = _base_case(run, SU)
    yield cost_row("Table 4, SU, hub and spoke", "778.07", 24.38, hubs).because(_SU_CAUSE)
    yield cost_row("Table 4, SU, point to point", "437.81", 13.4, direct)

    run = Sampler.for_grids(scale)
    for risk, name, published in ((DU, "DU", (320, 110)), (SU, "SU", (540, 150))):
        for network, levels, level in zip(
            (hub_and_spoke, point_to_point), _levels(risk), published, strict=True
        ):
            item = f"Table 4, {name}, {network.__name__.replace('_', ' ')} level"
            search = {each: run(network(risk, each)).cost for each in levels}
            yield level_row(item, level, search).because("Unknown.")

    risks = profiles(scale)
    by_risk = {risk: [_best(run, risk, *each) for each in _PRICES] for risk in (DU, *risks)}
    supply = [(direct, hubs) for risk in risks for hubs, direct in by_risk[risk]]
    for row in (
        always_cheaper("Remark 7", "Under DU, hubs always win.", by_risk[DU]),
        always_cheaper("Remark 8", "Under SU, direct shipping always wins.", supply),
        share_row("§7.1.2, SU, the difference is significant", (47, 60), significant, supply),
    ):
        yield row.choosing(_GRID).because(GUESSED_GRID)
    savings = [(str(risk), 100 * saving(pairs).mean) for risk, pairs in by_risk.items()]
    table = pd.DataFrame(savings, columns=["DU, or (α, β) of SU", "mean saving"])
    yield Chart("Figure 13: what hubs save over direct shipping", table, "% of cost", "bars")


def conclusion(scale: StudyScale) -> ResultRow:
    run = Sampler.for_tables(scale)
    statement = "Hubs are cheaper under DU, and direct shipping under SU."
    return reversal("Table 5, study 5", statement, _base_case(run, DU), _base_case(run, SU))


def _base_case(run: Sampler, risk: Risk) -> Pair:
    """Hubs and then direct shipping, at the levels of Table 4."""
    hub, retailer = (320, 110) if risk == DU else (540, 150)
    return run(hub_and_spoke(risk, hub)).cost, run(point_to_point(risk, retailer)).cost


def _levels(risk: Risk) -> tuple[range, range]:
    """What the paper tries at a hub, and at a retailer."""
    if risk == DU:
        return range(240, 361, 20), range(50, 171, 20)
    return range(460, 701, 40), range(70, 191, 20)


def _best(run: Sampler, risk: Risk, holding: float, stockout: float) -> Pair:
    hub, retailer = _levels(risk)
    return (
        cheapest(run(hub_and_spoke(risk, level)).priced(holding, stockout) for level in hub),
        cheapest(run(point_to_point(risk, level)).priced(holding, stockout) for level in retailer),
    )
