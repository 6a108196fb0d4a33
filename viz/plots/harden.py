"""The figures of `harden`."""

from functools import partial

from matplotlib.axes import Axes

from ...core.formatting import amount, counted
from ...runs import Hardening
from ..drawing.rows import MOST_ROWS, name_rows, rows_size, some_of
from ..drawing.style import BLUE, FAINT, drawing, heading, numbered
from ..page.contents import Page, ReportFigure


def plot_hardening(result: Hardening, ax: Axes | None = None) -> Axes:
    """The worst loss against the budget."""
    with drawing(ax) as ax:
        ax.plot(result.curve["budget"], result.curve["loss"], "o-", color=BLUE)
        ax.update_datalim([(0, 0)])
        numbered(ax.xaxis, "budget per period")
        numbered(ax.yaxis, "worst loss")
        heading(ax, "What each budget buys")
    return ax


def plot_hardened_losses(result: Hardening, ax: Axes | None = None) -> Axes:
    """The loss from closing each of the worst suppliers, without the plan and with it."""
    worst = result.losses.sort_values("before", ascending=False, kind="stable").head(MOST_ROWS)
    with drawing(ax, rows_size(len(worst))) as ax:
        places = name_rows(ax, worst["agent"])
        keys = {
            "as it stands": ax.barh(places - 0.18, worst["before"], 0.36, color=FAINT),
            "with the plan": ax.barh(places + 0.18, worst["after"], 0.36, color=BLUE),
        }
        numbered(ax.xaxis, f"loss from a closure of {counted(result.duration, 'periods')}")
        heading(ax, f"Loss by supplier{some_of(len(result.losses), 'worst')}", keys)
    return ax


def plot_plan(result: Hardening, ax: Axes | None = None) -> Axes:
    """Where the plan spends its budget, with the units that it adds there."""
    dearest = result.additions.sort_values("cost", ascending=False, kind="stable").head(MOST_ROWS)
    with drawing(ax, rows_size(len(dearest))) as ax:
        bars = ax.barh(name_rows(ax, dearest["agent"]), dearest["cost"], 0.62, color=BLUE)
        ax.bar_label(
            bars, [f"{amount(units)} units" for units in dearest["units"]], padding=4, fontsize=8
        )
        ax.margins(x=0.3)
        numbered(ax.xaxis, "holding cost per period")
        heading(ax, f"Where the stock goes{some_of(len(result.additions), 'dearest')}")
    return ax


def page(result: Hardening) -> Page:
    """What its report shows."""
    plan = ReportFigure("plan", partial(plot_plan, result), size=rows_size(len(result.additions)))
    size = rows_size(len(result.losses))
    losses = ReportFigure("losses", partial(plot_hardened_losses, result), size=size)
    budget = ReportFigure("budget", partial(plot_hardening, result))
    return Page([budget, losses, *([plan] if result.plan else [])])
