"""What the market world offers."""

from ...core.formatting import Quantity
from ..base.engines import KernelEngine
from ..base.interface import COMMON_QUANTITIES, Deferred, Panel, World
from .fast import simulate
from .levers import outage
from .metrics import metrics, series
from .scenario import MarketScenario

_opening_state = Deferred(__package__, ".model.opening_state")

WORLD = World(
    scenario=MarketScenario,
    graph=MarketScenario.graph,
    model=Deferred(__package__, ".model.MarketModel"),
    fast=lambda scenario: KernelEngine(simulate, _opening_state(scenario)[0], scenario),
    decisions={"suppliers": ("plan_move",), "firms": ("choose_purchase",)},
    replications="disasters",
    metrics=metrics,
    series=series,
    headline=("demand_satisfied", "demand_lost", "moved", "market_share"),
    quantities={
        **COMMON_QUANTITIES,
        "demand_unmet": Quantity("demand left unmet", share=True, better="lower"),
        "demand_gained": Quantity(
            "demand won from rivals", share=True, better="higher", unbounded=True
        ),
        "profit": Quantity("profit", better="higher", money=True),
        "moved": Quantity("chance of relocating", share=True),
    },
    outage=outage,
    panels=(
        Panel("Closures", ("suppliers",), ("closed", "moved"), style="spells"),
        Panel("Suppliers' belief that firms buy elsewhere", ("suppliers",), ("theta",), "θ"),
        Panel("Plans to relocate", ("suppliers",), ("planned_move",), "periods ahead", "points"),
        Panel("Purchases from alternate suppliers", ("firms",), ("purchases",), "units"),
        Panel("Demand satisfied", ("firms",), ("demand_satisfied",), "share of demand"),
        Panel("Market share", ("firms",), ("market_share",), "share of units sold"),
        Panel("Finished stock", ("firms",), ("finished_stock",), "units"),
        Panel("Raw stock", ("firms",), ("raw_stock",), "units"),
    ),
)
