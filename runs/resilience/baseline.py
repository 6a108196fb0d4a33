"""How a result speaks of the chain left alone, from which its losses are measured."""

import math
from typing import Any

from ...worlds.base.stress import Undisturbed


def baseline_fields(baseline: Undisturbed) -> dict[str, Any]:
    """The `baseline` of a result."""
    return {field: getattr(baseline, field) for field in ("demand_satisfied", "cost", "revenue")}


def baseline_findings(baseline: Undisturbed) -> list[str]:
    """The line that comes before all others if the chain is failing already, or else none."""
    if not baseline.is_failing:
        return []
    share = math.floor(1000 * baseline.demand_satisfied + 0.5) / 10
    said = f"With nothing closed, only {min(share, 98.9):g}% of demand is met on time"
    reasons = [fault.reason for fault in baseline.faults]
    return [" ".join([f"{said}, so these figures mean little until that is mended.", *reasons])]
