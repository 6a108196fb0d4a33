"""The spread of recorded variables over replications, period by period."""

import numpy as np
import pandas as pd

from ...core.records import Floats
from ...worlds.base.engines import make_engine
from ...worlds.base.model import AgentClasses
from ...worlds.base.scenario import SYSTEM
from ..findings import headlines
from .replicate import Replications
from .sample_path import SamplePath

QUANTILES = {"p05": 0.05, "p25": 0.25, "p50": 0.5, "p75": 0.75, "p95": 0.95}

# Bands illustrate a run, so they must cost a small part of it.
_MOST_PERIODS, _MOST_SERIES = 1_000, 48
_LEAST_REPLICATIONS, _MOST_REPLICATIONS = 20, 1_000
_MOST_VALUES = 2_000_000
_MOST_STEPS = {"fast": 5_000_000, "mesa": 50_000}  # each of one agent or link, for one period


def spread(
    result: Replications, path: SamplePath, agents: AgentClasses | None = None
) -> pd.DataFrame:
    """The mean and quantiles of the world's series, for each period of a sample path.

    They come from the result's first `replications`, and favour the agents that fare worst.
    """
    scenario, kind = result.scenario, result.options["engine"]
    series, kept = scenario.rules.series(scenario), _worst_series(result)
    periods = min(path.periods, _MOST_PERIODS)
    steps = (periods + scenario.warmup) * (len(path.graph) + path.graph.number_of_edges())
    affordable = min(_MOST_STEPS[kind] // steps, _MOST_VALUES // (periods * len(kept) or 1))
    count = min(result.count, max(_LEAST_REPLICATIONS, affordable), _MOST_REPLICATIONS)
    engine = make_engine(scenario, kind, agents)
    chunk = max(1, _MOST_VALUES // (periods * len(series) or 1))
    traces = np.concatenate(
        [
            engine.trace(result.seed, range(count)[first : first + chunk], periods)[:, :, kept]
            for first in range(0, count, chunk)
        ]
    )
    labels = {
        "period": np.repeat(np.arange(1, periods + 1), len(kept)),
        "agent": [series[at].agent for at in kept] * periods,
        "variable": [series[at].metric for at in kept] * periods,
    }
    return pd.DataFrame(labels | _statistics(traces.reshape(count, -1)))


def _worst_series(result: Replications) -> list[int]:
    leading = headlines(result.scenario, result.summary).values()
    ranked = dict.fromkeys([SYSTEM, *(agent for rows in leading for agent in rows["agent"])])
    rank = {agent: at for at, agent in enumerate(ranked)}
    series = result.scenario.rules.series(result.scenario)
    order = sorted(range(len(series)), key=lambda at: rank.get(series[at].agent, len(rank)))
    return order[:_MOST_SERIES]


def _statistics(values: Floats) -> dict[str, np.ndarray]:
    """Of each column's defined values. numpy's nanquantile takes one column at a time."""
    ordered = np.sort(np.where(np.isfinite(values), values, np.nan), axis=0)
    defined = np.isfinite(ordered).sum(axis=0)
    columns = np.arange(values.shape[1])
    return {
        "replications": defined,
        "mean": np.nansum(ordered, axis=0) / np.where(defined, defined, np.nan),
        **{
            name: ordered[np.maximum(np.ceil(share * defined).astype(int) - 1, 0), columns]
            for name, share in QUANTILES.items()
        },
    }
