"""The tables of a sample path, from the fast engine. They lack only what needs Mesa's agents."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.kernels import kernel
from ...core.records import blank, restore
from ...core.streams import run_key
from ..base.scenario import SYSTEM
from . import roles
from .build import build_network
from .details import HOLD_UPS, hold_up, is_slowed, is_struck, share_on_time
from .names import STAGE_GROUPS
from .play import naming_backlogs, play, played_by
from .records import NONE, AttackerState
from .scenario import NetworkScenario
from .state import Network, System

Arrays = Mapping[str, np.ndarray]  # each by period and row

_ALWAYS = ("closed", "short", "on_hand", "backlog", "demand", "demand_satisfied")


class _StageSeen:
    closed: bool
    moved: bool
    short: bool
    struck: bool
    slowed: bool
    on_hand: float
    input_stock: float
    backlog: float
    demand: float
    demand_satisfied: float
    theta: float
    purchases: float
    market_share: float
    revenue: float
    payoff: float


class _LinkSeen:
    shipped: float
    hold_up: int
    units: float  # of that
    rerouted: float


class _Seen(NamedTuple):
    """A row for each period and record."""

    stages: Any
    links: Any
    attackers: Any
    system: Any


@kernel
def _record(net: Network, first: int, last: int, run: int, seen: _Seen) -> int:
    """Like `play`, and notes what each period from 1 on ends with."""
    for period in range(first, last + 1):
        if play(net, run, period, period) == period:
            return period
        if period < 1:
            continue
        for at, stage in enumerate(net.stages):
            to = seen.stages[(period - 1) * len(net.stages) + at]
            to.closed, to.moved, to.short = stage.closed, stage.moved, stage.short
            to.struck, to.slowed = is_struck(stage, period), is_slowed(stage)
            to.on_hand, to.input_stock, to.backlog = stage.on_hand, stage.input_stock, stage.backlog
            to.demand, to.demand_satisfied = stage.demand, share_on_time(stage)
            to.theta, to.purchases = stage.theta, stage.purchases
            to.market_share, to.revenue, to.payoff = stage.market_share, stage.revenue, stage.payoff
        for at, link in enumerate(net.links):
            lane = seen.links[(period - 1) * len(net.links) + at]
            lane.shipped = link.shipped
            lane.hold_up, lane.units = hold_up(link)
        for source in net.sources:
            seen.links[(period - 1) * len(net.links) + source.link].rerouted = source.moved
        count = len(net.attackers)
        restore(seen.attackers[(period - 1) * count : period * count], net.attackers)
        restore(seen.system[period - 1 : period], net.system)
    return last + 1


def record(
    scenario: NetworkScenario, seed: int, replication: int, periods: int
) -> dict[str, pd.DataFrame]:
    """The first periods of one replication."""
    net, position, _ = build_network(scenario)
    kinds = (_StageSeen, _LinkSeen, AttackerState, System)
    counts = [len(getattr(net, table)) for table in _Seen._fields]
    seen = _Seen(*(blank(kind, periods * n) for kind, n in zip(kinds, counts, strict=True)))
    with naming_backlogs(scenario):
        played_by(_record, net, net.first_period, periods, run_key(seed, replication), seen)
    seen = _Seen(*(rows.reshape(periods, n) for rows, n in zip(seen, counts, strict=True)))
    names, totals = list(position), ["cost", "demand_satisfied", "backlog"]
    totals += ["revenue"] if roles.priced(scenario) else []
    tables = {SYSTEM: _tidy([SYSTEM], {name: seen.system[name] for name in totals})}
    if scenario.attackers:
        payoffs = {"payoff": seen.attackers["payoff"]}
        tables["attackers"] = _tidy(list(scenario.agents("attackers")), payoffs)
    variables = _variables(scenario, names, seen.stages)
    for group in STAGE_GROUPS:
        if members := list(scenario.agents(group)):
            rows = [position[name] for name in members]
            own = {name: values[:, rows] for name, values in variables[group].items()}
            tables[group] = _tidy(members, own)
    return tables | _movements(net, names, seen)


def _variables(scenario: NetworkScenario, names: list[str], fields: Any) -> dict[str, Arrays]:
    """What the agents of each group would record. One that is never above 0 may be left out."""

    def read(*variables: str) -> dict[str, np.ndarray]:
        return {name: fields[name] for name in variables}

    optional = {
        "theta": np.where(np.isin(names, roles.learners(scenario)), fields["theta"], np.nan),
        "input_stock": fields["input_stock"],
    }
    selling = read("purchases", "revenue")
    if roles.rivals(scenario):
        selling["market_share"] = fields["market_share"]

    def used(variables: Arrays) -> dict[str, np.ndarray]:
        return {name: values for name, values in variables.items() if (values > 0).any()}

    stage = read(*_ALWAYS) | used(read("moved", "slowed", "struck") | optional)
    return {
        "suppliers": stage,
        "firms": stage | used(selling),
        "defenders": stage | {"payoff": fields["payoff"]},
    }


def _tidy(names: Sequence[str], variables: Arrays) -> pd.DataFrame:
    periods = len(next(iter(variables.values())))
    keys = {
        "period": np.repeat(np.arange(1, periods + 1), len(names)),
        "agent": _named(np.tile(np.arange(len(names)), periods), names),
    }
    return pd.DataFrame(keys | {name: each.ravel() for name, each in variables.items()}, copy=False)


def _movements(net: Any, names: list[str], seen: _Seen) -> dict[str, pd.DataFrame]:
    """The tables `flows` and `lanes`."""
    links, is_inside = seen.links, net.links["item"] != NONE
    suppliers, buyers = net.links["supplier"], net.items["stage"][net.links["item"]]
    bought, everyone = seen.stages["purchases"], np.arange(len(names))

    def table(column: str, kinds: Mapping[str, tuple[Any, Any, Any, Any]]) -> pd.DataFrame:
        """Each kind has where it applies and its units, by period, and its sources and targets."""
        parts = []
        for code, (applies, units, sources, targets) in enumerate(kinds.values()):
            at, row = np.nonzero(applies)
            parts.append(
                (at + 1, sources[row], targets[row], np.full(len(at), code), units[at, row])
            )
        period, source, target, kind, units = map(np.concatenate, zip(*parts, strict=True))
        ends = {"source": _named(source, names), "target": _named(target, names)}
        rest = {column: _named(kind, list(kinds)), "units": units}
        return pd.DataFrame({"period": period, **ends, **rest}, copy=False)

    flows = {
        "link": ((links["shipped"] > 0) & is_inside, links["shipped"], suppliers, buyers),
        "spot": (bought > 0, bought, np.full_like(everyone, NONE), everyone),
    }
    states = {name: (links["hold_up"] == at, links["units"]) for at, name in enumerate(HOLD_UPS)}
    states["rerouted"] = links["rerouted"] > 0, links["rerouted"]
    lanes = {name: (*each, suppliers, buyers) for name, each in states.items()}
    return {"flows": table("via", flows), "lanes": table("state", lanes)}


def _named(codes: np.ndarray, names: Sequence[str]) -> pd.Categorical:
    return pd.Categorical.from_codes(codes, pd.Index(names), validate=False)
