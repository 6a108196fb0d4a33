"""A row's numbers and verdict, as the terminal and the report write them."""

import math

from .estimates import Estimate, written_error
from .rows import ResultRow, Verdict

VERDICTS: dict[Verdict, str] = {
    "reproduced": "reproduced",
    "other_reading": "other reading",
    "not_reproduced": "not reproduced",
    "no_number": "no number",
}


def published_cell(row: ResultRow) -> str:
    """The paper's number as it is printed, with its error, or its claim."""
    if not row.published_se > 0:
        return row.published or "–"
    return row.published.removesuffix(row.unit) + written_error(row.published_se) + row.unit


def computed_cell(row: ResultRow) -> str:
    """Our number with its error, or the evidence on a claim."""
    if isinstance(row.computed, str):
        return row.computed
    if math.isinf(row.computed):
        return "∞"
    return f"{Estimate(row.computed, row.se)}{row.unit}"
