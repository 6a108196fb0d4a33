"""Studies 6 and 7: backup suppliers, of one retailer or shared by four, pay under SU."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import pandas as pd

from ....core.records import Floats
from ....worlds.base.interface import Chart
from ..rows import TOLERANCE, ResultRow, claim
from ..study import StudyOutput, StudyScale
from .comparisons import GUESSED_GRID, Pair, saving, saving_row, share_row, significant
from .networks import DU, PROFILES, SU, Risk, backed_up
from .simulation import Sampler, cheapest

_CAPACITIES = (25, 30, 35, 40)
_HOLDING = (1, 2, 3, 4, 5)
_GRID = "The five holding costs are 1 to 5."
_RULE = "The paper does not say where an order goes when no supplier has room for it."
_FEW = "With rare outages, a third supplier is needed so seldom that both errors are too small."
_RARE = PROFILES[0]
_ORDINALS = {2: "second", 3: "third", 4: "fourth"}


@dataclass(frozen=True)
class _Sourcing:
    """One of the two studies, at one size."""

    scale: StudyScale
    retailers: int
    base_risk: Risk

    @property
    def capacities(self) -> Sequence[int]:
        return self.scale.pick(reduced=[25], default=_CAPACITIES, full=_CAPACITIES)

    @property
    def risks(self) -> Sequence[Risk]:
        return self.scale.pick(reduced=[_RARE, self.base_risk], default=PROFILES, full=PROFILES)

    def cost(self, risk: Risk, links: int, capacity: int, holding: float = 1) -> Floats:
        """The cost at the best of the paper's levels."""
        run, shape = Sampler.for_grids(self.scale), {"links": links, "capacity": capacity}
        levels = (20, 24, 28, 32) if risk == DU else (20, 30, 40, 50, 60)
        networks = (backed_up(risk, level, retailers=self.retailers, **shape) for level in levels)
        return cheapest(run(network).priced(holding, 20) for network in networks)

    def added(
        self,
        link: int,
        risks: Sequence[Risk],
        capacities: Sequence[int] = (),
        holding: Sequence[float] = _HOLDING,
    ) -> list[Pair]:
        """The cost with a link and without it, in every instance that the paper keeps."""
        return [
            (self.cost(risk, link, capacity, h), self.cost(risk, link - 1, capacity, h))
            for risk, capacity, h in product(risks, capacities or self.capacities, holding)
            if not (self.retailers > 1 and capacity == 25 and risk.fail_prob >= 0.05)
        ]

    def size(self) -> str:
        trials = Sampler.for_grids(self.scale).trials
        return f"Each network has {trials} trials at each level, and the best level is kept."

    def charts(self, costs: int, savings: int, most_links: int) -> Iterator[Chart]:
        """Cost by capacity in the base case, and mean savings, under the paper's figure numbers."""
        links = range(1, most_links + 1)
        for letter, name, risk in (("a", "DU", DU), ("b", "SU", self.base_risk)):
            table = pd.DataFrame(
                {
                    f"{k} per retailer": [self.cost(risk, k, c).mean() for c in self.capacities]
                    for k in links
                }
            )
            table.insert(0, "capacity", self.capacities)
            yield Chart(
                f"Figure {costs}{letter}: cost under {name}, by suppliers", table, "cost per period"
            )
        for number, name, risks in ((savings, "DU", [DU]), (savings + 1, "SU", self.risks)):
            table = pd.DataFrame(
                {
                    _ORDINALS[k]: [
                        100 * saving(self.added(k, risks, [c])).mean for c in self.capacities
                    ]
                    for k in links[1:]
                }
            )
            table.insert(0, "capacity", self.capacities)
            yield Chart(
                f"Figure {number}: what each further supplier saves under {name}",
                table.round(2),
                "% of cost",
                "bars",
            )


def redundancy(scale: StudyScale) -> StudyOutput:
    """Study 6: Figures 15 to 17."""
    study = _Sourcing(scale, 1, SU)
    yield study.size()
    steps = ((SU, "SU", "13.3%", "13.2%"), (DU, "DU", "1.4%", "0.6%"))
    for risk, name, *published in steps:
        for capacity, saved in zip((35, 40), published, strict=True):
            pair = study.cost(risk, 1, capacity), study.cost(risk, 1, capacity - 5)
            item = f"§7.2.1, {name}, one supplier, capacity {capacity} against {capacity - 5}"
            yield saving_row(item, saved, [pair])
    third = study.added(3, [SU], holding=[1])
    yield saving_row("§7.2.1, SU, third supplier", "21.8%", third).because(_RULE)
    yield from _extended(study, "§7.2.2", ("7.3%", "75.3%", "14.7%"), (2, 20))
    rare = study.added(2, [_RARE], [25], [1])
    yield saving_row("§7.3.2, second supplier at capacity 25, rare outages", "97%", rare)
    yield from _remarks(study, 9)
    yield from study.charts(15, 16, 3)


def flexibility(scale: StudyScale) -> StudyOutput:
    """Study 7: Figures 19 to 21."""
    study = _Sourcing(scale, 4, PROFILES[1])
    yield study.size()
    yield from _extended(study, "§7.3.2", ("4.7%", "60.9%", "29.2%"), (8, 20))
    rare = study.added(2, [_RARE], [25], [1])
    yield saving_row("§7.3.2, second link at capacity 25, rare outages", "53%", rare).because(_RULE)
    yield from _remarks(study, 11)
    shared, own = (saving(s.added(2, s.risks)) for s in (study, _Sourcing(scale, 1, SU)))
    yield claim(
        "Remark 13",
        "A second supplier saves less when retailers share it.",
        shared.mean < own.mean,
        f"{shared.percent} against {own.percent}",
    ).choosing(_GRID)
    yield from study.charts(19, 20, 4)


def conclusions(scale: StudyScale) -> Iterator[ResultRow]:
    for number, subject, study in (
        (6, "A backup supplier", _Sourcing(scale, 1, SU)),
        (7, "Sharing suppliers", _Sourcing(scale, 4, PROFILES[1])),
    ):
        supply, demand = (saving(study.added(2, [r], holding=[1])) for r in (study.base_risk, DU))
        yield claim(
            f"Table 5, study {number}",
            f"{subject} is worth more under SU than under DU.",
            supply.mean > demand.mean,
            f"it saves {supply.percent} against {demand.percent}",
        )


def _extended(
    study: _Sourcing, section: str, savings: tuple[str, str, str], count: tuple[int, int]
) -> Iterator[ResultRow]:
    tight, second, third = savings
    for row in (
        saving_row(f"{section}, DU, second at capacity 25", tight, study.added(2, [DU], [25])),
        saving_row(f"{section}, SU, second", second, study.added(2, study.risks)),
        saving_row(f"{section}, SU, third", third, study.added(3, study.risks)).noting(_FEW),
        share_row(
            f"{section}, the second is significant with rare outages",
            count,
            significant,
            study.added(2, [_RARE]),
        ),
    ):
        yield row.choosing(_GRID).because(GUESSED_GRID)


def _remarks(study: _Sourcing, first: int) -> Iterator[ResultRow]:
    steps = study.added(2, [DU], [25]), study.added(2, [DU], [40]), study.added(3, [DU], [25])
    tight, loose, third = (sum(significant(*pair) for pair in pairs) for pairs in steps)
    yield (
        claim(
            f"Remark {first}",
            "Under DU a second supplier pays only at tight capacity, and a third not even then.",
            tight > 0 and loose == third == 0,
            "the second saves {} at capacity 25 and {} at 40, and the third {} at 25".format(
                *(saving(pairs).percent for pairs in steps)
            ),
        )
        .choosing(_GRID)
        .noting("A saving counts if it passes the paper's test of significance.")
    )
    second, third = (saving(study.added(link, study.risks)) for link in (2, 3))
    yield claim(
        f"Remark {first + 1}",
        "Under SU a second supplier saves much, and a third still saves some.",
        second.mean > third.mean > TOLERANCE * third.se,
        f"{second.percent} and {third.percent}",
    ).choosing(_GRID)
