"""The figures of `stress`."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ...core.formatting import amount, capitalized, figure
from ...runs import StressTest
from ...runs.resilience import verdict
from ..drawing.rows import MOST_ROWS, name_rows, rows_size, some_of
from ..drawing.style import BLUE, INK, RED, SKY, drawing, heading, numbered
from ..page.contents import Page, ReportFigure
from ..page.exposure import exposures, key_figures
from .graph import graph_size, plot_graph


def plot_stress(result: StressTest, ax: Axes | None = None) -> Axes:
    """Draw the harm from each of the worst closures, in the measure by which they are ranked.

    Parameters
    ----------
    result
        What `stress` gave.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    worst, measure = result.stages.head(MOST_ROWS), verdict.measure_of(result)
    harms = ends = np.maximum(worst[result.measure], 0)
    with drawing(ax, rows_size(len(worst))) as ax:
        places = name_rows(ax, worst["agent"])
        ax.barh(places, harms, 0.62, color=BLUE)
        if "low" in worst and result.rank == "loss":
            ends = np.fmax(worst["high"], harms)
            ax.hlines(places, np.maximum(worst["low"], 0), ends, color=INK, linewidth=1)
        for place, end, harm in zip(places, ends, harms, strict=True):
            ax.annotate(
                amount(harm) if measure.money else figure(harm),
                (end, place),
                (4, 0),
                textcoords="offset points",
                va="center",
                fontsize=8,
            )
        ax.set_xlim(0, 1.25 * ends.max() or 1)
        numbered(ax.xaxis, measure.tabled.label)
        length = f" of {result.scenario.time_in_words(result.duration)}" if result.duration else ""
        title = f"{capitalized(measure.label)} from a closure{length}"
        heading(ax, title + some_of(len(result.stages), "worst"))
    return ax


def plot_recovery(result: StressTest, ax: Axes | None = None) -> Axes:
    """Draw, for each of the worst closures, how long customers are spared and then suffer.

    Parameters
    ----------
    result
        What `stress` gave.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    worst = result.stages.head(MOST_ROWS)
    duration = np.array([result.closures.duration_of(result.closed[n]) for n in worst["agent"]])
    survive, recover = (
        worst[key].to_numpy(float, na_value=np.inf)
        for key in ("time_to_survive", "time_to_recover")
    )
    harmed = (survive < duration) | (recover > 0)
    edge = 1.15 * np.maximum(duration + np.nan_to_num(recover, posinf=0), 1.3 * duration).max()
    with drawing(ax, rows_size(len(worst))) as ax:
        places = name_rows(ax, worst["agent"])
        keys = {
            "longest closure survived": ax.barh(
                places - 0.17, np.minimum(survive, edge), 0.3, color=SKY
            ),
            "until customers catch up": ax.barh(
                places + 0.17, np.minimum(duration + recover, edge) * harmed, 0.3, color=RED
            ),
            "reopens": ax.vlines(duration, places - 0.5, places + 0.5, color=INK, linewidth=1),
        }
        ax.set_xlim(0, edge)
        numbered(ax.xaxis, result.scenario.worded("periods since the closure began"), whole=True)
        heading(ax, "Time to survive, and to catch up", keys)
    return ax


def plot_risk_map(result: StressTest, ax: Axes | None = None) -> Axes:
    """Draw the supply graph, with each stage shaded by the harm of its worst closure.

    Parameters
    ----------
    result
        What `stress` gave.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    harms: dict[str, float] = {}
    for closed, harm in zip(result.closed.values(), result.stages[result.measure], strict=True):
        for stage in closed.stages or (supplier for supplier, _ in closed.lanes):
            harms.setdefault(stage, max(harm, 0))
    name = f"{verdict.measure_of(result).label} from its closure"
    return plot_graph(result.scenario, ax, shading=pd.Series(harms, name=name))


def page(result: StressTest) -> Page:
    """What its report shows."""
    size = rows_size(len(result.stages))
    caption = "One with no red bar never harms customers. A bar at the edge goes on beyond it."
    made = [
        ReportFigure("loss", partial(plot_stress, result), size=size),
        ReportFigure("recovery", partial(plot_recovery, result), caption, size),
    ]
    if result.close not in ("events", "lanes"):
        size = graph_size(result.scenario)
        made.append(ReportFigure("risk-map", partial(plot_risk_map, result), size=size))
    helpers = {
        "key_figures": key_figures(result),
        "exposures": exposures(result),
        "measure": verdict.measure_of(result).label,
        "caveats": list(verdict.caveats(result)),
    }
    return Page(made, template="stress.html", helpers=helpers, headlines=verdict.headlines(result))
