"""The tables of a sample path, from the fast engine. They lack only what needs Mesa's agents."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...core.arithmetic import EPSILON
from ...core.streams import run_key
from ..base.scenario import SYSTEM
from . import roles
from .build import build_network
from .names import STAGE_GROUPS
from .play import naming_backlogs, played
from .records import NONE
from .scenario import NetworkScenario

Arrays = Mapping[str, np.ndarray]  # each by period and row

# The fields that are copied after each period, by table.
_WATCHED = {
    "stages": (
        *("closed", "moved", "short", "struck_until", "capacity_lost", "on_hand", "input_stock"),
        *("backlog", "demand", "deferred", "on_time", "theta", "purchases", "market_share"),
        *("revenue", "payoff"),
    ),
    "links": ("shipped", "limit", "delay"),
    "sources": ("moved",),
    "attackers": ("payoff",),
    "system": ("cost", "demand_satisfied", "backlog", "revenue"),
}


def record(
    scenario: NetworkScenario, seed: int, replication: int, periods: int
) -> dict[str, pd.DataFrame]:
    """The first periods of one replication."""
    net, position, _ = build_network(scenario)
    run, names = run_key(seed, replication), list(position)
    seen = {
        table: {
            field: np.empty((periods, len(rows := getattr(net, table))), rows.dtype[field])
            for field in fields
        }
        for table, fields in _WATCHED.items()
    }
    # Finding more room replaces only the batches, so these stay views of the run.
    copies = [(getattr(net, t)[field], to) for t in seen for field, to in seen[t].items()]
    with naming_backlogs(scenario):
        net = played(net, run, range(net.first_period, 1))
        for at in range(periods):
            net = played(net, run, range(at + 1, at + 2))
            for column, to in copies:
                to[at] = column
    if not roles.priced(scenario):
        del seen["system"]["revenue"]
    tables = {SYSTEM: _tidy([SYSTEM], seen["system"])}
    if scenario.attackers:
        tables["attackers"] = _tidy(list(scenario.agents("attackers")), seen["attackers"])
    variables = _variables(scenario, names, seen["stages"])
    for group in STAGE_GROUPS:
        if members := list(scenario.agents(group)):
            rows = [position[name] for name in members]
            own = {name: values[:, rows] for name, values in variables[group].items()}
            tables[group] = _tidy(members, own)
    return tables | _movements(net, names, seen)


def _variables(scenario: NetworkScenario, names: list[str], fields: Arrays) -> dict[str, Arrays]:
    """What the agents of each group would record. One that is never above 0 may be left out."""
    due = fields["demand"] - fields["deferred"]
    periods = np.arange(1, len(due) + 1)[:, None]
    always = {name: fields[name] for name in ("closed", "short", "on_hand", "backlog", "demand")}
    always["demand_satisfied"] = fields["on_time"] / np.where(due > EPSILON, due, np.nan)
    optional = {
        "moved": fields["moved"],
        "slowed": (fields["capacity_lost"] > 0) & ~fields["closed"],
        "struck": periods <= fields["struck_until"],
        "theta": np.where(np.isin(names, roles.learners(scenario)), fields["theta"], np.nan),
        "input_stock": fields["input_stock"],
    }
    selling = {name: fields[name] for name in ("purchases", "revenue")}
    if roles.rivals(scenario):
        selling["market_share"] = fields["market_share"]

    def used(variables: Arrays) -> dict[str, np.ndarray]:
        return {name: values for name, values in variables.items() if (values > 0).any()}

    stage = always | used(optional)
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


def _movements(net: Any, names: list[str], seen: Mapping[str, Arrays]) -> dict[str, pd.DataFrame]:
    """The tables `flows` and `lanes`."""
    links, is_inside = seen["links"], net.links["item"] != NONE
    suppliers, buyers = net.links["supplier"], net.items["stage"][net.links["item"]]
    rerouted = np.zeros_like(links["shipped"])
    rerouted[:, net.sources["link"]] = seen["sources"]["moved"]
    bought, is_cut = seen["stages"]["purchases"], links["limit"] < np.inf
    everyone = np.arange(len(names))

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
    states = {
        "shut": (links["limit"] == 0, links["limit"]),
        "slowed": (is_cut & (links["limit"] > 0), links["limit"]),
        "delayed": (~is_cut & (links["delay"] > 0), links["delay"]),
        "rerouted": (rerouted > 0, rerouted),
    }
    lanes = {name: (*each, suppliers, buyers) for name, each in states.items()}
    return {"flows": table("via", flows), "lanes": table("state", lanes)}


def _named(codes: np.ndarray, names: Sequence[str]) -> pd.Categorical:
    return pd.Categorical.from_codes(codes, pd.Index(names), validate=False)
