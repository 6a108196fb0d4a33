"""Guarded arithmetic for rules."""

from .compiling import rule

# Amounts below this count as nothing.
EPSILON = 1e-9


@rule
def ratio(part: float, whole: float, otherwise: float) -> float:
    """`part` as a share of `whole`, or `otherwise` if there is no whole."""
    return part / whole if whole > EPSILON else otherwise


@rule
def clamp(amount: float, most: float) -> float:
    """An amount held between 0 and `most`."""
    return max(0.0, min(amount, most))
