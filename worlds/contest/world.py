"""What the contest world offers."""

from ...core.formatting import Quantity
from ..base.engines import KernelEngine
from ..base.interface import COMMON_QUANTITIES, Deferred, Panel, World
from ..base.recurring_outage import recurring_outage
from .fast import simulate
from .metrics import metrics, series
from .model import needs_mesa, opening_state
from .scenario import ContestScenario
from .solution import solve

_PLAYERS = ("defenders", "attackers")

WORLD = World(
    scenario=ContestScenario,
    graph=ContestScenario.graph,
    model=Deferred(__package__, ".model.ContestModel"),
    fast=lambda scenario: KernelEngine(simulate, opening_state(scenario)[0], scenario),
    needs_mesa=needs_mesa,
    decisions={"defenders": ("choose_effort",), "attackers": ("choose_effort",)},
    replications="cycles",
    metrics=metrics,
    series=series,
    headline=("payoff", "contest_share", "demand_satisfied"),
    quantities={
        **COMMON_QUANTITIES,
        "payoff": Quantity("payoff", better="higher", money=True),
        "ideal_payoff": Quantity("payoff with foresight", better="higher", money=True),
        "total_payoff": Quantity("payoff so far", better="higher", money=True),
        "peace_days": Quantity("days of peace"),
        "outage_days": Quantity("days of outage"),
        "delay": Quantity("days of delay"),
        "standing_in": Quantity("backup delivers"),
    },
    panels=(
        Panel("Outages and backup", ("suppliers",), ("closed", "standing_in"), style="spells"),
        Panel("Stock", ("defenders",), ("stock",), "units"),
        Panel("Demand satisfied", ("defenders",), ("demand_satisfied",), "share of the day"),
        Panel("Contest share", _PLAYERS, ("contest_share",), "share of the prize"),
        Panel("Payoff on each day", _PLAYERS, ("payoff",), "payoff"),
        Panel("Payoff so far", _PLAYERS, ("total_payoff",), "payoff"),
    ),
    solve=solve,
    outage=recurring_outage,
)
