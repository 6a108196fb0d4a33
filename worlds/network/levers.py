"""How a person breaks a stage, a site or a lane of a network, and the usual ways to mend one."""

from collections.abc import Collection
from functools import partial
from itertools import chain, count
from typing import Any

from ..base.levers import Asset, Change, Dial, Lever, usual_duration
from ..inputs.paths import Location, format_path
from .places import Lane
from .scenario import NetworkScenario
from .stock.calibration import stock_plan

Values = dict[Location, Any]


def outage(scenario: NetworkScenario, asset: Asset) -> Lever | None:
    """An event with a scripted disruption."""
    if not (stages := _stages(scenario, asset)) and not _lanes(scenario, asset):
        return None
    periods, usual = scenario.periods or 1, usual_duration(scenario.period_name)
    recovery = max((scenario.places().recovery_time(name) or 0 for name in stages), default=0)
    lasts = min(recovery or usual, periods)
    dials = [
        Dial("start", "From period", min(5, 1 + periods // 10), 1, min(periods, 6 * usual)),
        Dial("duration", "For", lasts, 1, min(periods, max(6 * usual, lasts)), unit="periods"),
        Dial("severity", "Capacity lost", 1, 0.05, 1, 0.05, "share"),
    ]
    names = list(asset.names)
    reach = {"agent": {"hits": names}, "site": {"sites": names}, "lane": {"lanes": [names]}}

    def pull(start: int, duration: int, severity: float) -> Change:
        down = {"kind": "scripted", "down": [[start, start + duration - 1]]}
        down |= {"severity": severity} if severity < 1 else {}
        total = "is shut" if asset.kind == "lane" else "is closed"
        state = total if severity == 1 else f"loses {severity:.0%}"
        when = f"for {scenario.time_in_words(duration)} from {scenario.period_name} {start}"
        place = ("events", _unused("what-if", scenario.events))
        return Change.at(
            f"{asset} {state} {when}", {place: reach[asset.kind] | {"disruption": down}}
        )

    return Lever("Shut it" if asset.kind == "lane" else "Close it", dials, pull)


def quiet(scenario: NetworkScenario) -> dict[str, Any]:
    """No strike, and no disruption but those whose threat level a policy watches."""
    watched = {levels.watches for levels in scenario.chain().stated_levels.values()}
    places = [
        location
        for location, disruption, hits, *_ in scenario.disruptions()
        if disruption.kind != "threat" or watched.isdisjoint(hits)
    ]
    for name, attacker in scenario.attackers.items():
        if attacker.strike:
            places.append(("attackers", name, *["strike"] * bool(attacker.opponent)))
    return dict.fromkeys(map(format_path, places))


def remedies(scenario: NetworkScenario, asset: Asset) -> list[Lever]:
    """Stock at its buyers, a second source for them, and finished stock of its own."""
    usual, levers = usual_duration(scenario.period_name), []
    cover = [Dial("cover", "More cover", usual // 2, 1, 4 * usual, unit="periods")]
    if lanes := _lanes(scenario, asset):
        stock = partial(_input_stock, scenario, asset, lanes)
        is_free = not all(_holding_cost(scenario, *lane) for lane in lanes)
        note = "Where no holding cost is given, this stock looks free." if is_free else ""
        levers.append(Lever("Stock at its buyers", cover, stock, note))
        dials = [
            Dial("capacity", "Capacity, of the usual flow", 1, 0.1, 2, 0.1, "share"),
            Dial("activation", "Ready after", 0, 0, 2 * usual, unit="periods"),
            Dial("premium", "Premium on the unit cost", 0.1, 0, 1, 0.05, "share"),
        ]
        source = partial(_second_source, scenario, asset, lanes)
        note = "A backup with the same times, which never fails and needs no inputs of yours."
        levers.append(Lever("A second source", dials, source, note))
    if stages := [name for name in _stages(scenario, asset) if scenario.chain().mean_demand[name]]:
        stock = partial(_finished_stock, scenario, asset, stages)
        levers.append(Lever("Finished stock", cover, stock, "A closed stage cannot ship it."))
    return levers


def _finished_stock(
    scenario: NetworkScenario, asset: Asset, names: list[str], cover: int
) -> Change:
    values: Values = {}
    for name in names:
        stage, here = scenario.stages()[name], (scenario.group_of(name), name)
        units = cover * scenario.chain().mean_demand[name]
        more = {"cover": cover, "safety_stock": units, "on_hand": units}
        if stage.derives_level() and (key := stage.stated_stock()[0]) in more:
            values[*here, key] = getattr(stage, key) + more[key]
        else:
            keys = stage.policy.with_stock(units, stock_plan(scenario)[name].levels)
            values |= {(*here, "policy", key): value for key, value in keys.items()}
        if stage.initial_stock is not None:
            values[*here, "initial_stock"] = stage.initial_stock + units
    return Change.at(f"{scenario.time_in_words(cover)} more finished stock at {asset}", values)


def _input_stock(scenario: NetworkScenario, asset: Asset, lanes: list[Lane], cover: int) -> Change:
    values: Values = {}
    for supplier, buyer in lanes:
        links = scenario.stages()[buyer].suppliers
        # The links of an item share one stock: the most that any of them asks for.
        offers = next(each for each in scenario.stages()[buyer].items() if supplier in each)
        usage = links[supplier].quantity * scenario.chain().mean_demand[buyer]
        holder = max([supplier, *offers], key=lambda name: links[name].floor(usage))
        link, here = links[holder], _link(scenario, holder, buyer)
        if link.safety_stock is None:
            values[*here, "cover"] = (link.cover or 0) + cover
        else:
            values[*here, "safety_stock"] = link.safety_stock + cover * usage
        if all(links[name].holding_cost is None for name in offers):
            values[*here, "holding_cost"] = _holding_cost(scenario, supplier, buyer)
    where = f"of {asset.names[0]} at {asset.names[1] if asset.kind == 'lane' else 'its buyers'}"
    return Change.at(f"{scenario.time_in_words(cover)} more stock {where}", values)


def _second_source(
    scenario: NetworkScenario,
    asset: Asset,
    lanes: list[Lane],
    capacity: float,
    activation: int,
    premium: float,
) -> Change:
    stages, values = scenario.stages(), {}
    for supplier, buyer in lanes:
        first, link = stages[supplier], stages[buyer].suppliers[supplier]
        name = _unused(f"{supplier} backup", stages)
        keys = first.model_dump(include={"processing_time", "unit_cost"})
        keys |= {"capacity": 0, "site": first.site and f"{first.site} backup"}
        added = values.setdefault(("suppliers", name), keys)
        added["capacity"] += capacity * link.quantity * scenario.chain().mean_demand[buyer]
        offer = link.model_dump(include={"item", "quantity", "lead_time"}, exclude_none=True)
        if link.item is None and link.share is None and stages[buyer].sourcing == "all":
            offer["item"] = values[*_link(scenario, supplier, buyer), "item"] = supplier
        unit_cost = first.unit_cost or stages[buyer].unit_cost * _passed_on(scenario, buyer)
        offer |= {"activation_time": activation, "premium": premium * unit_cost}
        values[_link(scenario, name, buyer)] = offer | ({} if link.share is None else {"share": 0})
        if scenario.chain().reroutes[buyer] is None:
            values[scenario.group_of(buyer), buyer, "reroute"] = True
    ready = f", ready after {scenario.time_in_words(activation)}" if activation else ""
    return Change.at(f"A second source for {capacity:.0%} of {asset}{ready}", values)


def _holding_cost(scenario: NetworkScenario, supplier: str, buyer: str) -> float:
    """Of a unit at its buyer: what its link says, or else what it costs at either end."""
    costs = scenario.chain().holding_costs
    stated = scenario.stages()[buyer].suppliers[supplier].holding_cost
    return stated or costs[supplier] or costs[buyer] * _passed_on(scenario, buyer)


def _passed_on(scenario: NetworkScenario, buyer: str) -> float:
    """The share of a buyer's costs that a unit of input bears, if it has only one input.

    A vendor's stage often has no costs, which stand with the asset where it is bought in.
    """
    first, *others = scenario.chain().inputs[buyer]
    return 0.0 if others else 1 / first.quantity


def _stages(scenario: NetworkScenario, asset: Asset) -> list[str]:
    if asset.kind == "site":
        return scenario.places().sites.get(asset.names[0], [])
    return [name for name in asset.names if asset.kind == "agent" and name in scenario.stages()]


def _lanes(scenario: NetworkScenario, asset: Asset) -> list[Lane]:
    """The links that an asset is, or those that leave it."""
    if asset.kind == "lane":
        return scenario.places().lanes(*asset.names)
    inside, buyers = set(_stages(scenario, asset)), scenario.chain().customers
    return [(name, to) for name in sorted(inside) for to in buyers[name] if to not in inside]


def _link(scenario: NetworkScenario, supplier: str, buyer: str) -> Location:
    return scenario.group_of(buyer), buyer, "suppliers", supplier


def _unused(name: str, taken: Collection[str]) -> str:
    return next(n for n in chain([name], (f"{name} {at}" for at in count(2))) if n not in taken)
