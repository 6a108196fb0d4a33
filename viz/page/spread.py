"""The spread over replications as data: bands over time, and histograms of outcomes."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.formatting import Quantity, amount, capitalized
from ...runs import Replications, Run
from ...runs.experiments.bands import QUANTILES
from ...runs.findings import TAIL, bad_tail, headlines, outcomes
from ...runs.metrics import row_of
from ...worlds import Scenario
from ...worlds.base.interface import Column
from ...worlds.base.scenario import SYSTEM
from .packing import Pack

_BINS = 30
_MOST_AGENTS = 40


class Histogram(NamedTuple):
    """The outcomes of one metric. `bad` is the part of each of `shares` that is in the bad tail."""

    edges: list[float]
    shares: list[float]
    bad: list[float]
    mean: float
    tail: str  # in words, if there is one


def spread_data(run: Run, periods: int) -> dict[str, Any]:
    """Bands up to some period, and histograms, for the script `spread.js`."""
    world, pack = run.scenario.rules, Pack()
    histograms = []
    for metric, rows in headlines(run.scenario, run.result.summary).items():
        for agent in rows["agent"][:_MOST_AGENTS]:
            if varies(outcomes(run.result, agent, metric)):
                histogram = histogram_of(run.result, agent, metric)
                histograms.append(_about(run.scenario, agent, metric) | histogram._asdict())
    return {
        "replications": world.replications,
        "periods": int(run.bands["period"].to_numpy().max(initial=1)),
        "bands": [
            _about(run.scenario, *series)
            | {name: pack.add(band[name]) for name in ["mean", *QUANTILES]}
            for series, band in bands_of(run, periods).items()
            if not np.allclose(band[["p05", "p95"]], band[["mean"]], equal_nan=True)
        ],
        "histograms": histograms,
        "means": _means(run.result),
        "pack": pack.text(),
    }


def bands_of(run: Run, periods: int) -> dict[tuple[str, str], pd.DataFrame]:
    """The bands up to some period, by agent and variable."""
    rows = run.bands.loc[run.bands["period"] <= periods]
    return dict(list(rows.groupby(["agent", "variable"], sort=False)))


def _about(scenario: Scenario, agent: str, variable: str) -> dict[str, Any]:
    quantity = scenario.quantity(variable).tabled
    title = titled(quantity, agent)
    return {"agent": agent, "variable": variable, "title": title, "quantity": quantity._asdict()}


def _means(result: Replications) -> list[tuple[str, list[tuple[str, str]]]]:
    """For each agent, its metrics' labels and means in words."""
    means = {}
    for row in result.summary.dropna(subset="mean").to_dict("records"):
        quantity = result.scenario.quantity(row["metric"]).tabled
        text = amount(row["mean"], quantity, row["se"])
        means.setdefault(row["agent"], []).append((quantity.label, text))
    return list(means.items())


def titled(quantity: Quantity, agent: str) -> str:
    """The title of a chart of one agent's quantity."""
    return capitalized(quantity.label) + ("" if agent == SYSTEM else f": {agent}")


def varies(values: np.ndarray) -> bool:
    """Whether some outcomes differ by more than rounding."""
    return len(values) > 1 and not np.isclose(values.min(), values.max(), rtol=1e-5)


def histogram_of(result: Replications, agent: str, metric: str) -> Histogram:
    """The outcomes of one metric in bins."""
    values, quantity = outcomes(result, agent, metric), result.scenario.quantity(metric)
    # A ratio's mean is not that of its values.
    mean = row_of(result.summary, Column(agent, metric))["mean"]
    low, high = values.min(), values.max()
    if not varies(values):
        margin = 0.05 * (abs(low) or 1)
        least, most = (min(0, low), max(1, high)) if quantity.is_bounded else (-np.inf, np.inf)
        edges = np.linspace(max(low - margin, least), min(low + margin, most), _BINS)
    else:
        edges = np.linspace(low, high, min(_BINS, 4 + len(values) // 6) + 1)
    edge, tail, bad = bad_tail(values, quantity), "", values[:0]
    if edge is not None:
        low_is_bad = quantity.better == "higher"
        bad = values[values <= edge if low_is_bad else values >= edge]
        tail = f"worst {TAIL:.0%}: {amount(edge, quantity)} or {'less' if low_is_bad else 'more'}"
    shares, bad = ((np.histogram(each, edges)[0] / len(values)).tolist() for each in (values, bad))
    return Histogram(edges.tolist(), shares, bad, float(mean), tail)
