"""How much a stage orders (Snyder and Shen 2006)."""

from ...core.arithmetic import EPSILON
from ...core.compiling import rule


@rule
def order_up_to(stage: object, position: float, reorder_point: float, level: float) -> float:
    """The (s, S) rule. With s = S it is a base-stock policy."""
    return max(0.0, level - position) if position <= reorder_point + EPSILON else 0.0
