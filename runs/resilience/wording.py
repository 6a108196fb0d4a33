"""How the results of stress tests and hardening speak of harm, and of the chain left alone."""

import math
from typing import Any

from ...core.formatting import amount, figure, measured
from ...worlds import Scenario
from ...worlds.base.stress import Undisturbed
from .closures import Rank

# The rows of a display table.
MOST_SHOWN = 20

LABELS = {"loss": "loss", "revenue": "revenue at risk", "units": "units late or lost"}


def baseline_fields(baseline: Undisturbed) -> dict[str, Any]:
    """The `baseline` of a result."""
    return {field: getattr(baseline, field) for field in ("demand_satisfied", "cost", "revenue")}


def baseline_findings(baseline: Undisturbed) -> list[str]:
    """The line that comes before all others if the chain is failing already, or else none."""
    consequence = ", so these figures mean little until that is mended"
    return [baseline.complaint(consequence)] if baseline.is_failing else []


def harm_in_words(scenario: Scenario, rank: Rank, harm: float, se: float = math.nan) -> str:
    """An amount of a ranked measure: "4,008 EUR", or "80 units". A saving is shown as 0."""
    if rank == "units":
        return f"{amount(max(harm, 0), se=se) if se > 0 else figure(max(harm, 0))} units"
    return scenario.money_in_words(max(harm, 0), se)


def units_in_words(units: float) -> str:
    """Some units in a sentence: "1 unit", or "2.5 units"."""
    return measured(units, "units")
