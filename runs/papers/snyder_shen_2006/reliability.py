"""Study 8: a little stock beyond the best under DU buys much service under SU."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd

from ....core.records import Floats
from ....worlds.base.interface import Chart
from ..estimates import Estimate
from ..rows import ResultRow, claim, number
from ..study import StudyOutput, StudyScale
from .comparisons import GUESSED_GRID, level_row, saving, saving_row
from .networks import PROFILES, SU, Risk, serial
from .simulation import PAPER_TRIALS, Sampler, Trials, sizes


class _Instance(NamedTuple):
    holding: float = 2
    stockout: float = 50
    sd: float = 5
    outages: Risk = SU

    def cost(self, run: Sampler, level: int) -> Floats:
        """Under DU alone."""
        return run(serial(Risk(self.sd), 20, level)).priced(self.holding, self.stockout, 1)

    def service(self, run: Sampler, level: int) -> Trials:
        """Under DU and SU together."""
        return run(serial(self.outages._replace(sd=self.sd), 20, level))


_BASE = _Instance()
_INSTANCES = [
    _BASE,
    *(_Instance(holding=h) for h in (1, 3, 4, 5)),
    *(_Instance(stockout=p) for p in (10, 25, 75, 100)),
    *(_Instance(sd=sd) for sd in (2, 8, 10)),
    *(_Instance(outages=risk) for risk in PROFILES if risk != SU),
]
_GRID = (
    "h from 1 to 5, p from 10 to 100 and σ from 2 to 10, one at a time. "
    "With σ = 0 the least cost is 0, so that instance has no percentage."
)
_READING = "the share of periods that end with a backlog"
_CAUSE = "The text defines the backorder rate as a share of demand, but its numbers are of periods."
# For each step of 2 units beyond the best level: the fall in backorders, and the rise in cost.
_STEPS = (("21.1%", "+4.4%"), ("33.3%", "+20.4%"), ("40.9%", "+42.3%"))


def study(scale: StudyScale) -> StudyOutput:
    """Figures 22 and 23."""
    yield sizes(scale)
    run = Sampler.for_tables(scale)
    costs = {level: _BASE.cost(run, level) for level in range(4, 13, 2)}
    yield level_row("§8.1.1, level under DU", 8, costs)
    for level, published in ((8, "19.9"), (10, "20.3")):
        ours = Estimate.over(costs[level])
        yield number(f"§8.1.1, DU cost at {level}", published, ours, samples=PAPER_TRIALS)
    for level, published in ((10, "+2%"), (12, "+14%")):
        yield saving_row(f"§8.1.1, rise in cost at {level}", published, [(costs[level], costs[8])])

    grid = Sampler.for_grids(scale)
    levels = scale.pick(reduced=range(4, 15, 2), default=range(0, 71, 2), full=range(0, 71, 2))
    instances = scale.pick(reduced=_INSTANCES[:2], default=_INSTANCES, full=_INSTANCES)
    best = {each: min(levels, key=lambda s: each.cost(grid, s).mean()) for each in instances}
    for row, other in zip(
        _backorders(scale, best, lambda trials: 1 - trials.fill_rate),
        _backorders(scale, best, lambda trials: trials.stockout_share),
        strict=True,
    ):
        yield row.or_reading(_READING, other)
    for step, (_, published) in enumerate(_STEPS, 1):
        pairs = [(e.cost(grid, s + 2 * step), e.cost(grid, s)) for e, s in best.items()]
        row = saving_row(f"§8.1.2, rise in cost with {2 * step} more units", published, pairs)
        yield row.choosing(_GRID).because(GUESSED_GRID)

    curve = [
        (_BASE.cost(grid, level).mean(), _BASE.service(grid, level))
        for level in levels
        if level >= best[_BASE]
    ]
    table = pd.DataFrame(
        [
            (cost, 100 * t.stockout_share.mean(), 100 - 100 * t.fill_rate.mean())
            for cost, t in curve
        ],
        columns=["cost per period under DU alone", "of periods", "of demand"],
    )
    yield Chart("Figure 22: backorders under DU and SU, against cost", table, "% backordered")


def conclusion(scale: StudyScale) -> ResultRow:
    run = Sampler.for_tables(scale)
    fall = saving([(_BASE.service(run, 10).stockout_share, _BASE.service(run, 8).stockout_share)])
    rise = -saving([(_BASE.cost(run, 10), _BASE.cost(run, 8))])
    return claim(
        "Table 5, study 8",
        "Service under SU can improve by much more than cost rises.",
        fall.mean > 2 * rise.mean,
        f"2 more units cut the periods with a backlog by {fall.percent}, for {rise.percent} more",
    ).choosing('"Much more" is over twice as much.')


def _backorders(
    scale: StudyScale, best: dict[_Instance, int], rate: Callable[[Trials], Floats]
) -> Iterator[ResultRow]:
    run = Sampler.for_tables(scale)
    rates = {level: rate(_BASE.service(run, level)) for level in (8, 10, 12)}
    for level, published in ((8, "13.3%"), (10, "10.5%")):
        item, ours = f"§8.1.1, backorder rate at {level}", Estimate.over(rates[level])
        yield number(item, published, ours, samples=PAPER_TRIALS).because(_CAUSE)
    for level, published in ((10, "21%"), (12, "31%")):
        item = f"§8.1.1, fall in backorders at {level}"
        yield saving_row(item, published, [(rates[level], rates[8])]).because(_CAUSE)

    run = Sampler.for_grids(scale)
    for step, (published, _) in enumerate(_STEPS, 1):
        pairs = [
            (rate(each.service(run, level + 2 * step)), rate(each.service(run, level)))
            for each, level in best.items()
        ]
        row = saving_row(f"§8.1.2, fall in backorders with {2 * step} more units", published, pairs)
        yield row.choosing(_GRID).because(f"{_CAUSE} {GUESSED_GRID}")
