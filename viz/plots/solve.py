"""The figures of `solve`."""

from functools import partial

from matplotlib.axes import Axes

from ...runs import Solved
from ...worlds import InputError
from ...worlds.base.interface import Chart
from ..drawing.charts import plot_chart
from ..page.contents import Page, ReportFigure, glossed


def plot_solution(solved: Solved, ax: Axes | None = None, *, chart: int = 1) -> Axes:
    """Draw one of the charts of an optimal policy or an equilibrium.

    Parameters
    ----------
    solved
        What `solve` gave.
    ax
        The axes to draw on. By default, those of a new pyplot figure.
    chart
        Which chart, counted from 1 in the order of the report.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    charts = solved.solution.charts
    if not 1 <= chart <= len(charts):
        raise InputError.at("chart", f"is {chart}, but this solution has {len(charts)} charts.")
    worded, (title, table, axis, style) = solved.scenario.worded, charts[chart - 1]
    along = {table.columns[0]: worded(str(table.columns[0]))}
    return plot_chart(Chart(worded(title), table.rename(columns=along), worded(axis), style), ax)


def page(solved: Solved) -> Page:
    """What its report shows."""
    glossary = solved.scenario.rules.glossary
    figures = []
    for number, chart in enumerate(solved.solution.charts, 1):
        caption = glossed(chart.table.iloc[:, 0], glossary)
        draw = partial(plot_solution, solved, chart=number)
        figures.append(ReportFigure(f"solution-{number}", draw, caption))
    return Page(figures)
