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


def learners(scenario: NetworkScenario) -> list[str]:
    """The stages that keep a θ: those that can move, or that can close and lose business."""
    stages = scenario.stages()
    closing = {name for exposure in scenario.disruptions() for name in exposure.hits}
    closing.update(*strike_targets(scenario).values())
    replaceable = {name for buyer in spot_buyers(scenario) for name in stages[buyer].suppliers}
    for stage in stages.values():
        replaceable.update(name for offers in stage.items() for name in offers[:-1])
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
