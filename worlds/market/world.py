"""What the market world offers."""

from ..interface import COMMON_QUANTITIES, Panel, Quantity, World
from .fast import fast_engine
from .metrics import metrics, series
from .model import MarketModel
from .scenario import MarketScenario

WORLD = World(
    scenario=MarketScenario,
    graph=MarketScenario.graph,
    model=MarketModel,
    fast=fast_engine,
    replications="disasters",
    metrics=metrics,
    series=series,
    headline=("demand_satisfied", "demand_lost", "moved", "market_share"),
    quantities={
        **COMMON_QUANTITIES,
        "demand_unmet": Quantity("demand left unmet", share=True, better="lower"),
        "demand_gained": Quantity("demand won from rivals", share=True, better="higher"),
        "profit": Quantity("profit", better="higher"),
        "moved": Quantity("chance of relocating", share=True),
    },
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
