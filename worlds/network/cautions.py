"""What is valid in a network, but may not be what its author meant."""

import math
from collections.abc import Iterator
from typing import Any

from ...agents.rules.coverage import level_shares
from ...core.errors import suggestion
from ...core.formatting import figure, listed
from ..disruptions.kinds import Cycle, Markov
from ..disruptions.threat import Threat
from ..inputs.specs import Finding
from .chain import ROUNDING, Chain
from .places import Places
from .specs import StageSpec

# A warm-up that falls short by less than this share of the run changes no digit that is shown.
_NEGLIGIBLE = 1e-3


def cautions_of(scenario: Any, chain: Chain, places: Places) -> Iterator[Finding]:
    """The cautions that span several stages of a network scenario."""
    for name in chain.downstream_first:
        for where, text in _of_stage(chain, name):
            yield (scenario.group_of(name), name, *where), text
    yield from _of_sites(chain, places)
    yield from _of_events(scenario, places)
    yield from _of_lots(chain)
    yield from short_warmup(scenario, chain)
    yield from _of_calendar(scenario, chain)


def _of_stage(chain: Chain, name: str) -> Iterator[Finding]:
    stage, customers = chain.stages[name], chain.customers[name]
    if stage.capacity is not None and (most := stage.capacity * _uptime(stage)) < (
        demand := captive_demand(chain, name)
    ) * (1 - ROUNDING):
        yield (
            ("capacity",),
            f"averages {most:.4g} a period, below the mean demand of {demand:.4g}, so the "
            "stage falls ever further behind.",
        )
    if stage.outside_demand() is None and not customers:
        yield (), "has no customers, so it is idle. List it among a stage's suppliers."
    for item in chain.inputs[name]:
        first, *others = item.links
        ranks: list[Any] = [
            k.rank for k in item.links.values() if k.rank is not None and not k.share
        ]
        if tied := [s for s in others if ranks.count(item.links[s].rank) > 1]:
            mend = "To split the orders, give each link a share."
            text = f"equals another of the item's, so the one listed first is preferred. {mend}"
            yield ("suppliers", tied[-1], "rank"), text
        for regular in (each for each in item.shares if item.links[each].activation_time):
            mend = "Give it the same item as the link that it stands in for."
            if others:
                mend = "This link has a share or is the first choice, so it is always active."
            yield ("suppliers", regular, "activation_time"), f"is only for a backup. {mend}"
        link = item.links[first]
        if link.item is None and link.share not in (None, 0, 1, 100) and not others:
            mend = "Give each link that offers this item a share, or the same item."
            yield ("suppliers", first, "share"), f"is the only one, so it gets every order. {mend}"
        stocks = {k.floor(item.quantity * chain.mean_demand[name]) for k in item.links.values()}
        if len(stocks - {0}) > 1:
            text = f"share one stock of {item.name}, but state different ones. The largest is held."
            yield ("suppliers",), text


def captive_demand(chain: Chain, name: str) -> float:
    """A stage's mean demand, less that of the customers that have another source for its item."""
    free = (
        chain.flows.get((name, customer), 0)
        for customer in chain.customers[name]
        for item in chain.inputs[customer]
        if len(item.links) > 1 and name in item.links
    )
    return chain.mean_demand[name] - math.fsum(free)


def _uptime(stage: StageSpec) -> float:
    """The long-run share of its capacity that its own disruption leaves a stage."""
    match outage := None if stage.relocation else stage.disruption:
        case Markov(fail_prob=fails, repair_prob=repairs):
            up = repairs / (fails + repairs)
        case Cycle():
            up = outage.up.expectation() / (outage.up.expectation() + outage.down.expectation())
        case Threat():
            up = float(level_shares(*outage.matrices(), outage.start_level - 1).sum())
        case _:
            return 1.0
    return 1 - (1 - up) * outage.lost_share()


def _of_sites(chain: Chain, places: Places) -> Iterator[Finding]:
    for name, site in chain.sites.items():
        if name not in places.sites:
            yield ("sites", name), f"is no stage's site. {suggestion(name, places.sites)}"
        elif (load := chain.site_loads.get(name, 0)) * (1 - ROUNDING) > (site.capacity or 0):
            yield (
                ("sites", name, "capacity"),
                f"is {figure(site.capacity or 0)} a period, below the {figure(load)} that the "
                "mean demand on its stages takes, so the site falls ever further behind.",
            )


def _of_events(scenario: Any, places: Places) -> Iterator[Finding]:
    for name, event in scenario.events.items():
        if event.demand_factor is not None and (closed := places.reach(event).stages):
            yield (
                ("events", name, "demand_factor"),
                f"changes the firms' demand, but the event also closes {listed(closed)}. To "
                "change demand alone, let it hit only firms.",
            )
    for location, disruption, hits, *_ in scenario.disruptions():
        if disruption.stock_lost and not hits:
            text = "destroys nothing, since the outage hits no stage. Goods under way arrive."
            yield (*location, "stock_lost"), text


def _of_lots(chain: Chain) -> Iterator[Finding]:
    """The mean stock is at least half of what a lot adds to a period's demand."""
    forced = [
        name
        for name, stage in chain.stages.items()
        if stage.on_hand is not None
        and stage.derives_level()
        and (demand := chain.mean_demand[name])
        if max(chain.lot(name), (stage.review_period or 1) * demand) - demand > 2 * stage.on_hand
    ]
    if forced:
        yield (
            (),
            f"on_hand is less than the mean stock that lots or reviews force at {listed(forced)}. "
            "Each opens period 1 with its on_hand, as far as that meets its demand, and then "
            "holds more.",
        )


def short_warmup(scenario: Any, chain: Chain) -> Iterator[Finding]:
    """A warm-up after which some stage still has its opening stock in place of a pipeline."""
    times = {
        name: chain.stages[name].processing_time.expectation()
        + pipeline.slowest_input
        + pipeline.straggling
        for name, pipeline in chain.pipelines.items()
        if chain.mean_demand[name] and chain.stages[name].initial_stock is None
    }
    slowest = max(times, key=times.__getitem__, default=None)
    if slowest is not None:
        needed = math.ceil(times[slowest] - ROUNDING)
        if needed - 1 - scenario.warmup > _NEGLIGIBLE * (scenario.periods or 1):
            yield (
                ("warmup",),
                f"is {scenario.warmup}, but the pipeline of {slowest} takes "
                f"{scenario.time_in_words(needed)} to fill, so the first periods show more stock "
                'and better service than later ones. Set warmup = "auto".',
            )


def _of_calendar(scenario: Any, chain: Chain) -> Iterator[Finding]:
    for location, cycle, *_ in chain.exposures if any(map(chain.has_series, chain.stages)) else ():
        if isinstance(cycle, Cycle):
            spells = [spell.bounds() for spell in (cycle.up, cycle.down)]
            if all(low == high for low, high in spells):
                length = sum(max(1, math.floor(low + 0.5)) for low, _ in spells)
                if shift := scenario.warmup % length:
                    yield (
                        location,
                        "counts from the start of the warm-up, but a series from period 1, so a "
                        f"warmup of {scenario.warmup} shifts the cycle against the series. For it "
                        f"to start in period 1, set warmup = {scenario.warmup - shift + length}.",
                    )
