"""The spread over replications: bands over time, and the distribution of outcomes."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ...core.errors import suggestion
from ...core.formatting import Quantity, amount, capitalized
from ...runs import Replications, Run
from ...runs.experiments.bands import QUANTILES
from ...runs.findings import TAIL, bad_tail, headlines, outcomes
from ...worlds import InputError, Scenario
from ...worlds.base.scenario import SYSTEM
from ..drawing.style import BLUE, INK, RED, drawing, heading, numbered
from ..page.packing import Pack

_BINS = 30
_MOST_AGENTS = 40


class Histogram(NamedTuple):
    """The outcomes of one metric. `bad` is the part of each of `shares` that is in the bad tail."""

    edges: list[float]
    shares: list[float]
    bad: list[float]
    mean: float
    tail: str  # in words, if there is one


def plot_distribution(
    result: Replications | Run,
    agent: str | None = None,
    metric: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a histogram of one metric over the replications, and mark its worst 5%.

    Parameters
    ----------
    result
        What `replicate` or `run` gave, with its replications kept.
    agent, metric
        Which to draw. By default, the main metric of the agent that is worst off.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    result = result.result if isinstance(result, Run) else result
    if result.values is None:
        raise InputError.at("replications", "were not kept. Pass keep=True, or run fewer.")
    rows = [
        *headlines(result.scenario, result.summary).values(),
        result.summary.dropna(subset="mean"),
    ]
    offered = [pair for table in rows for pair in zip(table["agent"], table["metric"], strict=True)]
    agent, metric = _chosen(offered, agent, metric, "metric")
    world = result.scenario.rules
    quantity = result.scenario.quantity(metric)
    edges, shares, bad, mean, tail = _histogram(result, agent, metric)
    with drawing(ax) as ax:
        for heights, colour in ((shares, BLUE), (bad, RED)):
            ax.bar(edges[:-1], heights, 0.92 * np.diff(edges), align="edge", color=colour)
        keys = {f"mean {amount(mean, quantity)}": ax.axvline(mean, color=INK, linestyle=":")}
        numbered(ax.xaxis, quantity.tabled.label, share=quantity.share)
        numbered(ax.yaxis, f"share of {world.replications}", share=True)
        heading(ax, _titled(quantity, agent), keys | ({tail: Patch(color=RED)} if tail else {}))
    return ax


def plot_bands(
    run: Run, agent: str | None = None, variable: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw one variable of the sample path over its spread in other replications.

    Parameters
    ----------
    run
        What `run` gave.
    agent, variable
        Which to draw. By default, the first that has bands.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    series = _bands(run, run.path.periods)
    agent, variable = _chosen(list(series), agent, variable, "variable")
    band, quantity = series[agent, variable], run.scenario.quantity(variable)
    table = run.path.table(run.scenario.group_of(agent))
    walked = table[(table["agent"] == agent) & (table["period"] <= len(band))]
    x = band["period"]
    with drawing(ax) as ax:
        keys = {
            label: ax.fill_between(
                x, band[low], band[high], step="mid", color=BLUE, alpha=alpha, lw=0
            )
            for label, low, high, alpha in (
                ("middle 90%", "p05", "p95", 0.15),
                ("middle 50%", "p25", "p75", 0.3),
            )
        }
        lines = {
            "mean": ax.plot(x, band["mean"], color=BLUE)[0],
            "sample path": ax.step(x, walked[variable], where="mid", color=INK, linewidth=1)[0],
        }
        numbered(ax.xaxis, run.scenario.period_name, whole=True)
        numbered(ax.yaxis, quantity.tabled.label, share=quantity.share)
        heading(ax, _titled(quantity, agent), lines | keys)
    return ax


def spread_data(run: Run, periods: int) -> dict[str, Any]:
    """Bands up to some period, and histograms, for the script `spread.js`."""
    world, pack = run.scenario.rules, Pack()
    histograms = []
    for metric, rows in headlines(run.scenario, run.result.summary).items():
        for agent in rows["agent"][:_MOST_AGENTS]:
            if _vary(outcomes(run.result, agent, metric)):
                histogram = _histogram(run.result, agent, metric)
                histograms.append(_about(run.scenario, agent, metric) | histogram._asdict())
    return {
        "replications": world.replications,
        "periods": int(run.bands["period"].to_numpy().max(initial=1)),
        "bands": [
            _about(run.scenario, *series)
            | {name: pack.add(band[name]) for name in ["mean", *QUANTILES]}
            for series, band in _bands(run, periods).items()
            if not np.allclose(band[["p05", "p95"]], band[["mean"]], equal_nan=True)
        ],
        "histograms": histograms,
        "means": _means(run.result),
        "pack": pack.text(),
    }


def _bands(run: Run, periods: int) -> dict[tuple[str, str], pd.DataFrame]:
    """The bands up to some period, by agent and variable."""
    rows = run.bands.loc[run.bands["period"] <= periods]
    return dict(list(rows.groupby(["agent", "variable"], sort=False)))


def _about(scenario: Scenario, agent: str, variable: str) -> dict[str, Any]:
    quantity = scenario.quantity(variable).tabled
    title = _titled(quantity, agent)
    return {"agent": agent, "variable": variable, "title": title, "quantity": quantity._asdict()}


def _means(result: Replications) -> list[tuple[str, list[tuple[str, str]]]]:
    """For each agent, its metrics' labels and means in words."""
    means = {}
    for row in result.summary.dropna(subset="mean").to_dict("records"):
        quantity = result.scenario.quantity(row["metric"]).tabled
        text = amount(row["mean"], quantity, row["se"])
        means.setdefault(row["agent"], []).append((quantity.label, text))
    return list(means.items())


def _titled(quantity: Quantity, agent: str) -> str:
    return capitalized(quantity.label) + ("" if agent == SYSTEM else f": {agent}")


def _vary(values: np.ndarray) -> bool:
    return len(values) > 1 and not np.isclose(values.min(), values.max(), rtol=1e-5)


def _histogram(result: Replications, agent: str, metric: str) -> Histogram:
    values, quantity = outcomes(result, agent, metric), result.scenario.quantity(metric)
    summary = result.summary  # A ratio's mean is not that of its values.
    (mean,) = summary.loc[(summary["agent"] == agent) & (summary["metric"] == metric), "mean"]
    low, high = values.min(), values.max()
    if not _vary(values):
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


def _chosen(
    offered: list[tuple[str, str]], agent: str | None, name: str | None, noun: str
) -> tuple[str, str]:
    """The first of some (agent, name) pairs that fits what was asked for."""
    for at, (place, asked) in enumerate((("agent", agent), (noun, name))):
        fitting = [pair for pair in offered if asked in (None, pair[at])]
        if not fitting:
            known = list(dict.fromkeys(pair[at] for pair in offered))
            mend = suggestion(str(asked), known)
            raise InputError.at(place, f'there is nothing to draw for "{asked}". {mend}')
        offered = fitting
    return offered[0]
