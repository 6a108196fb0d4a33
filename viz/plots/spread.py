"""Draws the spread over replications: bands over time, and the distribution of outcomes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ...core.errors import suggestion
from ...core.formatting import amount
from ...runs import Replications, Run
from ...runs.findings import headlines
from ...worlds import InputError
from ..drawing.style import BLUE, INK, RED, drawing, heading, numbered
from ..page.spread import bands_of, histogram_of, titled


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
    edges, shares, bad, mean, tail = histogram_of(result, agent, metric)
    with drawing(ax) as ax:
        for heights, colour in ((shares, BLUE), (bad, RED)):
            ax.bar(edges[:-1], heights, 0.92 * np.diff(edges), align="edge", color=colour)
        keys = {f"mean {amount(mean, quantity)}": ax.axvline(mean, color=INK, linestyle=":")}
        numbered(ax.xaxis, quantity.tabled.label, share=quantity.share)
        numbered(ax.yaxis, f"share of {world.replications}", share=True)
        heading(ax, titled(quantity, agent), keys | ({tail: Patch(color=RED)} if tail else {}))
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
    series = bands_of(run, run.path.periods)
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
        heading(ax, titled(quantity, agent), lines | keys)
    return ax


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
