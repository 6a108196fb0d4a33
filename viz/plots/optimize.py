"""The figures of `optimize`."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ...core.errors import checked_choice
from ...core.formatting import capitalized
from ...runs import Optimum
from ...runs.experiments.factors import as_cell
from ...runs.experiments.times import with_unit
from ...runs.metrics import described
from ..drawing.charts import categories
from ..drawing.style import BLUE, GREY, INK, RED, drawing, heading, numbered
from ..page.cards import cards
from ..page.contents import Page, ReportFigure

_MOST_PATHS = 5


def plot_search(optimum: Optimum, path: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw the objective at each point that a search tried.

    Parameters
    ----------
    optimum
        What `optimize` gave.
    path
        A dotted path that was varied, to draw the points along. By default they are drawn in
        the order in which they were tried.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    if path is not None:
        checked_choice("path", path, optimum.best)
    trials, column = optimum.trials, optimum.aim.column
    quantity, feasible = optimum.scenario.quantity(column.metric), trials["feasible"]
    subject = capitalized(described(column, optimum.scenario))
    with drawing(ax) as ax:
        label = with_unit(optimum.scenario, path, optimum.best[path]) if path else "evaluation"
        x, keys = _along(ax, trials.loc[:, path or "evaluation"].rename(label)), dict[str, Artist]()
        for label, rows, colour, marker in (
            ("misses a requirement", ~feasible, GREY, "X"),
            ("point tried", feasible, BLUE, "o"),
        ):
            if any(rows):
                dots = ax.plot(
                    x[rows], trials["mean"][rows], marker, color=colour, alpha=0.7, mew=0
                )
                keys[label] = dots[0]
        if path is None:
            keys["best so far"] = ax.step(x, trials["best"], where="post", color=INK, lw=1.2)[0]
        best = np.all(
            [trials[key] == as_cell(value) for key, value in optimum.best.items()], axis=0
        )
        keys["chosen"] = ax.plot(x[best], trials["mean"][best], "*", color=RED, markersize=13)[0]
        numbered(ax.yaxis, quantity.tabled.label, share=quantity.share)
        heading(ax, f"{subject} {'at each value tried' if path else 'through the search'}", keys)
    return ax


def _along(ax: Axes, values: pd.Series) -> np.ndarray:
    """Label the x axis for some values, and give their places on it."""
    if values.dtype.kind in "iuf":
        numbered(ax.xaxis, str(values.name), whole=values.dtype.kind != "f")
        return values.to_numpy(float)
    places, names = pd.factorize(values.astype(str))
    categories(ax.xaxis, list(names), str(values.name))
    return places


def page(optimum: Optimum) -> Page:
    """What its report shows."""
    caption = "The other paths differ from point to point." if len(optimum.best) > 1 else ""
    figures = [
        ReportFigure("search", partial(plot_search, optimum, None)),
        *(
            ReportFigure(f"search-{number}", partial(plot_search, optimum, path), caption)
            for number, path in enumerate(list(optimum.best)[:_MOST_PATHS], 1)
        ),
    ]
    return Page(
        figures, cards(optimum.scenario, optimum.summary), "at the best point, on fresh numbers"
    )
