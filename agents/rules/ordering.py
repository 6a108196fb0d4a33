"""How much a stage orders (Snyder and Shen 2006), and in what lots."""

from typing import Protocol

import numpy as np

from ...core.arithmetic import EPSILON
from ...core.compiling import rule


class Orderer(Protocol):
    """What a stage's policy knows, beyond its levels."""

    lot_size: float  # Q of an (r, Q) policy; 0 for any other


@rule
def order_up_to(stage: object, position: float, reorder_point: float, level: float) -> float:
    """The (s, S) rule. With s = S it is a base-stock policy."""
    return max(0.0, level - position) if position <= reorder_point + EPSILON else 0.0


@rule
def usual_order(stage: Orderer, position: float, reorder_point: float, level: float) -> float:
    """The (s, S) rule, or the fewest lots that lift the position above the reorder point."""
    if stage.lot_size > 0.0:
        lots = np.floor((reorder_point + EPSILON - position) / stage.lot_size) + 1.0
        return max(0.0, float(lots) * stage.lot_size)
    return order_up_to(stage, position, reorder_point, level)


@rule
def in_lots(units: float, minimum: float, multiple: float, slack: float) -> float:
    """An order raised to a minimum, and then to the next multiple. Either may be 0, for none."""
    units = max(units, minimum)
    if multiple > 0.0:
        return max(1.0, float(np.ceil((units - slack) / multiple))) * multiple
    return units
