"""The textbook formulas by which the paper sets stock levels before it simulates them."""

import math
from statistics import NormalDist

from scipy.optimize import bisect

from .networks import DU, MEAN_DEMAND, Risk

_NORMAL = NormalDist()


def newsvendor_level(holding: float, stockout: float, retailers: int = 1) -> float:
    """Eq. 4: the best base stock under DU, for the pooled demand of some retailers."""
    demand = NormalDist(MEAN_DEMAND * retailers, DU.sd * math.sqrt(retailers))
    return demand.inv_cdf(stockout / (stockout + holding))


def outage_level(holding: float, stockout: float, risk: Risk) -> int:
    """Eq. 7: the best base stock under SU."""
    periods, longer = 1, risk.fail_prob / (risk.fail_prob + risk.repair_prob)
    while longer > holding / (stockout + holding):
        periods, longer = periods + 1, longer * (1 - risk.repair_prob)
    return MEAN_DEMAND * periods


def batch_policy(holding: float, stockout: float, order_cost: float) -> tuple[int, int, float]:
    """The (s, S) of the best (R, Q) policy under DU, and its approximate cost."""
    batch, z, per_order = math.sqrt(2 * MEAN_DEMAND * order_cost / holding), 0.0, order_cost
    for _ in range(20):
        chance = batch * holding / (stockout * MEAN_DEMAND)
        z = _NORMAL.inv_cdf(1 - chance)
        per_order = order_cost + stockout * DU.sd * (_NORMAL.pdf(z) - z * chance)
        batch = math.sqrt(2 * MEAN_DEMAND * per_order / holding)
    cost = holding * (DU.sd * z + batch / 2) + per_order * MEAN_DEMAND / batch
    reorder_point = round(MEAN_DEMAND + DU.sd * z)
    return reorder_point, reorder_point + round(batch), cost


def matching_holding(cost: float, stockout: float) -> float:
    """The holding cost at which the best base stock has a given cost under DU, by Eq. 6."""

    def excess(holding: float) -> float:
        z = _NORMAL.inv_cdf(stockout / (stockout + holding))
        return (holding + stockout) * DU.sd * _NORMAL.pdf(z) - cost

    holding, _ = bisect(excess, 1e-3, 1e3, full_output=True)
    return holding
