"""What the advisory world offers."""

from ...core.errors import InputError
from ...core.formatting import Quantity
from ..base.engines import KernelEngine
from ..base.interface import COMMON_QUANTITIES, Deferred, Panel, Solution, World
from ..base.recurring_outage import recurring_outage
from .fast import simulate
from .horizon_solution import horizon_solution
from .long_run_solution import long_run_solution
from .metrics import metrics, series
from .model import opening_state
from .scenario import AdvisoryScenario
from .wording import STRATEGIES


def solve(scenario: AdvisoryScenario) -> Solution:
    """The optimal policy, whatever policy the scenario gives to be played."""
    if gaps := list(scenario.theory_gaps()):
        raise InputError(*(scenario.problem(*gap) for gap in gaps))
    terms = scenario.terms
    return horizon_solution(terms, terms.horizon) if terms.horizon else long_run_solution(terms)


WORLD = World(
    scenario=AdvisoryScenario,
    graph=AdvisoryScenario.graph,
    model=Deferred(__package__, ".model.AdvisoryModel"),
    fast=lambda scenario: KernelEngine(simulate, opening_state(scenario)[0], scenario),
    decisions={"firms": ("choose_order",)},
    replications="runs",
    metrics=metrics,
    series=series,
    headline=("cost", "total_cost", "demand_satisfied"),
    quantities={
        **COMMON_QUANTITIES,
        "total_cost": Quantity("total cost", better="lower", money=True),
        "cost": Quantity("holding and stockout cost", better="lower", money=True),
        "purchase_cost": Quantity("purchase cost", better="lower", money=True),
        "uptime": Quantity("uptime", share=True, better="higher"),
        "delivered": Quantity("units delivered"),
        "saving": Quantity("saving from the advisory", share=True, better="higher", unbounded=True),
        "stock": Quantity("net stock"),
    },
    glossary=STRATEGIES,
    panels=(
        Panel("Threat level", ("firms",), ("threat_level",), "level"),
        Panel("Outages", ("suppliers",), ("closed",), style="spells"),
        Panel("Target and stock", ("firms",), ("stock", "target"), "units (below 0: backlog)"),
        Panel("Deliveries", ("suppliers",), ("delivered",), "units"),
    ),
    solve=solve,
    outage=recurring_outage,
)
