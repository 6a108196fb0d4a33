"""Lays a scenario out as the arrays of a network."""

import math
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any

from ...agents.rules.targeting import AIMS
from ...core.arithmetic import EPSILON
from ...core.records import blank, floats, integers, records
from ...core.sampling import NumberPool
from ...core.streams import stream
from ..disruptions.build import build_scheduler
from ..inputs.distributions import Variate
from . import roles, state
from .batches import Batch
from .scenario import NetworkScenario
from .specs import AttackerSpec, DefenderSpec, FirmSpec, StageSpec
from .structure import mean_demands, tiers

Row = dict[str, Any]

# Rounding errors grow with the amounts that a stage handles.
_RELATIVE_SLACK = 1e-12


def build_network(
    scenario: NetworkScenario, *, calm: bool = False, exposed: Iterable[str] = ()
) -> tuple[state.Network, list[str]]:
    """The state before the first period, and the names of its stages in their order there.

    A `calm` network has demand and times at their means, and no outage or strike. The stages
    in `exposed` can be closed from outside.
    """
    builder = _Builder(scenario, calm)
    return builder.network(exposed), list(builder.position)


def _spans(counts: Iterable[int]) -> list[Row]:
    return [{"first": a, "last": b} for a, b in pairwise(accumulate(counts, initial=0))]


class _Builder:
    def __init__(self, scenario: NetworkScenario, calm: bool) -> None:
        self.scenario, self.calm = scenario, calm
        self.specs, self.levels = scenario.stages(), scenario.levels()
        self.tiers = tiers(self.specs)
        self.position = {name: at for at, name in enumerate(n for t in self.tiers for n in t)}
        self.mean_demand = mean_demands(self.specs)
        self.pool = NumberPool()
        self.curves: list[float] = []
        self.items: list[Row] = []
        self.choices: list[int] = []

        self.links: list[Row] = []
        self.link_to: dict[tuple[str, str], int] = {}
        customers: dict[str, list[str]] = {name: [] for name in self.position}
        for name in sorted(self.specs):
            for supplier in self.specs[name].suppliers:
                customers[supplier].append(name)
        self.claims = {name: self._add_claims(name, customers[name]) for name in self.position}

    def network(self, exposed: Iterable[str]) -> state.Network:
        scenario = self.scenario
        stages, tier_rows = [], []
        for tier, span in zip(self.tiers, _spans(map(len, self.tiers)), strict=True):
            first_choice, rounds = len(self.choices), 0
            for name in tier:
                offers = self.specs[name].items()
                stages.append(self._stage(name, self.specs[name]) | self._add_items(name, offers))
                rounds = max([rounds, *(len(each) for each in offers if len(each) > 1)])
            choices = {"first": first_choice, "last": len(self.choices)}
            tier_rows.append({**span, "choices": choices, "rounds": rounds})

        for link in self.links:
            link["slack"] = stages[link["supplier"]]["slack"]
        for item in self.items:
            item["slack"] = stages[item["stage"]]["slack"] * item["quantity"]

        targets = roles.strike_targets(scenario)
        struck = [name for names in targets.values() for name in names]
        attackers = []
        for name, span in zip(targets, _spans(map(len, targets.values())), strict=True):
            spec = scenario.attackers[name]
            if spec.opponent:
                stages[self.position[spec.opponent]]["attacker"] = len(attackers)
            attackers.append(self._attacker(name, spec, span))

        return state.Network(
            stages=records(state.StageState, stages),
            items=records(state.Item, self.items),
            links=records(state.Link, self.links),
            batches=blank(Batch, 64 + 8 * (len(self.links) + len(stages))),
            tiers=records(state.Tier, tier_rows),
            attackers=records(state.AttackerState, attackers),
            targets=records(
                state.TargetState,
                ({"stage": self.position[n], "mean_demand": self.mean_demand[n]} for n in struck),
            ),
            system=blank(state.System, 1),
            roles=self._roles(),
            scheduler=build_scheduler(
                scenario.disruptions(), list(self.position), exposed=sorted({*exposed, *struck})
            ),
            closure=state.ImposedClosure(integers(()), 0, 1.0),
            pool=self.pool.array(),
            cost_curves=floats(self.curves),
            first_period=1 - scenario.warmup,
            calm=self.calm,
            allocation=state.ALLOCATIONS.index(scenario.allocation),
            expected_customers=self.calm or scenario.customers == "expected",
        )

    def _roles(self) -> state.Roles:
        def positions(names: Iterable[str]) -> Any:
            return integers(self.position[name] for name in names)

        scenario, markets = self.scenario, roles.markets(self.scenario)
        return state.Roles(
            sellers=positions(scenario.agents("firms", "defenders")),
            defenders=positions(scenario.agents("defenders")),
            watchers=positions(name for name, each in self.levels.items() if each.watches),
            learners=positions(roles.learners(scenario)),
            rivals=positions(roles.rivals(scenario)),
            markets=records(state.Slice, _spans(map(len, markets))),
            choices=integers(self.choices),
        )

    def _amount(self, distribution: Variate, name: str, purpose: str) -> Row:
        low, high = distribution.bounds()
        if self.calm or low == high:
            return {"mean": low if low == high else distribution.expectation(), "at": state.NONE}
        return {
            "mean": distribution.expectation(),
            "at": self.pool.add(distribution.packed()),
            "stream": stream(name, purpose),
        }

    def _add_claims(self, name: str, customers: list[str]) -> Row:
        first, own = len(self.links), {"supplier": self.position[name], "next_choice": state.NONE}
        if self.specs[name].outside_demand() is not None:
            self.links.append({**own, "item": state.NONE})
        for customer in customers:
            link = self.specs[customer].suppliers[name]
            lead_time = self._amount(link.lead_time, customer, f"lead time from {name}")
            self.link_to[name, customer] = len(self.links)
            self.links.append({**own, "premium": link.premium, "lead_time": lead_time})
        return {"first_link": first, "last_link": len(self.links)}

    def _add_items(self, name: str, offers: list[list[str]]) -> Row:
        first, own = len(self.items), {"stage": self.position[name]}
        for suppliers in offers:
            links = [self.link_to[supplier, name] for supplier in suppliers]
            for link, following in pairwise([*links, state.NONE]):
                self.links[link] |= {"item": len(self.items), "next_choice": following}
            if len(links) > 1:
                self.choices.append(len(self.items))
            quantity = self.specs[name].suppliers[suppliers[0]].quantity
            self.items.append({**own, "first_choice": links[0], "quantity": quantity})
        if not offers:
            self.items.append({**own, "first_choice": state.NONE, "quantity": 1})
        return {"first_item": first, "last_item": len(self.items)}

    def _stage(self, name: str, spec: StageSpec) -> Row:
        volume, levels, relocator = self.mean_demand[name], self.levels[name], spec.relocator()
        row = {
            **self.claims[name],
            **relocator,
            "opening_theta": relocator["theta"],
            "next_theta": relocator["theta"],
            "planned_move": math.nan,
            "market_share": math.nan,
            "can_move": spec.relocation is not None,
            "volume": volume,
            "slack": max(
                EPSILON, _RELATIVE_SLACK * (volume + max([levels.level, *levels.by_threat]))
            ),
            "level": levels.level,
            "reorder_point": levels.reorder_point,
            "watches": self.position[levels.watches] if levels.watches else state.NONE,
            "levels_at": self.pool.add(levels.by_threat),
            "on_hand": levels.level if spec.initial_stock is None else spec.initial_stock,
            "capacity": math.inf if spec.capacity is None else spec.capacity,
            "processing_time": self._amount(spec.processing_time, name, "processing time"),
            "holding_cost": spec.holding_cost,
            "stockout_cost": spec.shortage_price(),
            "order_cost": spec.order_cost,
            "attacker": state.NONE,
        }
        if (demand := spec.outside_demand()) is not None:
            row["outside_demand"] = self._amount(demand, name, "demand")
        if isinstance(spec, FirmSpec):
            row |= spec.cost_curves(self.curves) | {
                "loses_sales": spec.shortage == "lost",
                "service_weight": spec.service_weight,
                "switch_prob": spec.switch_prob,
                "switch_stream": stream(name, "switching"),
            }
        if isinstance(spec, DefenderSpec):
            row |= spec.model_dump(include={"effort", "value", "effort_cost"})
            row["loses_sales"] = True
        return row

    def _attacker(self, name: str, spec: AttackerSpec, targets: Row) -> Row:
        row: Row = {"value": spec.value, "effort_cost": spec.effort_cost, "struck": state.NONE}
        if spec.effort == "best_response":
            row["responds"] = True
        else:
            row["random_effort"] = self._amount(spec.effort, name, "effort")
        if spec.strike and not self.calm:
            row |= {
                "every": spec.strike.every,
                "duration": spec.strike.duration,
                "aim": AIMS.index(spec.strike.choose),
                "first_target": targets["first"],
                "last_target": targets["last"],
                "strike_stream": stream(name, "strike"),
            }
        return row
