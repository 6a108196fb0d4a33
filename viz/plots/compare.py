"""The figures of `compare`."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ...core.formatting import capitalized
from ...runs import Comparison
from ...runs.findings import headlines
from ...runs.metrics import columns_named
from ...worlds.base.interface import Column
from ...worlds.base.scenario import SYSTEM
from ..drawing.rows import MOST_ROWS, name_rows, rows_size, some_of
from ..drawing.style import BLUE, GREY, INK, MUTED, RED, drawing, heading, numbered
from ..page.contents import Page, ReportFigure

_VERDICTS = {
    "better": (BLUE, "o"),
    "worse": (RED, "s"),
    "clear": (INK, "D"),
    "not clear": (GREY, "o"),
}
_CAPTION = "A line is the 95% interval of the paired difference. It is clear if it misses 0."


def plot_comparison(
    comparison: Comparison, metric: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw each scenario's difference from the first in one metric, with its 95% interval.

    Parameters
    ----------
    comparison
        What `compare` gave.
    metric
        `AGENT.METRIC`, or the name of a metric for every agent that has it. By default, the
        main one.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    if metric is None:
        return _plot(comparison, next(iter(_leading(comparison).values())), ax)
    rows = comparison.differences
    columns = list(map(Column, rows["agent"], rows["metric"]))
    named = columns_named([metric], columns, "metric")
    return _plot(
        comparison, rows.loc[[c in named and c.metric == named[0].metric for c in columns]], ax
    )


def _leading(comparison: Comparison) -> dict[str, pd.DataFrame]:
    """The differences in each headline metric, for the agents that fare worst in the first."""
    summary, rows = comparison.summary, comparison.differences
    shared = summary.drop_duplicates(["agent", "metric"]).merge(
        rows[["agent", "metric"]].drop_duplicates()
    )
    most = max(1, MOST_ROWS // (len(comparison.scenarios) - 1))
    return {
        metric: rows.loc[
            (rows["metric"] == metric) & rows["agent"].isin(list(worst["agent"])[:most])
        ]
        for metric, worst in headlines(comparison.scenario, shared).items()
    } or {rows["metric"].iloc[0]: rows.loc[rows["metric"] == rows["metric"].iloc[0]]}


def _plot(comparison: Comparison, rows: pd.DataFrame, ax: Axes | None) -> Axes:
    quantity = comparison.scenario.quantity(rows["metric"].iloc[0])
    shown, first = rows.head(MOST_ROWS), next(iter(comparison.scenarios))
    agents, scenarios = (shown[column].unique() for column in ("agent", "scenario"))
    names = shown["agent"] if len(scenarios) == 1 else shown["scenario"]
    if len(scenarios) > 1 and len(agents) > 1:
        names = list(zip(shown["scenario"], shown["agent"], strict=True))
    scale = 100 if quantity.share else 1
    mean, low, high = (scale * shown[key].to_numpy(float) for key in ("mean", "low", "high"))
    judged = list(map(quantity.verdict, mean)) if quantity.better else "clear"
    verdicts = np.where(shown["clear"], judged, "not clear")
    with drawing(ax, rows_size(len(rows))) as ax:
        places, keys = name_rows(ax, names), dict[str, Artist]()
        ax.axvline(0, color=MUTED, linewidth=1)
        for verdict, (colour, marker) in _VERDICTS.items():
            if (at := verdicts == verdict).any():
                ax.hlines(places[at], low[at], high[at], color=colour, linewidth=2)
                keys[verdict] = ax.plot(mean[at], places[at], marker, color=colour, markersize=6)[0]
        unit = ", in percentage points" if quantity.share else ""
        numbered(ax.xaxis, quantity.with_currency(f"difference{unit}"))
        whose = (
            f" of {agents[0]}" if len(scenarios) > 1 == len(agents) and agents[0] != SYSTEM else ""
        )
        which = f": {scenarios[0]}" if len(scenarios) == 1 else ""
        title = f"{capitalized(quantity.label)}{whose}{which} against {first}"
        heading(ax, title + some_of(len(rows)), keys)
    return ax


def page(comparison: Comparison) -> Page:
    """What its report shows."""
    return Page(
        [
            ReportFigure(metric, partial(_plot, comparison, rows), _CAPTION, rows_size(len(rows)))
            for metric, rows in _leading(comparison).items()
        ]
    )
