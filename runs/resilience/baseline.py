"""How a result speaks of the chain left alone, from which its losses are measured."""

from typing import Any

from ...worlds.base.stress import Undisturbed


def baseline_fields(baseline: Undisturbed) -> dict[str, Any]:
    """The `baseline` of a result."""
    return {field: getattr(baseline, field) for field in ("demand_satisfied", "cost", "revenue")}


def baseline_findings(baseline: Undisturbed) -> list[str]:
    """The line that comes before all others if the chain is failing already, or else none."""
    consequence = ", so these figures mean little until that is mended"
    return [baseline.complaint(consequence)] if baseline.is_failing else []
