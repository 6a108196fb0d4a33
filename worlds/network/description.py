"""A network in a few sentences, and its levels as a table, for its author to check."""

import math
from collections import Counter
from collections.abc import Iterator

from ...core.formatting import amount, counted, listed, measured
from ..inputs.planning import part_of
from .chain import Chain
from .scenario import NetworkScenario
from .specs import FirmSpec
from .stock.calibration import stock_plan


def description(scenario: NetworkScenario) -> Iterator[str]:
    """What the network is made of, what it sells, where it has no choice and what is assumed."""
    chain, stages = scenario.chain(), scenario.stages()
    links = sum(len(stage.suppliers) for stage in stages.values())
    size = f"{counted(links, 'links')} in {counted(len(chain.tiers), 'tiers')}"
    parts = {part_of(name, stage.site) for name, stage in stages.items()} - {None}
    if any(stage.site for stage in stages.values()):
        places = scenario.places()
        regions = f" in {counted(len(places.regions), 'regions')}" if places.regions else ""
        held = f"{counted(len(parts), 'parts')} at " if parts else ""
        size = f"{held}{counted(len(places.sites), 'sites')}{regions}, with {size}"
    if links:
        yield f"It has {size}."
    yield from _of_sales(scenario)
    if parts:
        yield from _of_single_sources(scenario, chain)
    yield from _of_lead_times(scenario)
    yield from _of_stock(scenario, chain)
    if scenario.auto_warmup:
        length, warmup = map(scenario.time_in_words, (scenario.periods or 0, scenario.warmup))
        yield f"A run lasts {length}, after {warmup} of warm-up to fill the pipelines."


def levels(scenario: NetworkScenario) -> list[dict[str, str]]:
    """A row for each stage whose level is derived, with what it follows from."""
    chain, rows = scenario.chain(), []
    derived = {name: stage for name, stage in scenario.stages().items() if stage.derives_level()}
    for name, stage in derived.items():
        [key] = stage.stated_stock()
        time = stage.processing_time.expectation() + chain.pipelines[name].slowest_input
        rows.append(
            {
                "Stage": name,
                "Stated": f"{key} = {amount(getattr(stage, key))}",
                scenario.worded("Demand per period"): amount(chain.mean_demand[name]),
                scenario.worded("Periods to resupply"): amount(time),
                "Level": amount(stock_plan(scenario)[name].levels.level),
            }
        )
    return rows


def _of_sales(scenario: NetworkScenario) -> Iterator[str]:
    firms = [firm for firm in scenario.firms.values() if firm.demand.expectation()]
    if firms:
        units = amount(math.fsum(firm.demand.expectation() for firm in firms))
        text = f"Customers ask for {units} units per {scenario.period_name}"
        if revenue := math.fsum(map(_revenue, firms)):
            text += f", which is a revenue of {scenario.money_in_words(revenue)}"
            if unpriced := sum(not firm.price for firm in firms):
                text += f" without the {counted(unpriced, 'firms')} with no price"
        yield f"{text}."


def _of_single_sources(scenario: NetworkScenario, chain: Chain) -> Iterator[str]:
    """A part is bought in where it comes from another site, which does not itself buy it."""
    site_of, origins = scenario.places().site_of, {}
    for name in reversed(chain.downstream_first):
        part = part_of(name, chain.stages[name].site)
        sellers = [s for s in chain.stages[name].suppliers if part_of(s, site_of(s)) == part]
        if part and sellers:
            origins[name] = set().union(*(origins.get(s, {site_of(s)}) for s in sellers))
    bought: dict[str, set[str]] = {}
    for name, sites in origins.items():
        bought.setdefault(str(part_of(name, site_of(name))), set()).update(sites)
    single = {part: min(sites) for part, sites in bought.items() if len(sites) == 1}
    if bought:
        text = f"Of the {counted(len(bought), 'parts')} that one site gets from another"
        text += f", {len(single):,} {'has' if len(single) == 1 else 'have'} a single source"
        if len(single) > 4:
            counts = Counter(single.values()).most_common()
            sources = [f"{count:,} from {site}" for site, count in counts[:3]]
            rest = sum(count for _, count in counts[3:])
            sources += [f"{rest:,} from {counted(len(counts) - 3, 'other sites')}"] if rest else []
        else:
            sources = [f"{part} from {site}" for part, site in sorted(single.items())]
        yield f"{text}: {listed(sources)}." if single else f"{text}."


def _of_lead_times(scenario: NetworkScenario) -> Iterator[str]:
    """A column of days that was read as weeks shows here."""
    links = (link for stage in scenario.stages().values() for link in stage.suppliers.values())
    longest = max((link.lead_time.expectation() for link in links), default=0)
    if (unit := scenario.time_unit) and longest:
        yield f"The longest lead time is {measured(longest, f'{unit}s')}."


def _of_stock(scenario: NetworkScenario, chain: Chain) -> Iterator[str]:
    stages = chain.stages
    if not (derived := [name for name in stages if stages[name].derives_level()]):
        return
    stated = Counter(
        key if getattr(stages[name], key) else "no spare stock"
        for name in derived
        for key in stages[name].stated_stock()
    )
    kinds = listed([f"{count:,} with {key}" for key, count in stated.most_common()], 5)
    yield f"Stock levels are derived for {counted(len(derived), 'stages')}: {kinds}."
    sharing = {name for names in chain.sharing.values() for name in names}
    unlimited = [
        name
        for name, stage in stages.items()
        if not (stage.suppliers or name in sharing) and stage.capacity is None
    ]
    if unlimited:
        yield (
            f"Supply is taken as unlimited at {counted(len(unlimited), 'stages')} with no "
            f"suppliers and no capacity: {listed(unlimited)}."
        )


def _revenue(firm: FirmSpec) -> float:
    return firm.price * firm.demand.expectation()
