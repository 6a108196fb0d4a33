"""The figures of `stress`."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ...core.formatting import amount, counted
from ...runs import StressTest
from ..drawing.rows import MOST_ROWS, name_rows, rows_size, some_of
from ..drawing.style import BLUE, INK, RED, SKY, drawing, heading, numbered
from ..page.contents import Page, ReportFigure
from .graph import graph_size, plot_graph


def plot_stress(result: StressTest, ax: Axes | None = None) -> Axes:
    """The loss from each of the worst closures."""
    worst = result.stages.head(MOST_ROWS)
    with drawing(ax, rows_size(len(worst))) as ax:
        places = name_rows(ax, worst["agent"])
        ax.barh(places, worst["loss"], 0.62, color=BLUE)
        if "low" in worst:
            ax.hlines(places, worst["low"], worst["high"], color=INK, linewidth=1)
        ends = np.fmax(worst["high" if "high" in worst else "loss"], np.maximum(worst["loss"], 0))
        for place, end, loss in zip(places, ends, worst["loss"], strict=True):
            ax.annotate(
                amount(loss),
                (end, place),
                (4, 0),
                textcoords="offset points",
                va="center",
                fontsize=8,
            )
        ax.margins(x=0.18)
        numbered(ax.xaxis, "extra cost")
        some = some_of(len(result.stages), "worst")
        heading(ax, f"Loss from a closure of {counted(result.duration, 'periods')}{some}")
    return ax


def plot_recovery(result: StressTest, ax: Axes | None = None) -> Axes:
    """For each of the worst closures, how long customers are spared, and when they recover."""
    worst, duration = result.stages.head(MOST_ROWS), result.duration
    survive, recover = (
        worst[key].to_numpy(float, na_value=np.inf)
        for key in ("time_to_survive", "time_to_recover")
    )
    harmed = (survive < duration) | (recover > 0)
    finite = np.isfinite(recover)
    edge = 1.15 * (duration + max(recover[finite].max(initial=0), 0.3 * duration))
    with drawing(ax, rows_size(len(worst))) as ax:
        places = name_rows(ax, worst["agent"])
        keys = {
            "longest closure survived": ax.barh(
                places - 0.17, np.minimum(survive, edge), 0.3, color=SKY
            ),
            "until customers recover": ax.barh(
                places + 0.17, np.minimum(duration + recover, edge) * harmed, 0.3, color=RED
            ),
            "reopens": ax.axvline(duration, color=INK, linewidth=1, linestyle="--"),
        }
        ax.set_xlim(0, edge)
        numbered(ax.xaxis, "periods since the closure began", whole=True)
        heading(ax, "Time to survive, and to recover", keys)
    return ax


def plot_risk_map(result: StressTest, ax: Axes | None = None) -> Axes:
    """The supply graph, with each stage shaded by the loss from its closure."""
    losses = result.stages.set_index("agent").loc[:, "loss"].rename("loss from its closure")
    return plot_graph(result.scenario, ax, shading=losses)


def page(result: StressTest) -> Page:
    """What its report shows."""
    size = rows_size(len(result.stages))
    caption = "A stage with no red bar never harms customers. A bar at the edge goes on beyond it."
    made = [
        ReportFigure("loss", partial(plot_stress, result), size=size),
        ReportFigure("recovery", partial(plot_recovery, result), caption, size),
    ]
    if all(result.stages["group"] != "events"):
        size = graph_size(result.scenario)
        made.append(ReportFigure("risk-map", partial(plot_risk_map, result), size=size))
    return Page(made)
