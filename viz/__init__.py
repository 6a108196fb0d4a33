"""Figures and the HTML report."""

from .interaction import plot_interaction
from .report import write_report
from .solving import plot_solution
from .spread import plot_bands, plot_distribution

__all__ = [
    "plot_bands",
    "plot_distribution",
    "plot_interaction",
    "plot_solution",
    "write_report",
]
