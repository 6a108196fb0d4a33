"""The page and the figures of `reproduce`."""

import re
from functools import partial

from ...runs import Reproduction
from ...runs.papers.cells import VERDICTS, computed_cell, published_cell
from ...runs.papers.study import StudyPart, study_of
from ...worlds.base.interface import Chart
from ..drawing.charts import plot_chart
from ..page.contents import Page, ReportFigure


def page(outcome: Reproduction) -> Page:
    """What its report shows."""
    found = []
    for paper in outcome.papers:
        charts = [(part, chart) for part in outcome.parts_of(paper) for chart in part.charts]
        for number, (part, chart) in enumerate(charts, 1):
            name = f"{paper}-{number:02}-{_label(chart)}"
            found.append(ReportFigure(name, partial(plot_chart, chart), section=_section(part)))
    helpers = {
        "study_of": study_of,
        "section_of": _section,
        "verdicts": VERDICTS,
        "published_cell": published_cell,
        "computed_cell": computed_cell,
    }
    return Page(found, template="reproduction.html", helpers=helpers)


def _section(part: StudyPart) -> str:
    return f"{part.paper}: {part.title}"


def _label(chart: Chart) -> str:
    """From the title "Figure 4a: planned moves" to "figure-4a"."""
    return "-".join(re.findall(r"[a-z0-9]+", chart.title.partition(":")[0].lower()))
