"""Draws a `Chart`: a world's own picture of a table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ..worlds.interface import Chart
from .lettering import brief
from .style import COLOURS, MUTED, drawing, heading, numbered, shades, width_of

_MOST_MARKERS = 25


def plot_chart(chart: Chart, ax: Axes | None = None) -> Axes:
    """A table's first column along the x axis, and each other column as a series."""
    along, series = chart.table.iloc[:, 0], chart.table.iloc[:, 1:].astype(float)
    numeric = pd.api.types.is_numeric_dtype(along) and chart.style != "bars"
    x = along.to_numpy(float) if numeric else np.arange(len(along))
    with drawing(ax) as ax:
        keys = (_bars if chart.style == "bars" else _lines)(ax, x, series, chart.style)
        if numeric:
            numbered(ax.xaxis, str(along.name), whole=bool((x % 1 == 0).all()))
        else:
            categories(ax, list(along), str(along.name))
        numbered(ax.yaxis, chart.axis)
        heading(ax, chart.title, few(keys) if len(keys) > 1 else None)
    return ax


def categories(ax: Axes, names: Sequence[object], label: str) -> None:
    """Name the places 0, 1, 2... of the x axis: slanted if crowded, and at most twenty."""
    places = range(0, len(names), len(names) // 21 + 1)
    labels = [f"{names[at]:g}" if isinstance(names[at], float) else names[at] for at in places]
    labels = [brief(each, 22) for each in labels]
    ax.set_xticks(places, labels)
    if 5.2 * max(map(len, labels), default=0) * len(labels) > width_of(ax):
        for text in ax.get_xticklabels():
            text.set(rotation=40, horizontalalignment="right", rotation_mode="anchor")
    ax.set_xlabel(brief(label, 60))


def few(keys: dict[str, Artist]) -> dict[str, Artist]:
    """The legend of a graded series: all of a short one, or else some evenly spaced entries."""
    if len(keys) <= len(COLOURS):
        return keys
    items = list(keys.items())
    return dict(items[at] for at in np.linspace(0, len(items) - 1, 6).round().astype(int))


def _bars(ax: Axes, x: np.ndarray, series: pd.DataFrame, _: str) -> dict[str, Artist]:
    count = series.shape[1]
    width, keys = 0.72 / count, {}
    for at, ((name, values), colour) in enumerate(zip(series.items(), shades(count), strict=True)):
        bars = ax.bar(x + (at - (count - 1) / 2) * width, values, 0.92 * width, color=colour)
        keys[str(name)] = bars
    ax.axhline(0, color=MUTED, linewidth=0.8)
    return keys


def _lines(ax: Axes, x: np.ndarray, series: pd.DataFrame, style: str) -> dict[str, Artist]:
    steps = style == "steps"
    return {
        str(name): ax.plot(
            x,
            values,
            color=colour,
            drawstyle="steps-mid" if steps else "default",
            marker="o" if len(x) <= (1 if steps else _MOST_MARKERS) else "",
        )[0]
        for (name, values), colour in zip(series.items(), shades(series.shape[1]), strict=True)
    }
