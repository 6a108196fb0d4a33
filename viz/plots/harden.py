"""The figures of `harden`."""

from functools import partial
from typing import Any

from matplotlib.axes import Axes

from ...core.formatting import capitalized, figure
from ...runs import Hardening
from ...runs.resilience import advice
from ...runs.resilience.plan_tables import aim_of, evidence_tables, in_money, plan_table
from ...runs.resilience.wording import LABELS
from ..drawing.rows import MOST_ROWS, name_rows, rows_size, some_of
from ..drawing.style import BLUE, FAINT, drawing, heading, numbered
from ..page.contents import Page, ReportFigure


def plot_hardening(result: Hardening, ax: Axes | None = None) -> Axes:
    """The worst loss, or the mean cost, against the budget, as far as a larger one is used.

    Parameters
    ----------
    result
        What `harden` returned.
    ax
        The axes to draw on. By default, those of a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    curve: Any = (
        result.curve[result.curve["budget"] <= 2 * result.cost] if result.cost else result.curve
    )
    if curve["cost"].max() < result.cost:
        curve = result.curve.assign(budget=result.curve["cost"]).drop_duplicates("budget")
    with drawing(ax) as ax:
        ax.plot(curve["budget"], curve["loss"].clip(lower=0), "o-", color=BLUE)
        ax.update_datalim([(0, 0)])
        numbered(ax.xaxis, in_money(result, "budget per period"))
        aim = aim_of(result)
        numbered(ax.yaxis, aim[0].lower() + aim[1:])
        heading(ax, "What each budget buys")
    return ax


def plot_hardened_losses(result: Hardening, ax: Axes | None = None) -> Axes:
    """The loss from each of the worst closures, without the plan and with it.

    Parameters
    ----------
    result
        What `harden` returned.
    ax
        The axes to draw on. By default, those of a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    sides = result.losses[["before", "after"]].clip(lower=0).fillna(0)
    worst = sides.loc[
        sides.max(axis=1).sort_values(ascending=False, kind="stable").index[:MOST_ROWS]
    ]
    label = LABELS[result.rank]
    length = f" of {result.scenario.time_in_words(result.duration)}" if result.duration else ""
    with drawing(ax, rows_size(len(worst))) as ax:
        places = name_rows(ax, result.losses["agent"][worst.index])
        keys = {
            "as it stands": ax.barh(places - 0.18, worst["before"], 0.36, color=FAINT),
            "with the plan": ax.barh(places + 0.18, worst["after"], 0.36, color=BLUE),
        }
        axis = f"{label} from a closure{length}"
        numbered(ax.xaxis, axis if result.rank == "units" else in_money(result, axis))
        heading(ax, f"{capitalized(label)} by closure{some_of(len(sides), 'worst')}", keys)
    return ax


def plot_plan(result: Hardening, ax: Axes | None = None) -> Axes:
    """Where the plan spends its budget, with the units that it adds there.

    Parameters
    ----------
    result
        What `harden` returned.
    ax
        The axes to draw on. By default, those of a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    actions = advice.actions(result)
    dearest = sorted(actions, key=lambda row: -row["cost"])[:MOST_ROWS]
    with drawing(ax, rows_size(len(dearest))) as ax:
        places = name_rows(ax, [row["what"] for row in dearest])
        bars = ax.barh(places, [row["cost"] for row in dearest], 0.62, color=BLUE)
        labels = [
            f"{figure(row['units'])} units" if "units" in row else "option" for row in dearest
        ]
        ax.bar_label(bars, labels, padding=4, fontsize=8)
        ax.margins(x=0.3)
        numbered(ax.xaxis, in_money(result, "cost per period"))
        heading(ax, f"Where the money goes{some_of(len(actions), 'dearest')}")
    return ax


def page(result: Hardening) -> Page:
    """What its report shows."""
    figures = [ReportFigure("budget", partial(plot_hardening, result))]
    for name, plot, rows in (
        ("losses", plot_hardened_losses, len(result.losses)),
        ("plan", plot_plan, len(advice.actions(result))),
    ):
        figures += [ReportFigure(name, partial(plot, result), size=rows_size(rows))] * bool(rows)
    helpers = {
        "plan": plan_table(result),
        "evidence": list(evidence_tables(result)),
        "caveats": list(advice.caveats(result)),
    }
    return Page(
        figures, template="harden.html", helpers=helpers, headlines=advice.headlines(result)
    )
