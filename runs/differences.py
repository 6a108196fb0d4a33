"""Whether a paired difference is clear, and what to call it."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..core.arithmetic import EPSILON
from ..worlds import Scenario

# A smaller difference, relative to the metric itself, is rounding.
_ROUNDING = 1e-9


def with_clarity(differences: pd.DataFrame, base: pd.DataFrame) -> pd.DataFrame:
    """Differences from a summary, with the column `clear`."""
    scale = differences[["agent", "metric"]].merge(base, how="left")["mean"].abs()
    beyond = (differences["low"] > _ROUNDING * scale) | (differences["high"] < -_ROUNDING * scale)
    return differences.assign(clear=beyond)


def verdict_of(row: Mapping[Any, Any], scenario: Scenario) -> str:
    """A row of differences in a word or two, such as "better", "same" or "not clear"."""
    if row["clear"]:
        return scenario.quantity(row["metric"]).verdict(row["mean"])
    return "not clear" if abs(row["mean"]) > EPSILON or row["se"] > EPSILON else "same"
