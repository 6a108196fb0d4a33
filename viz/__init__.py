"""Figures and the HTML report."""

from .report import write_report
from .solving import plot_solution

__all__ = [
    "plot_solution",
    "write_report",
]
