"""Why a network fails its customers in a calm run, and how to mend that."""

import math
from collections.abc import Iterator

from ...core.formatting import figure, listed, measured
from ..base.stress import ENOUGH_SATISFIED, Fault
from .build import build_network
from .cautions import captive_demand
from .chain import ROUNDING, Chain
from .layout.calm import calmed
from .play import naming_backlogs
from .scenario import NetworkScenario
from .specs import FirmSpec
from .stock.survey import survey


class CalmRun:
    """Some periods with nothing closed, after the scenario's warm-up or another."""

    def __init__(self, scenario: NetworkScenario, periods: int, warmup: int | None = None) -> None:
        layout = build_network(scenario)
        net = calmed(layout.net)
        if warmup is not None:
            net = net._replace(first_period=1 - warmup)
        with naming_backlogs(scenario):
            seen, ending = survey(net, 0, periods)
        self.scenario, self.periods, self.position = scenario, periods, layout.position
        self.stages, self.system = ending.stages, ending.system[0]
        self.lowest = seen.stages["lowest"]

    def failing_sellers(self) -> list[str]:
        """The stages that fail their outside customers, the one with most units late first."""
        demand, stages = self.stages["total_demand"], self.scenario.stages()
        late = dict(zip(self.position, demand - self.stages["total_on_time"], strict=True))
        failing = [
            name
            for name, at in self.position.items()
            if stages[name].outside_demand() is not None
            and late[name] > (1 - ENOUGH_SATISFIED) * self.stages["total_outside"][at] > 0
        ]
        return sorted(failing, key=lambda name: -late[name])

    def mean_orders(self, name: str) -> float:
        """What was asked of a stage in a period."""
        return self.stages["total_demand"][self.position[name]] / self.periods


def faults_in(run: CalmRun) -> list[Fault]:
    """The causes, at the failing sellers or upstream of them. Each seller has at least one."""
    scenario, chain, sellers = run.scenario, run.scenario.chain(), run.failing_sellers()
    faults = list(_bottlenecks(run, chain, chain.upstream_of(sellers)))
    explained = chain.downstream_of(name for fault in faults for name in fault.stages)
    for name in sellers:
        if fault := _below_pipeline(scenario, chain, name):
            faults.append(fault)
            explained.add(name)
    if rest := [name for name in sellers if name not in explained]:
        fault = _short_warmup(run, rest)
        faults += [fault] if fault else [_below_peaks(run, name) for name in rest]
    return faults


def _bottlenecks(run: CalmRun, chain: Chain, suspects: set[str]) -> Iterator[Fault]:
    per = f"a {run.scenario.period_name}"
    for name in reversed(chain.downstream_first):
        if name not in suspects:
            continue
        capacity = chain.stages[name].capacity
        needed = captive_demand(chain, name)
        if capacity is not None and capacity < needed * (1 - ROUNDING):
            yield Fault(
                (name,),
                f"{name} has a capacity of {figure(capacity)} {per}, below its mean demand: "
                f"raise it to at least {figure(needed)}.",
            )
        elif capacity is not None and run.mean_orders(name) > capacity / ENOUGH_SATISFIED:
            yield Fault(
                (name,),
                f"{name} has a capacity of {figure(capacity)} {per}, but gets orders for "
                f"{figure(run.mean_orders(name))}: raise it, or that of another source.",
            )
        for item in (each for each in chain.inputs[name] if len(each.links) > 1):
            limits = [chain.stages[source].capacity for source in item.links]
            most = math.fsum(math.inf if each is None else each for each in limits)
            if most < (needed := item.quantity * chain.mean_demand[name]) * (1 - ROUNDING):
                yield Fault(
                    tuple(item.links),
                    f"{listed(list(item.links))} have a capacity of {figure(most)} {per} between "
                    f"them: raise it to the {figure(needed)} that {name} needs.",
                )
    for site, load in chain.site_loads.items():
        capacity = chain.sites[site].capacity or 0
        if capacity < load * (1 - ROUNDING) and suspects.intersection(chain.sharing[site]):
            yield Fault(
                tuple(chain.sharing[site]),
                f"The site {site} has a capacity of {figure(capacity)} {per}, below the mean "
                f"demand on it: raise it to at least {figure(load)}.",
            )


def _below_pipeline(scenario: NetworkScenario, chain: Chain, name: str) -> Fault | None:
    stage, levels = chain.stages[name], chain.stated_levels.get(name)
    if levels is None or levels.window:
        return None
    promised = (stage.promised_time or 0) if isinstance(stage, FirmSpec) else 0
    time = chain.pipelines[name].making_time + (stage.review_period or 1) - 1
    needed = chain.mean_demand[name] * (time - promised)
    if levels.reorder_point >= needed * (1 - ROUNDING):
        return None
    key = "level" if stage.policy.is_steady or levels.by_threat else "reorder point"
    reason = (
        f"{name} has a {key} of {figure(levels.reorder_point)}, below its pipeline of "
        f"{measured(time, f'{scenario.period_name}s')}: raise it to at least "
        f"{figure(needed)}, or give it a safety_stock in its place."
    )
    if waiting := _kept_waiting_by(chain, name):
        reason += f" Part of that time is spent waiting for {listed(waiting)}, for want of stock."
    return Fault((name, *waiting), reason)


def _kept_waiting_by(chain: Chain, name: str) -> list[str]:
    """The suppliers, at any remove, whose own levels are too low to ship at once."""
    found, buyers = {}, [name]
    for buyer in buyers:
        for supplier in (each for item in chain.inputs[buyer] for each in item.shares):
            if chain.pipelines[supplier].wait and supplier not in found:
                found[supplier] = None
                buyers.append(supplier)
    return list(found)


def _short_warmup(run: CalmRun, sellers: list[str]) -> Fault | None:
    """Judged by running the same periods after a longer one."""
    scenario = run.scenario
    settling = scenario.chain().settling_time()
    longer = {settling: '"auto"'} if settling > scenario.warmup else {}
    longest = max(settling, scenario.warmup) + run.periods
    for warmup, value in (longer | {longest: str(longest)}).items():
        if not set(sellers).intersection(CalmRun(scenario, run.periods, warmup).failing_sellers()):
            return Fault(
                tuple(sellers),
                f"The warm-up of {scenario.time_in_words(scenario.warmup)} is too short for the "
                f"stock of {listed(sellers)} to build up: set warmup = {value}.",
            )
    return None


def _below_peaks(run: CalmRun, name: str) -> Fault:
    """A stage that drops what it cannot fill keeps no record of how much it lacked."""
    stage, lack = run.scenario.stages()[name], -run.lowest[run.position[name]]
    is_known = lack > 0 and not (isinstance(stage, FirmSpec) and stage.waits() is not None)
    return Fault(
        (name,),
        f"{name} has a level that does not cover the peaks of its demand or the gaps between its "
        f"deliveries: give it {f'{figure(lack)} units' if is_known else 'some'} more stock.",
    )
