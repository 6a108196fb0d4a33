"""The usual ways to mend a stage, a site or a lane of a network."""

from functools import partial
from typing import Any

from ..base.levers import Asset, Change, Dial, Lever, usual_duration
from ..inputs.paths import Location
from .assets import lanes_of, stages_in, unused_name
from .places import Lane
from .scenario import NetworkScenario
from .stock.calibration import stock_plan

Values = dict[Location, Any]


def remedies(scenario: NetworkScenario, asset: Asset) -> list[Lever]:
    """Stock at its buyers, a second source for them, and finished stock of its own."""
    usual, levers = usual_duration(scenario.period_name), []
    cover = [Dial("cover", "More cover", usual // 2, 1, 4 * usual, unit="periods")]
    if lanes := lanes_of(scenario, asset):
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
    if stages := [
        name for name in stages_in(scenario, asset) if scenario.chain().mean_demand[name]
    ]:
        stock = partial(_finished_stock, scenario, asset, stages)
        levers.append(Lever("Finished stock", cover, stock, "A closed stage cannot ship it."))
    return levers


def _finished_stock(
    scenario: NetworkScenario, asset: Asset, names: list[str], cover: int
) -> Change:
    values: Values = {}
    for name in names:
        stage, here = scenario.stages()[name], (scenario.group_of(name), name)
        demand = scenario.chain().mean_demand[name]
        units = cover * demand
        if stage.derives_level() and stage.service_level is None:
            values |= {(*here, k): value for k, value in stage.with_stock(units, demand).items()}
        else:
            keys = stage.policy.with_stock(units, stock_plan(scenario)[name].levels)
            values |= {(*here, "policy", key): value for key, value in keys.items()}
        if stage.initial_stock is not None:
            values[*here, "initial_stock"] = stage.initial_stock + units
    return Change.at(f"{scenario.time_in_words(cover)} more finished stock at {asset}", values)


def _input_stock(scenario: NetworkScenario, asset: Asset, lanes: list[Lane], cover: int) -> Change:
    values: Values = {}
    for supplier, buyer in lanes:
        item = next(each for each in scenario.chain().inputs[buyer] if supplier in each.links)
        demand = scenario.chain().mean_demand[buyer]
        holder, usage = item.holder(demand), item.quantity * demand
        here = _link(scenario, holder, buyer)
        keys = item.links[holder].with_stock(cover * usage, usage)
        values |= {(*here, key): value for key, value in keys.items()}
        if item.holding_cost is None:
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
        name = unused_name(f"{supplier} backup", stages)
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


def _link(scenario: NetworkScenario, supplier: str, buyer: str) -> Location:
    return scenario.group_of(buyer), buyer, "suppliers", supplier
