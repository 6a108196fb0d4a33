"""What the network world offers."""

from ...core.formatting import Quantity
from ..base.interface import COMMON_QUANTITIES, Deferred, Panel, World
from .breakdown import breakdown
from .build import derived_value
from .description import description, levels
from .fast import FastNetwork
from .levers import outage, quiet
from .metrics import DENOMINATORS, RATIOS, metrics, series
from .names import STAGE_GROUPS
from .remedies import remedies
from .review import review
from .scenario import NetworkScenario
from .tables.meanings import column_meanings

_SIDES = ("defenders", "attackers")

WORLD = World(
    scenario=NetworkScenario,
    graph=NetworkScenario.graph,
    model=Deferred(__package__, ".model.NetworkModel"),
    fast=FastNetwork,
    convert=Deferred(__package__, ".tables.willems_scenario.converted"),
    columns=column_meanings,
    describe=description,
    levels=levels,
    breakdown=breakdown,
    replications="runs",
    metrics=metrics,
    ratios=RATIOS,
    series=series,
    denominators=DENOMINATORS,
    headline=("demand_satisfied", "cost", "revenue", "market_share", "payoff"),
    quantities={
        **COMMON_QUANTITIES,
        "cost": Quantity("cost per period", better="lower", money=True),
        "order_cost": Quantity("order cost", better="lower", money=True),
        "response_cost": Quantity("response cost", better="lower", money=True),
        "cost_sd": Quantity("SD of a period's cost", better="lower", money=True),
        "revenue": Quantity("revenue per period", better="higher", money=True),
        "lost_revenue": Quantity("lost revenue per period", better="lower", money=True),
        "stock_value": Quantity("value of stock", money=True),
        "input_stock": Quantity("stock of inputs"),
        "bullwhip": Quantity("bullwhip ratio", better="lower"),
        "capacity_lost": Quantity("capacity lost", share=True, better="lower"),
        "demand": Quantity("demand per period"),
        "stockout_share": Quantity("periods short", share=True, better="lower"),
        "purchases": Quantity("spot purchases"),
        "level": Quantity("base-stock level"),
        "planned": Quantity("planned effort"),
        "delivered": Quantity("supplied effort"),
        "payoff": Quantity("payoff per period", better="higher", money=True),
    },
    derived=derived_value,
    review=review,
    stress=Deferred(__package__, ".stress.model.NetworkStressModel"),
    has_recovery_times=lambda each: any(map(each.places().recovery_time, each.stages())),
    options=lambda each: each.options or {},
    measures=Deferred(__package__, ".hardening.measures.NetworkMeasures"),
    record=Deferred(__package__, ".recording.record"),
    outage=outage,
    remedies=remedies,
    quiet=quiet,
    panels=(
        Panel("Closures", STAGE_GROUPS, ("slowed", "closed", "struck", "moved"), style="spells"),
        Panel("Threat level", STAGE_GROUPS, ("threat_level",), "level"),
        Panel("Belief that customers buy elsewhere", STAGE_GROUPS, ("theta",), "θ"),
        Panel("Planned move", STAGE_GROUPS, ("planned_move",), "periods ahead", "points"),
        Panel("Stock on hand", STAGE_GROUPS, ("on_hand",), "units"),
        Panel("Stock of inputs", STAGE_GROUPS, ("input_stock",), "units"),
        Panel("Backlog", STAGE_GROUPS, ("backlog",), "units"),
        Panel("Spot purchases", ("firms",), ("purchases",), "units"),
        Panel("Demand satisfied", ("firms", "defenders"), ("demand_satisfied",), "share of demand"),
        Panel("Market share", ("firms",), ("market_share",), "share of units sold"),
        Panel("Payoffs", _SIDES, ("payoff",), "per period"),
        Panel("Revenue", ("system",), ("revenue",), "per period"),
        Panel("Cost", ("system",), ("cost",), "per period"),
    ),
)
