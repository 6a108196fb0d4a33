"""Tomlin and Snyder (2007), in the advisory world."""

from ..study import Study
from . import capacity, horizon, sourcing, value

STUDY = Study(
    authors="Tomlin and Snyder (2007)",
    subject="Stock and sourcing under a threat advisory system",
    parts={
        "Figure 1: coverage near the horizon": horizon.steady_demand,
        "Figures 2 and 3: the value of the advisory": value.by_risk_ratio,
        "Figures 4 and 5: limited capacity": capacity.tightening,
        "Figure 6: capacity near the horizon": horizon.limited_capacity,
        "Figure 7: strategies with and without the advisory": sourcing.long_run_choice,
        "Figure 8: strategies by product life": sourcing.product_life,
        "Figure 9: the value of returns": value.of_returns,
    },
)
