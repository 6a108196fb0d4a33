"""The figures of `sensitivity`."""

from functools import partial

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ...runs import Sensitivity, SobolIndices, Tornado
from ...runs.metrics import described
from ..drawing.rows import MOST_ROWS, name_rows, rows_size, some_of
from ..drawing.style import BLUE, INK, ORANGE, SKY, drawing, heading, numbered
from ..page.contents import Page, ReportFigure

_BAR = 0.34  # the height of each of a row's two bars


def plot_sensitivity(result: Sensitivity, ax: Axes | None = None) -> Axes:
    """Draw a tornado, or Sobol indices with their intervals, with the largest effect on top.

    Parameters
    ----------
    result
        What `sensitivity` gave.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    count = len(result.factors)
    with drawing(ax, rows_size(count + 2)) as ax:
        keys = _tornado(ax, result) if isinstance(result, Tornado) else _sobol(ax, result)
        subject = described(result.column, result.scenario)
        heading(ax, f"What moves {subject}{some_of(count, 'largest')}", keys)
    return ax


def _tornado(ax: Axes, result: Tornado) -> dict[str, Artist]:
    factors, base = result.factors.head(MOST_ROWS), result.base["mean"]
    places, keys = name_rows(ax, factors["path"]), {}
    ax.use_sticky_edges = False
    for end, colour, side in (("low", ORANGE, -1), ("high", BLUE, 1)):
        lengths = factors[f"at_{end}"] - base
        bars = ax.barh(places + side * _BAR / 2, lengths, _BAR, left=base, color=colour)
        ax.bar_label(bars, [f"{value:.6g}" for value in factors[end]], padding=3, fontsize=7.5)
        keys[f"{end} value"] = bars
    keys["as it stands"] = ax.axvline(base, color=INK, linewidth=1)
    ax.margins(x=0.16)
    quantity = result.scenario.quantity(result.column.metric)
    numbered(ax.xaxis, quantity.tabled.label, share=quantity.share)
    return keys


def _sobol(ax: Axes, result: Sensitivity) -> dict[str, Artist]:
    factors = result.factors.head(MOST_ROWS)
    places, keys = name_rows(ax, factors["path"]), {}
    for index, label, colour, side in (
        ("first", "alone", BLUE, -1),
        ("total", "with interactions", SKY, 1),
    ):
        at, margin = places + side * _BAR / 2, factors[f"{index}_margin"]
        share, low, high = ((factors[index] + side * margin).clip(0, 1) for side in (0, -1, 1))
        keys[label] = ax.barh(at, share, _BAR, color=colour)
        ax.hlines(at, low, high, color=INK, linewidth=1)
    numbered(ax.xaxis, "share of the variance", share=True)
    return keys


def page(result: Sensitivity) -> Page:
    """What its report shows."""
    caption = (
        "Thin lines are 95% intervals."
        if isinstance(result, SobolIndices)
        else "Each bar ends at the mean that its value gives, with all other values as they stand."
    )
    size = rows_size(len(result.factors) + 2)
    return Page([ReportFigure("sensitivity", partial(plot_sensitivity, result), caption, size)])
