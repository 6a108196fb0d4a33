"""Figures and the HTML report."""

from . import reproducing  # noqa: F401  # It registers its page and figures.
from .comparing import plot_comparison
from .graph import plot_graph
from .hardening import plot_hardened_losses, plot_hardening, plot_plan
from .interaction import plot_interaction
from .optimizing import plot_search
from .report import write_report
from .sensitivities import plot_sensitivity
from .solving import plot_solution
from .spread import plot_bands, plot_distribution
from .stressing import plot_recovery, plot_risk_map, plot_stress
from .sweeping import plot_heat_map, plot_strategy_map, plot_sweep

__all__ = [
    "plot_bands",
    "plot_comparison",
    "plot_distribution",
    "plot_graph",
    "plot_hardened_losses",
    "plot_hardening",
    "plot_heat_map",
    "plot_interaction",
    "plot_plan",
    "plot_recovery",
    "plot_risk_map",
    "plot_search",
    "plot_sensitivity",
    "plot_solution",
    "plot_strategy_map",
    "plot_stress",
    "plot_sweep",
    "write_report",
]
