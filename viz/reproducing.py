"""The page and the figures of `reproduce`."""

import re
from functools import partial
from typing import Any

from ..runs import Reproduction
from ..runs.papers.cells import VERDICTS, computed_cell, published_cell
from ..runs.papers.study import Part, study_of
from .charts import plot_chart
from .features import Features, features
from .plates import Plate, plates


def _section(part: Part) -> str:
    return f"{part.paper}: {part.title}"


@plates.register
def _plates(outcome: Reproduction) -> list[Plate]:
    return [
        Plate(_file_name(part.paper, chart.title), partial(plot_chart, chart), section=_section(part))
        for part in outcome.parts
        for chart in part.charts
    ]


@features.register
def _features(outcome: Reproduction) -> Features:
    papers: dict[str, Any] = {
        "studies": {paper: study_of(paper) for paper in outcome.papers},
        "verdicts": VERDICTS,
        "section": _section,
        "published": published_cell,
        "computed": computed_cell,
    }
    return Features(papers=papers)
