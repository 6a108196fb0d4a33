from .plots.compare import plot_comparison as plot_comparison
from .plots.graph import plot_graph as plot_graph
from .plots.harden import (
    plot_hardened_losses as plot_hardened_losses,
    plot_hardening as plot_hardening,
    plot_plan as plot_plan,
)
from .plots.interaction import plot_interaction as plot_interaction
from .plots.optimize import plot_search as plot_search
from .plots.sensitivity import plot_sensitivity as plot_sensitivity
from .plots.solve import plot_solution as plot_solution
from .plots.spread import plot_bands as plot_bands, plot_distribution as plot_distribution
from .plots.stress import (
    plot_recovery as plot_recovery,
    plot_risk_map as plot_risk_map,
    plot_stress as plot_stress,
)
from .plots.sweep import (
    plot_heat_map as plot_heat_map,
    plot_strategy_map as plot_strategy_map,
    plot_sweep as plot_sweep,
)
from .report.writer import write_report as write_report
