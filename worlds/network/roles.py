"""Which stages take part in which optional behaviour."""

from ..disruptions.kinds import matching
from .scenario import NetworkScenario


def strike_targets(scenario: NetworkScenario) -> dict[str, list[str]]:
    """For each attacker, the stages that it may strike, by name."""
    stages = scenario.stages()
    return {
        name: sorted(
            {hit for pattern in spec.strike.targets for hit in matching(pattern, stages)}
            if spec.strike
            else ()
        )
        for name, spec in scenario.agents("attackers").items()
    }


def spot_buyers(scenario: NetworkScenario) -> list[str]:
    """The firms that can buy on the spot market."""
    return [name for name, firm in scenario.agents("firms").items() if firm.alternate_costs]


def priced(scenario: NetworkScenario) -> list[str]:
    """The firms that have a price, and so a revenue."""
    return [name for name, firm in scenario.agents("firms").items() if firm.price]


def forecasters(scenario: NetworkScenario) -> list[str]:
    """The stages whose level follows a forecast."""
    return [name for name, levels in scenario.chain().stated_levels.items() if levels.window]


def input_holders(scenario: NetworkScenario) -> list[str]:
    """The stages that keep a stock of an input, or pay for one."""
    return [
        name
        for name, items in scenario.chain().inputs.items()
        if any(item.is_stocked or item.holding_cost is not None for item in items)
    ]


def losers(scenario: NetworkScenario) -> dict[str, int]:
    """The stages whose outside customers give up, with the periods after which they do."""
    waits = {name: firm.waits() for name, firm in scenario.agents("firms").items()}
    limited = {name: periods for name, periods in waits.items() if periods is not None}
    return limited | dict.fromkeys(scenario.agents("defenders"), 0)


def learners(scenario: NetworkScenario) -> list[str]:
    """The stages that keep a θ: those that can move, or that can close and lose business."""
    stages = scenario.stages()
    exposures = (each for each in scenario.disruptions() if each.disruption.closes())
    closing = {name for exposure in exposures for name in exposure.hits}
    closing.update(*strike_targets(scenario).values())
    replaceable = {name for buyer in spot_buyers(scenario) for name in stages[buyer].suppliers}
    for items in scenario.chain().inputs.values():
        for item in (each for each in items if len(each.links) > 1):
            replaceable.update(list(item.links)[:-1], item.shares)
    replaceable &= closing
    return [name for name, stage in stages.items() if stage.relocation or name in replaceable]


def rivals(scenario: NetworkScenario) -> list[str]:
    """The firms that name a market, market by market."""
    return [name for market in markets(scenario) for name in market]


def markets(scenario: NetworkScenario) -> list[list[str]]:
    """The firms in each market."""
    members: dict[str, list[str]] = {}
    for name, firm in scenario.agents("firms").items():
        if firm.market is not None:
            members.setdefault(firm.market, []).append(name)
    return list(members.values())


def feeders(scenario: NetworkScenario) -> list[str]:
    """The stages whose shipments of a period may decide what a loser loses, upstream first."""
    chain, patience, found = scenario.chain(), losers(scenario), set()
    for name in chain.downstream_first:
        if name in patience or name in found:
            stage = chain.stages[name]
            left = patience.get(name, 0) - int(stage.processing_time.bounds()[0])
            links = stage.suppliers.items()
            found.update(each for each, link in links if int(link.lead_time.bounds()[0]) <= left)
    return [name for name in reversed(chain.downstream_first) if name in found]
