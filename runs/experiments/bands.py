"""The spread of recorded variables over replications, period by period."""

import numpy as np
import pandas as pd

from ...core.records import Floats
from ...worlds import Scenario
from ...worlds.base.engines import make_engine
from ...worlds.base.interface import Column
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


def spread(result: Replications, path: SamplePath) -> pd.DataFrame:
    """The mean and quantiles of the world's series, for each period of a sample path.

    They come from the result's first `replications`, and favour the agents that fare worst.
    """
    scenario, kind = result.scenario, result.options["engine"]
    series, kept = scenario.rules.series(scenario), _worst_series(result)
    ratios, wholes = _denominators(scenario, series, kept)
    periods = min(path.periods, _MOST_PERIODS)
    steps = (periods + scenario.warmup) * (len(path.graph) + path.graph.number_of_edges())
    affordable = min(_MOST_STEPS[kind] // steps, _MOST_VALUES // (periods * len(kept) or 1))
    count = min(result.count, max(_LEAST_REPLICATIONS, affordable), _MOST_REPLICATIONS)
    engine = make_engine(scenario, kind)
    chunk, read = max(1, _MOST_VALUES // (periods * len(series) or 1)), kept + wholes
    traces = np.concatenate(
        [
            engine.trace(result.seed, range(count)[first : first + chunk], periods)[..., read]
            for first in range(0, count, chunk)
        ]
    )
    labels = {
        "period": np.repeat(np.arange(1, periods + 1), len(kept)),
        "agent": [series[at].agent for at in kept] * periods,
        "variable": [series[at].metric for at in kept] * periods,
    }
    values, weights = traces[..., : len(kept)], np.ones((count, periods, len(kept)))
    weights[..., ratios] = traces[..., len(kept) :]
    return pd.DataFrame(labels | _statistics(values.reshape(count, -1), weights.reshape(count, -1)))


def _denominators(
    scenario: Scenario, series: list[Column], kept: list[int]
) -> tuple[list[int], list[int]]:
    """Which of the kept series are ratios, and where in `series` their denominators are."""
    names = scenario.rules.denominators
    ratios = {at: series[place] for at, place in enumerate(kept) if series[place].metric in names}
    return list(ratios), [series.index(Column(a, names[ratio])) for a, ratio in ratios.values()]


def _worst_series(result: Replications) -> list[int]:
    leading = headlines(result.scenario, result.summary).values()
    ranked = dict.fromkeys([SYSTEM, *(agent for rows in leading for agent in rows["agent"])])
    rank = {agent: at for at, agent in enumerate(ranked)}
    series = result.scenario.rules.series(result.scenario)
    hidden = result.scenario.rules.denominators.values()
    shown = (at for at, each in enumerate(series) if each.metric not in hidden)
    order = sorted(shown, key=lambda at: rank.get(series[at].agent, len(rank)))
    return order[:_MOST_SERIES]


def _statistics(values: Floats, weights: Floats) -> dict[str, np.ndarray]:
    """Of each column's defined values. numpy's nanquantile takes one column at a time."""
    values = np.where(np.isfinite(values), values, np.nan)
    order = np.argsort(values, axis=0)
    ordered = np.take_along_axis(values, order, axis=0)
    weights = np.where(np.isnan(ordered), 0.0, np.take_along_axis(weights, order, axis=0))
    defined, columns = np.isfinite(ordered).sum(axis=0), np.arange(values.shape[1])
    return {
        "replications": defined,
        "mean": np.nansum(ordered * weights, axis=0)
        / np.where(defined, weights.sum(axis=0), np.nan),
        **{
            name: ordered[np.maximum(np.ceil(share * defined).astype(int) - 1, 0), columns]
            for name, share in QUANTILES.items()
        },
    }
