"""A closer look at a network: how it fares with nothing closed, and what its author should know."""

from collections.abc import Iterator
from typing import Any

from ...core.arithmetic import ratio
from ...core.errors import Problem
from ...core.formatting import figure, listed
from ..base.scenario import remembered
from ..base.stress import Undisturbed
from ..inputs.specs import Finding
from . import roles
from .cautions import captive_demand
from .chain import ROUNDING, Chain
from .faults import CalmRun, faults_in
from .scenario import NetworkScenario
from .stock.service import is_exact

# A review looks no further into a long run, so that it stays quick.
_MOST_PERIODS = 1000


@remembered
def review(scenario: NetworkScenario) -> list[Problem]:
    """The warnings that take a calm run, or that only matter once something closes."""
    periods, chain = scenario.periods or 1, scenario.chain()
    calm = (
        undisturbed(scenario) if periods <= _MOST_PERIODS else _left_alone(scenario, _MOST_PERIODS)
    )
    findings = [
        *([((), calm.complaint())] if calm.is_failing else []),
        *_overflows(scenario, chain),
        *_idle_backups(chain),
        *_approximate_levels(chain),
    ]
    return [scenario.problem(*finding) for finding in findings]


@remembered
def undisturbed(scenario: NetworkScenario) -> Undisturbed:
    """The calm run over the scenario's periods."""
    return _left_alone(scenario, scenario.periods or 1)


def outcome_of(scenario: NetworkScenario, system: Any, periods: int) -> Undisturbed:
    """What the system's totals say of a calm run, without the causes of a failure."""
    satisfied = min(1.0, ratio(float(system["total_on_time"]), float(system["total_due"]), 1.0))
    revenue = float(system["total_revenue"]) / periods if roles.priced(scenario) else None
    return Undisturbed(satisfied, float(system["mean_cost"]), revenue, [])


def _left_alone(scenario: NetworkScenario, periods: int) -> Undisturbed:
    run = CalmRun(scenario, periods)
    calm = outcome_of(scenario, run.system, periods)
    return calm._replace(faults=faults_in(run)) if calm.is_failing else calm


def _overflows(scenario: NetworkScenario, chain: Chain) -> Iterator[Finding]:
    """A capacity that is too low even for customers with no other source is a caution."""
    for name, stage in chain.stages.items():
        capacity, demand = stage.capacity, chain.mean_demand[name]
        if capacity is None or capacity >= demand * (1 - ROUNDING):
            continue
        if capacity >= captive_demand(chain, name) * (1 - ROUNDING):
            yield (
                (scenario.group_of(name), name, "capacity"),
                f"is {figure(capacity)} a {scenario.period_name}, below the mean demand of "
                f"{figure(demand)}, so another source has to take the overflow even when nothing "
                "is closed. If that is meant, give the links a share.",
            )


def _idle_backups(chain: Chain) -> Iterator[Finding]:
    starvable = [
        (buyer, first, next(other for other in item.links if other != first))
        for buyer in chain.downstream_first
        if chain.reroutes[buyer] is None
        for item in chain.inputs[buyer]
        if len(item.links) > 1
        for first in item.shares
        if chain.inputs[first]
    ]
    if starvable:
        buyer, first, second = starvable[0]
        others = list(dict.fromkeys(each for each, *_ in starvable if each != buyer))
        also = f" The same goes for {listed(others)}." if others else ""
        yield (
            (),
            f"reroute is not stated, so if {first} is open but starved of inputs, {buyer} waits "
            f"for it while its second source {second} stays idle.{also} Set reroute = true for "
            "buyers that move their orders, or false to keep this.",
        )


def _approximate_levels(chain: Chain) -> Iterator[Finding]:
    def is_uneven(name: str) -> bool:
        stage = chain.stages[name]
        bounds = (time.bounds() for time in stage.times())
        return not stage.orders_evenly() or any(low != high for low, high in bounds)

    stated = [name for name, stage in chain.stages.items() if stage.service_level is not None]
    # A customer's lots make the demand on its suppliers lumpy.
    uneven = chain.upstream_of(filter(is_uneven, chain.stages)) if stated else set()
    if names := [name for name in stated if name in uneven or not is_exact(chain, name)]:
        yield (
            (),
            f"service_level is approximate at {listed(names)}, because of lots, reviews, random "
            "or uneven times, or inputs whose stock can run out. A run's stockout_share shows the "
            "service that it gives.",
        )
