"""Runs a network as the paper does: in trials of 10,000 periods."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

from ....core.errors import collected_warnings
from ....core.records import Floats
from ....worlds import load
from ....worlds.inputs.paths import Document
from ... import replicate
from ..study import StudyScale
from .networks import PERIODS, PROFILES, SU, Risk

PAPER_TRIALS = 10


@dataclass(frozen=True)
class Trials:
    """One network's means for a period, each with one value for each trial."""

    cost: Floats
    cost_sd: Floats
    fill_rate: Floats
    stockout_share: Floats  # of the first retailer
    retail_stock: Floats
    upstream_stock: Floats
    backlog: Floats
    order_cost: Floats

    def priced(self, holding: float, stockout: float, upstream: float | None = None) -> Floats:
        """The cost at other prices. The policies are fixed, so it takes no new run."""
        stock = holding * self.retail_stock
        stock += (holding if upstream is None else upstream) * self.upstream_stock
        return stock + stockout * self.backlog + self.order_cost


@dataclass(frozen=True)
class Sampler:
    """Runs a number of trials of any network, and remembers them."""

    trials: int
    scale: StudyScale

    @classmethod
    def for_tables(cls, scale: StudyScale) -> Self:
        """For the few networks whose costs the paper prints."""
        return cls(scale.pick(reduced=PAPER_TRIALS, default=100, full=400), scale)

    @classmethod
    def for_grids(cls, scale: StudyScale) -> Self:
        """For line searches and extended grids."""
        return cls(scale.pick(reduced=3, default=PAPER_TRIALS, full=40), scale)

    def __call__(self, network: Document, values: Mapping[str, Any] | None = None) -> Trials:
        return _simulate(json.dumps([network, values]), self)


def profiles(scale: StudyScale) -> Sequence[Risk]:
    """The kinds of outage that an extended grid goes through."""
    return scale.pick(reduced=[SU], default=PROFILES, full=PROFILES)


def sizes(scale: StudyScale) -> str:
    """A remark on the sizes of a study that has both a table and a grid."""
    return (
        f"The base case has {Sampler.for_tables(scale).trials} trials and each point of a grid "
        f"{Sampler.for_grids(scale).trials}, of {PERIODS:,} periods. The paper has {PAPER_TRIALS}."
    )


def cheapest(costs: Iterable[Floats]) -> Floats:
    """The paper's line search: the trials with the least mean cost."""
    return min(costs, key=lambda cost: cost.mean())


def _as_parts_of_the_total(ratios: Floats, wholes: Floats) -> Floats:
    """Values whose mean is the total over the total, and whose spread gives its standard error."""
    pooled = (ratios * wholes).sum() / wholes.sum()
    return pooled + (ratios - pooled) * wholes / wholes.mean()


@cache
def _simulate(request: str, sampler: Sampler) -> Trials:
    # The paper's widest demand is cut at 0, which is meant.
    with collected_warnings(quiet=True):
        scenario = load(*json.loads(request))
    scale = sampler.scale
    result = replicate(scenario, sampler.trials, seed=scale.seed, workers=scale.workers)
    table, firms = result.replications, scenario.agents("firms")

    def total(metric: str, agents: Iterable[str] = ("system",)) -> Floats:
        lines = table["agent"].isin(list(agents)).to_numpy()
        return table[metric].to_numpy()[lines].reshape(sampler.trials, -1).sum(axis=1)

    return Trials(
        cost=total("cost"),
        cost_sd=total("cost_sd"),
        fill_rate=_as_parts_of_the_total(total("demand_satisfied"), total("demand")),
        stockout_share=total("stockout_share", [min(firms)]),
        retail_stock=total("on_hand", firms),
        upstream_stock=total("on_hand", scenario.agents("suppliers")),
        backlog=total("backlog", firms),
        order_cost=total("order_cost"),
    )
