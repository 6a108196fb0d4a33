"""Makes a scenario of a chain of Willems (2008), by stated rules for what its file lacks."""

import json
import math
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import tomli_w
from scipy.special import gammaincinv

from ....core import limits
from ....core.errors import InputError
from ...base.catalog import SCENARIO_FILE
from ...inputs.spreadsheets import csv_bytes
from .willems import WillemsChain, WillemsStage, read_chain

_QUANTILE = 0.99
_YEARLY_HOLDING = 0.25
_DAYS = 365
_STOCKOUT_RATIO = round(_QUANTILE / (1 - _QUANTILE))
_SLOW_SDS = 3
# How far the mean of a stage's listed times may be from its stageTime, since both are rounded.
_TIME_SLACK = 0.01
_MARKETS_AT_ONCE = 1000
_COLUMNS = [
    "name",
    "demand_mean",
    "demand_sd",
    "base_stock",
    "holding_cost",
    "stockout_cost",
    "processing_time",
    "processing_time.sd",
    "processing_time.values",
    "processing_time.probs",
]

_ASSUMPTIONS = f"""\
A company's supply chain from S. P. Willems (2008), "Real-World Multiechelon Supply Chains Used
for Inventory Optimization", Manufacturing & Service Operations Management 10(1). Cite that paper.

The source gives stages, links, times, added costs and demand. The rest is assumed:
- A period is a day. A stage needs one unit from each supplier, and has no limit on capacity.
- Demand is gamma, which keeps each mean however large the spread. Unmet demand waits.
- A stage's time follows the distribution listed for it, or a gamma if only a spread is given.
- base_stock is the {_QUANTILE:.0%} quantile of a gamma with the mean and variance of the demand
  that the stage meets during its own time. That time is at least a day where demand comes in.
- holding_cost is {_YEARLY_HOLDING:.0%} a year of a unit's value: the stage's added cost plus the
  value of its inputs. A unit that costs nothing has the value of the cheapest that does not.
- stockout_cost, where demand comes in, is {_STOCKOUT_RATIO} times holding_cost: the ratio at which
  that quantile is the best stock. The source's service levels and service times are not used.
- warmup is longer than the longest path, with every stage at its slowest listed time or
  {_SLOW_SDS} standard deviations above its mean.
- Nothing fails. Try `supplyshock stress`, or add fail_prob and repair_prob to nodes.csv.
"""


def converted(file: Path) -> dict[str, bytes]:
    """The scenario file and the two tables for a chain, by file name."""
    chain = read_chain(file)
    order = list(nx.topological_sort(chain.graph))
    values, demands = _unit_values(chain, order), _demands(chain, order)
    warmup = math.ceil(_longest_path(chain, order)) + 1
    sizes = (size for name in order for size in (values[name], *demands[name]))
    if warmup > limits.PERIODS or not all(size <= limits.MAGNITUDE for size in sizes):
        raise InputError.at(file, "has costs, times or demands too large to run. Check its units.")
    nodes = [
        _row(name, stage, values[name], *demands[name]) for name, stage in chain.stages.items()
    ]
    table = pd.DataFrame(nodes, columns=pd.Index(_COLUMNS), dtype=object)
    links = pd.DataFrame(list(chain.graph.edges), columns=pd.Index(["supplier", "customer"]))
    return {
        SCENARIO_FILE: _scenario(chain, warmup).encode(),
        "nodes.csv": csv_bytes(table.dropna(axis="columns", how="all")),
        "links.csv": csv_bytes(links),
    }


def _scenario(chain: WillemsChain, warmup: int) -> str:
    notes = _ASSUMPTIONS.splitlines()
    for name, stage in chain.stages.items():
        if stage.times and not _listed_times(stage):
            notes.append(
                f"- The times listed for {json.dumps(name)} disagree with its mean of "
                f"{stage.time:g}, which is kept."
            )
    keys = {
        "world": "network",
        "title": f"Chain {chain.name} of Willems (2008)",
        "periods": _DAYS,
        "warmup": warmup,
        "nodes": "nodes.csv",
        "links": "links.csv",
    }
    return "".join(f"# {note}".rstrip() + "\n" for note in notes) + tomli_w.dumps(keys)


def _row(name: str, stage: WillemsStage, value: float, mean: float, sd: float) -> dict[str, Any]:
    holding_cost = _rounded(value * _YEARLY_HOLDING / _DAYS)
    row = {"name": name, "base_stock": _base_stock(stage, mean, sd), "holding_cost": holding_cost}
    if stage.demand is not None:
        row["demand_mean"], row["demand_sd"] = stage.demand, stage.demand_sd
        row["stockout_cost"] = _rounded(_STOCKOUT_RATIO * holding_cost)
    if times := _listed_times(stage):
        row["processing_time.values"] = json.dumps([time for time, _ in times])
        row["processing_time.probs"] = json.dumps([round(prob, 12) for _, prob in times])
    else:
        row["processing_time"], row["processing_time.sd"] = stage.time, stage.time_sd or None
    return row


def _listed_times(stage: WillemsStage) -> list[tuple[float, float]]:
    """The times that are listed for a stage, if they agree with its mean."""
    total = math.fsum(prob for _, prob in stage.times)
    times = [(time, prob / total) for time, prob in stage.times if prob]
    mean = math.fsum(time * prob for time, prob in times)
    return times if math.isclose(mean, stage.time, rel_tol=_TIME_SLACK) else []


def _base_stock(stage: WillemsStage, mean: float, sd: float) -> float:
    time = stage.time if stage.demand is None else max(1, stage.time)
    expected, variance = time * mean, time * sd**2 + (stage.time_sd * mean) ** 2
    if min(expected, variance) < 1 / limits.MAGNITUDE:
        level = expected
    else:
        level = float(gammaincinv(expected**2 / variance, _QUANTILE)) * variance / expected
    return math.ceil(round(level, 6))


def _unit_values(chain: WillemsChain, order: list[str]) -> dict[str, float]:
    values: dict[str, float] = {}
    for name in order:
        inputs = sum(values[supplier] for supplier in chain.graph.predecessors(name))
        values[name] = float(chain.stages[name].added_cost) + inputs
    cheapest = min(filter(None, values.values()), default=1.0)
    return {name: value or cheapest for name, value in values.items()}


def _demands(chain: WillemsChain, order: list[str]) -> dict[str, tuple[float, float]]:
    """The mean and SD of a day's demand at each stage.

    A unit of outside demand reaches a stage once along every path, so the variances of a
    stage's customers cannot simply be added.
    """
    at = {name: index for index, name in enumerate(order)}
    markets = [name for name in order if chain.stages[name].demand]
    means, variances = np.zeros(len(order)), np.zeros(len(order))
    for first in range(0, len(markets), _MARKETS_AT_ONCE):
        names = markets[first : first + _MARKETS_AT_ONCE]
        paths = np.zeros((len(order), len(names)))
        paths[[at[name] for name in names], range(len(names))] = 1
        with np.errstate(over="ignore", invalid="ignore"):
            for name in reversed(order):
                for customer in chain.graph.successors(name):
                    paths[at[name]] += paths[at[customer]]
            means += paths @ [chain.stages[name].demand or 0 for name in names]
            variances += paths**2 @ [float(chain.stages[name].demand_sd) ** 2 for name in names]
    return {name: (float(means[at[name]]), math.sqrt(variances[at[name]])) for name in order}


def _longest_path(chain: WillemsChain, order: list[str]) -> float:
    finish: dict[str, float] = {}
    for name in order:
        stage = chain.stages[name]
        listed = [time for time, _ in _listed_times(stage)]
        slowest = max(listed, default=stage.time + _SLOW_SDS * stage.time_sd)
        start = max((finish[each] for each in chain.graph.predecessors(name)), default=0)
        finish[name] = start + max(slowest, stage.time)
    return max(finish.values())


def _rounded(cost: float) -> float:
    return float(f"{cost:.4g}")
