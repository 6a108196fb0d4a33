"""What a network reports of a replication and of a period.

Metrics are read from the totals in the records, for many replications at once.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...core.arithmetic import EPSILON
from ...core.compiling import on_demand
from ...core.records import Floats
from ..base.interface import Column
from ..base.scenario import SYSTEM
from . import roles
from .scenario import NetworkScenario
from .state import Network

# A formula's arguments are the records, as an array of replication by agent, and the periods.
Formula = Callable[[Any, int], Floats]


def _mean(total: str) -> Formula:
    return lambda records, periods: records[total] / periods


def _count(total: str) -> Formula:
    return lambda records, _: records[total]


class Ratio(NamedTuple):
    """One total over another. Replications are pooled by adding up each of the two."""

    part: Formula
    whole: Formula

    def __call__(self, records: Any, periods: int) -> Floats:
        whole = self.whole(records, periods)
        return self.part(records, periods) / np.where(whole > EPSILON, whole, np.nan)


def _share(part: str, whole: str) -> Ratio:
    return Ratio(_count(part), _count(whole))


def _spread(of: str) -> Formula:
    """The sum of squares about the mean."""
    return lambda records, periods: records[f"{of}_squares"] - records[f"{of}_sum"] ** 2 / periods


_SYSTEM: Mapping[str, Formula] = {
    "cost": _count("mean_cost"),
    "holding_cost": _mean("total_holding_cost"),
    "stockout_cost": _mean("total_stockout_cost"),
    "order_cost": _mean("total_order_cost"),
    "response_cost": _mean("total_response_cost"),
    "demand": _mean("total_demand"),
    "cost_sd": lambda system, periods: np.sqrt(system["cost_squares"] / (periods - 1 or np.nan)),
    "demand_satisfied": _share("total_on_time", "total_due"),
}
_STAGE: Mapping[str, Formula] = {
    "on_hand": _mean("total_on_hand"),
    "backlog": _mean("total_backlog"),
    "demand_satisfied": _share("total_on_time", "total_demand"),
    "stockout_share": _mean("periods_short"),
    "cost": _mean("total_cost"),
}
_CONTEST: Mapping[str, Formula] = {
    "payoff": _mean("total_payoff"),
    "contest_share": _mean("total_share"),
}
_RIVAL: Mapping[str, Formula] = {
    "market_share": _share("total_sold", "total_market"),
    "demand_lost": _share("total_handed", "total_outside"),
}
_PRICED: Mapping[str, Formula] = {
    "revenue": _mean("total_revenue"),
    "lost_revenue": _mean("total_lost_revenue"),
}
_FORECASTER: Mapping[str, Formula] = {"bullwhip": Ratio(_spread("order"), _spread("demand"))}
_LEARNER: Mapping[str, Formula] = {"theta": _share("total_theta", "periods_closed")}

# The metrics whose formula is a `Ratio`.
RATIOS = frozenset({"demand_satisfied", "market_share", "demand_lost", "theta", "bullwhip"})
# The same for series, each with the series that is its denominator.
DENOMINATORS = {"demand_satisfied": "due", "market_share": "all_sold"}


def _applications(scenario: NetworkScenario) -> Iterator[tuple[list[str], Mapping[str, Formula]]]:
    """Each set of metrics, with the agents that it applies to. They are all of one array."""
    stages, attackers = scenario.stages(), scenario.agents("attackers")
    yield [SYSTEM], _SYSTEM
    yield [SYSTEM] if roles.priced(scenario) else [], _PRICED
    yield list(stages), _STAGE
    yield roles.priced(scenario), _PRICED
    yield roles.input_holders(scenario), {"input_stock": _mean("total_input_stock")}
    yield roles.forecasters(scenario), _FORECASTER
    yield roles.learners(scenario), _LEARNER
    yield [name for name in stages if stages[name].relocation], {"moves": _count("moves")}
    yield roles.spot_buyers(scenario), {"purchases": _mean("total_purchases")}
    yield roles.rivals(scenario), _RIVAL
    yield list(scenario.agents("defenders")), _CONTEST
    yield [name for name in attackers if attackers[name].opponent], _CONTEST
    yield [name for name in attackers if attackers[name].strike], {"strikes": _count("strikes")}


def metrics(scenario: NetworkScenario) -> list[Column]:
    """The columns of a replication: the system's, and then each agent's."""
    by_agent: dict[str, list[str]] = {name: [] for name in [SYSTEM, *scenario.agents()]}
    for names, formulas in _applications(scenario):
        for name in names:
            by_agent[name] += formulas
    return [Column(name, metric) for name, own in by_agent.items() for metric in own]


class MetricReader:
    """Reads a scenario's metrics off the records that its replications end with."""

    def __init__(self, scenario: NetworkScenario, stage_names: Sequence[str]) -> None:
        arrays = ([SYSTEM], stage_names, scenario.agents("attackers"))
        home = {name: (at, row) for at, each in enumerate(arrays) for row, name in enumerate(each)}
        column = {each: at for at, each in enumerate(metrics(scenario))}
        ratios = [each for each in column if each.metric in RATIOS]
        denominator = {each: at for at, each in enumerate(ratios, len(column))}
        self.width = len(column) + len(ratios)
        self._readings = []
        for names, formulas in _applications(scenario):
            rows = np.array([home[name][1] for name in names])
            for metric, formula in formulas.items() if names else ():
                array, own = home[names[0]][0], [Column(name, metric) for name in names]
                self._readings.append((formula, array, rows, np.array([column[c] for c in own])))
                if isinstance(formula, Ratio):
                    places = np.array([denominator[each] for each in own])
                    self._readings.append((formula.whole, array, rows, places))

    def read(self, endings: Sequence[Any], periods: int) -> Floats:
        """The metrics, and then the denominators of the ratios among them, for each replication.

        `endings` are the system, stage and attacker records, each by replication and agent.
        """
        values = np.empty((len(endings[0]), self.width))
        for formula, array, rows, columns in self._readings:
            values[:, columns] = formula(endings[array], periods)[:, rows]
        return values


def series(scenario: NetworkScenario) -> list[Column]:
    """The columns that `observe` fills."""
    return [
        *Column.grid([SYSTEM], ("cost", "demand_satisfied", "backlog", "due")),
        *Column.grid([SYSTEM], ("revenue",) if roles.priced(scenario) else ()),
        *Column.grid(roles.rivals(scenario), ("market_share", "all_sold")),
        *Column.grid(scenario.agents("defenders"), ("payoff",)),
    ]


@on_demand
def observe(net: Network, row: Floats) -> None:
    system, at = net.system[0], 4
    row[0], row[1] = system.cost, system.demand_satisfied
    row[2], row[3] = system.backlog, system.due
    if len(net.roles.priced):
        row[at], at = system.revenue, at + 1
    for index in net.roles.rivals:
        row[at], row[at + 1] = net.stages[index].market_share, net.stages[index].all_sold
        at += 2
    for index in net.roles.defenders:
        row[at], at = net.stages[index].payoff, at + 1
