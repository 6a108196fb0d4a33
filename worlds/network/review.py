"""How a network fares in a calm run with nothing closed, and why it fails if it does."""

from ..base.stress import Undisturbed
from . import roles
from .build import build_network
from .layout.calm import calmed
from .scenario import NetworkScenario
from .stock.survey import survey


def undisturbed(scenario: NetworkScenario) -> Undisturbed:
    """The totals of the calm run."""
    periods = scenario.periods or 1
    _, ending = survey(calmed(build_network(scenario).net), 0, periods)
    system = ending.system[0]
    due = float(system["total_due"])
    return Undisturbed(
        min(1.0, float(system["total_on_time"]) / due) if due > 0 else 1.0,
        float(system["mean_cost"]),
        float(system["total_revenue"]) / periods if roles.priced(scenario) else None,
        [],
    )
