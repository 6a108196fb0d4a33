"""Draws a `Chart`: a world's own picture of a table."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis

from ...core.formatting import amount
from ...worlds.base.interface import Chart
from .style import (
    COLOURS,
    MOST_MARKERS,
    MUTED,
    drawing,
    heading,
    numbered,
    shades,
    tick_text,
    width_of,
)
from .text import breadth, brief

_MOST_NAMES, _MOST_WRITTEN = 16, 8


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
            categories(ax.xaxis, list(along), str(along.name))
        numbered(ax.yaxis, chart.axis)
        heading(ax, chart.title, few(keys) if len(keys) > 1 else None)
    return ax


def categories(axis: Axis, names: Sequence[object], label: str) -> None:
    """Name the places 0, 1, 2... of an axis, or some of many. Crowded words are slanted."""
    labels = [tick_text(name) if isinstance(name, float) else brief(name, 22) for name in names]
    fitting = int(width_of(axis.axes) / (5.4 * max(map(breadth, labels), default=0) + 14))
    across, words = isinstance(axis, XAxis), any(isinstance(name, str) for name in names)
    step = math.ceil(len(names) / (max(fitting, 2) if across and not words else _MOST_NAMES)) or 1
    axis.set_ticks(range(0, len(names), step), labels[::step])
    if across and words and len(names) > fitting:
        for text in axis.get_ticklabels():
            text.set(rotation=40, horizontalalignment="right", rotation_mode="anchor")
    axis.set_label_text(brief(label, 60 if across else 36))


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
        if series.size <= _MOST_WRITTEN:
            ax.bar_label(bars, [amount(value) for value in values], padding=2, fontsize=7.5)
    ax.margins(y=0.1)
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
            marker="o" if len(x) <= (1 if steps else MOST_MARKERS) else "",
        )[0]
        for (name, values), colour in zip(series.items(), shades(series.shape[1]), strict=True)
    }
