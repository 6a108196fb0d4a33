"""How much a firm buys from alternate suppliers (MacKenzie, Barker and Santos 2014, §3.2).

The cost of buying rises in segments: `costs[i]` a unit up to a total of `breaks[i]` units, and
the last cost beyond the last break.
"""

import math
from collections.abc import Sequence

from ...core.compiling import rule


class Purchaser:
    """What a firm weighs, with the paper's symbols."""

    price: float  # ρ
    service_weight: float  # α


@rule
def best_purchase(
    firm: Purchaser, need: float, costs: Sequence[float], breaks: Sequence[float]
) -> float:
    """The x in [0, d] that maximises ρx − w(x) − α(x − d)² (Eq. 11, Propositions 4 and 5).

    `need` is d. With α = 0, a segment that only breaks even is bought in full (§4.2).
    """
    units = 0.0
    for segment in range(len(costs)):
        margin = firm.price - costs[segment]
        if firm.service_weight > 0.0:
            wanted = min(need, need + margin / (2.0 * firm.service_weight))
        else:
            wanted = need if margin >= 0.0 else 0.0
        if wanted <= units:
            break
        units = min(wanted, _segment_end(breaks, segment))
    return units


@rule
def purchase_cost(
    units: float, costs: Sequence[float], breaks: Sequence[float], above: float
) -> float:
    """w(x), counting only the part of each unit's cost that lies `above` a given cost."""
    total, start = 0.0, 0.0
    for segment in range(len(costs)):
        end = min(units, _segment_end(breaks, segment))
        total += (end - start) * max(0.0, costs[segment] - above)
        start = end
    return total


@rule
def _segment_end(breaks: Sequence[float], segment: int) -> float:
    return breaks[segment] if segment < len(breaks) else math.inf
