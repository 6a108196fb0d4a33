"""The figures of `solve`."""

from functools import partial

from matplotlib.axes import Axes

from ...runs import Solved
from ...worlds import InputError
from ...worlds.base.interface import Chart
from ..drawing.charts import plot_chart
from ..page.contents import Page, ReportFigure, glossed


def plot_solution(solved: Solved, ax: Axes | None = None, *, chart: int = 1) -> Axes:
    """One of a solution's charts, counted from 1."""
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
