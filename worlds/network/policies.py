"""The stock levels that each kind of policy stands for."""

from collections.abc import Mapping

from ...agents.rules.coverage import optimal_coverage
from ..disruptions.threat import Threat
from .specs import StageSpec, ThreatLevels


def stock_levels(
    stage: StageSpec,
    stages: Mapping[str, StageSpec],
    threats: Mapping[str, Threat],
    mean_demand: float,
) -> tuple[list[float], float]:
    """A stage's order-up-to levels, one for each threat level or just one; and the opening one."""
    policy = stage.policy
    if not isinstance(policy, ThreatLevels):
        return [policy.level], policy.level
    threat, levels = threats[policy.watches], policy.levels
    if levels == "optimal":
        times = (
            stages[policy.watches].processing_time.expectation()
            + stage.suppliers[policy.watches].lead_time.expectation()
            + stage.processing_time.expectation()
        )
        coverage = optimal_coverage(*threat.chain(), stage.holding_cost, stage.shortage_price())
        levels = [mean_demand * (periods + times) for periods in coverage]
    return levels, levels[threat.start_level - 1]
