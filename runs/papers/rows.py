"""Rows that set a paper's result beside ours, and the rules that judge them.

A study makes rows with `number`, `among_runs`, `claim` and `unpublished`, and adds what a reader
should know with the methods of `ResultRow`. It never states a verdict.
"""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from .estimates import Estimate

Verdict = Literal["reproduced", "other_reading", "not_reproduced", "no_number"]

# How many combined standard errors may lie between two numbers, on top of rounding.
TOLERANCE = 3

_FLOAT_ERROR = 1e-9


@dataclass(frozen=True)
class ResultRow:
    """One result. Numbers are in the paper's unit, and an error that does not apply is NaN."""

    item: str  # unique within its paper
    published: str  # a number as it is printed, a claim in our words, or nothing
    computed: float | str  # a number, or the evidence on a claim
    agrees: bool | None = None
    se: float = math.nan
    published_value: float = math.nan
    published_se: float = math.nan
    rounding: float = math.nan
    unit: str = ""
    # The same row under another reading of the text, and what that reading is.
    other: "ResultRow | None" = None
    other_reading: str = ""
    choice: str = ""
    known_cause: str = ""
    note: str = ""

    @property
    def verdict(self) -> Verdict:
        """Whether the paper's result comes out."""
        if self.agrees is None:
            return "no_number"
        if self.agrees:
            return "reproduced"
        return "other_reading" if self.other and self.other.agrees else "not_reproduced"

    @property
    def cause(self) -> str:
        """What is known of the cause of a mismatch, if there is one."""
        return self.known_cause if self.agrees is False else ""

    def or_reading(self, name: str, row: "ResultRow") -> Self:
        """Show beside ours the same row under another reading of the text."""
        return replace(self, other=row, other_reading=name)

    def choosing(self, choice: str) -> Self:
        """Name an input that the paper leaves out, and that we chose."""
        return replace(self, choice=f"{self.choice} {choice}".strip())

    def because(self, cause: str) -> Self:
        """Say what is known of a mismatch. It is shown only if there is one."""
        return replace(self, known_cause=cause)

    def noting(self, note: str) -> Self:
        """Add a remark that holds whatever the verdict."""
        return replace(self, note=f"{self.note} {note}".strip())


def number(
    item: str,
    published: str,
    ours: Estimate | float,
    *,
    samples: int | None = None,
    se: float = 0.0,
    rounding: float | None = None,
) -> ResultRow:
    """A published number beside ours. They agree within 3 combined standard errors plus rounding.

    `published` is as printed, so its last digit gives the `rounding`. If it ends in %, give ours
    as a fraction. Its error is `se` where the paper states one, in the printed unit. Otherwise it
    is the error that we would have with the paper's number of `samples`. Without either it is 0.
    """
    ours = ours if isinstance(ours, Estimate) else Estimate(float(ours))
    value, half_digit, unit = _printed(published)
    rounding = half_digit if rounding is None else rounding
    computed, our_se = _scale(unit) * ours.mean, _scale(unit) * ours.se
    their_se = _scale(unit) * ours.se_with(samples) if samples else se
    allowed = TOLERANCE * math.hypot(our_se, their_se) + rounding + _FLOAT_ERROR
    agrees = bool(abs(computed - value) <= allowed)
    return ResultRow(item, published, computed, agrees, our_se, value, their_se, rounding, unit)


def among_runs(item: str, published: str, runs: ArrayLike) -> ResultRow:
    """A published number whose error is far from normal, beside many runs of the paper's size.

    Ours is their median. They agree if the published number lies within the central 99.73% of
    the runs, which is what 3 standard errors would cover. That takes a few thousand runs.
    """
    value, rounding, unit = _printed(published)
    sample, tail = _scale(unit) * np.asarray(runs, dtype=float), ndtr(-TOLERANCE)
    low, median, high = np.quantile(sample, [tail, 0.5, 1 - tail]).tolist()
    agrees = low - rounding <= value <= high + rounding
    row = ResultRow(
        item, published, median, agrees, published_value=value, rounding=rounding, unit=unit
    )
    return row.noting(
        f"Ours is the median of {sample.size:,} runs of the paper's size. Their central "
        f"{1 - 2 * tail:.2%} span {low:,.2f}{unit} to {high:,.2f}{unit}, and "
        f"{(sample < value).mean():.1%} of them lie below the published value."
    )


def claim(item: str, statement: str, holds: bool | np.bool_, evidence: str) -> ResultRow:
    """A claim of the paper. `holds` is computed, and `evidence` gives the numbers behind it."""
    return ResultRow(item, statement, evidence, bool(holds))


def unpublished(item: str, ours: Estimate | float | str, unit: Literal["", "%"] = "") -> ResultRow:
    """A result for which the paper prints no number. With the unit %, give a fraction."""
    if isinstance(ours, str):
        return ResultRow(item, "", ours)
    ours = ours if isinstance(ours, Estimate) else Estimate(float(ours))
    return ResultRow(item, "", _scale(unit) * ours.mean, se=_scale(unit) * ours.se, unit=unit)


def _printed(text: str) -> tuple[float, float, str]:
    """The value of a printed number, half of its last digit, and its unit."""
    digits = Decimal(text.removesuffix("%"))
    return float(digits), 0.5 * 10.0 ** int(digits.as_tuple().exponent), "%" * text.endswith("%")


def _scale(unit: str) -> float:
    return 100.0 if unit == "%" else 1.0
