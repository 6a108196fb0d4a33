"""The rows of a network's stages, links, items and attackers."""

import math
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any

from ....agents.rules.targeting import AIMS
from ....core import limits
from ....core.sampling import NumberPool
from ....core.streams import stream
from ...inputs.distributions import Variate
from .. import roles
from ..places import Lane
from ..records import NONE
from ..scenario import NetworkScenario
from ..specs import DefenderSpec, FirmSpec, StageSpec

Row = dict[str, Any]

ALWAYS = -limits.PERIODS  # a period before any warm-up


def spans(counts: Iterable[int]) -> list[Row]:
    """Slices that follow one another, with these lengths."""
    return [{"first": a, "last": b} for a, b in pairwise(accumulate(counts, initial=0))]


class Rows:
    """Rows that name one another by position. Stages run from downstream up."""

    def __init__(self, scenario: NetworkScenario) -> None:
        self.scenario, self.chain = scenario, scenario.chain()
        self.position = {name: at for at, name in enumerate(self.chain.downstream_first)}
        self.pool = NumberPool()
        self.curves: list[float] = []
        self.memories: list[float] = []
        self.items: list[Row] = []
        self.links: list[Row] = []
        self.link_to: dict[Lane, int] = {}
        self._sites = {site: at for at, site in enumerate(self.chain.sharing)}
        self.stages = [self._stage(name) | self._add_claims(name) for name in self.position]
        for name, row in zip(self.position, self.stages, strict=True):
            row |= self._add_items(name)

    def attackers(self) -> tuple[list[Row], list[Row]]:
        """The rows of the attackers, and of their targets."""
        attackers, targets = [], []
        for name, struck in roles.strike_targets(self.scenario).items():
            spec = self.scenario.attackers[name]
            row: Row = {"value": spec.value, "effort_cost": spec.effort_cost, "struck": NONE}
            if spec.opponent:
                self.stages[self.position[spec.opponent]]["attacker"] = len(attackers)
            if spec.effort == "best_response":
                row |= {"responds": True, "random_effort": {"at": NONE}}
            else:
                row["random_effort"] = self._amount(spec.effort, name, "effort")
            if spec.strike:
                row |= {
                    "every": spec.strike.every,
                    "duration": spec.strike.duration,
                    "aim": AIMS.index(spec.strike.choose),
                    "first_target": len(targets),
                    "last_target": len(targets) + len(struck),
                    "strike_stream": stream(name, "strike"),
                }
            attackers.append(row)
            demands = self.chain.mean_demand
            targets += [{"stage": self.position[n], "mean_demand": demands[n]} for n in struck]
        return attackers, targets

    def _amount(self, distribution: Variate, name: str, purpose: str) -> Row:
        low, high = distribution.bounds()
        if low == high:
            return {"mean": low, "at": NONE}
        return {
            "mean": distribution.expectation(),
            "at": self.pool.add(distribution.packed()),
            "stream": stream(name, purpose),
        }

    def _add_claims(self, name: str) -> Row:
        chain, spec, first = self.chain, self.chain.stages[name], len(self.links)
        own = {"supplier": self.position[name], "next_choice": NONE, "source": NONE}
        own |= {"limit": math.inf, "item": NONE, "lead_time": {"at": NONE}}
        priorities: list[float | None] = []
        if isinstance(spec, FirmSpec):
            waits = math.inf if spec.waits() is None else spec.waits()
            self.links.append({**own, "promise": min(spec.promised_time or 0, waits or 0)})
            priorities.append(spec.priority)
        elif isinstance(spec, DefenderSpec):
            self.links.append({**own})
            priorities.append(None)
        for customer in chain.customers[name]:
            link = chain.stages[customer].suppliers[name]
            self.link_to[name, customer] = len(self.links)
            self.links.append(
                {
                    **own,
                    "premium": link.premium,
                    "lead_time": self._amount(link.lead_time, customer, f"lead time from {name}"),
                    "mean_flow": chain.flows.get((name, customer), 0),
                }
            )
            priorities.append(link.priority)
        order = {p: at for at, p in enumerate(sorted(set(priorities), key=_unstated_last))}
        for row, priority in zip(self.links[first:], priorities, strict=True):
            row["priority"] = order[priority]
        return {"first_link": first, "last_link": len(self.links), "priorities": len(order)}

    def _add_items(self, name: str) -> Row:
        first, own = len(self.items), {"stage": self.position[name], "sourcing": NONE}
        for item in self.chain.inputs[name]:
            links = [self.link_to[supplier, name] for supplier in item.links]
            for link, following in pairwise([*links, NONE]):
                self.links[link] |= {"item": len(self.items), "next_choice": following}
            costs = (share * self.chain.stages[s].unit_cost for s, share in item.shares.items())
            self.items.append(
                {
                    **own,
                    "first_choice": links[0],
                    "quantity": item.quantity,
                    "is_stocked": item.is_stocked,
                    "called": 0 if item.is_stocked else math.inf,
                    "holding_cost": item.holding_cost or 0,
                    "unit_cost": math.fsum(costs),
                }
            )
        if first == len(self.items):
            self.items.append({**own, "first_choice": NONE, "quantity": 1, "called": math.inf})
        return {"first_item": first, "last_item": len(self.items)}

    def _stage(self, name: str) -> Row:
        chain, spec = self.chain, self.chain.stages[name]
        volume, relocator = chain.mean_demand[name], spec.relocator()
        capacity = math.inf if spec.capacity is None else spec.capacity
        row = {
            **relocator,
            "opening_theta": relocator["theta"],
            "next_theta": relocator["theta"],
            "planned_move": math.nan,
            "market_share": math.nan,
            "can_move": spec.relocation is not None,
            "volume": volume,
            "capacity": capacity,
            "full_capacity": capacity,
            "usual_rate": chain.usual_rate(name),
            "quota": math.inf,
            "processing_time": self._amount(spec.processing_time, name, "processing time"),
            "review_period": spec.review_period or 1,
            "has_lots": spec.lot() > 0,
            "min_order": spec.min_order or 0,
            "order_multiple": spec.order_multiple or 0,
            "lots_from": 1 if spec.derives_level() else ALWAYS,
            "holding_cost": chain.holding_costs[name],
            "stockout_cost": spec.shortage_price(),
            "order_cost": spec.order_cost,
            "outside_demand": {"at": NONE},
            "demand_factor": 1,
            **dict.fromkeys(("attacker", "site", "watches"), NONE),
        }
        if use := chain.sharing.get(spec.site or name, {}).get(name):
            row |= {"site": self._sites[spec.site or name], "capacity_use": use}
        return row | self._policy(name) | self._selling(name, spec)

    def _policy(self, name: str) -> Row:
        levels = self.chain.stated_levels.get(name)
        if levels is None:
            return {}
        row: Row = {"lot_size": levels.lot_size}
        if levels.watches:
            row["watches"] = self.position[levels.watches]
            row["levels_at"] = self.pool.add(levels.by_threat)
        if levels.window:
            row |= {"forecasts": True, "first_memory": len(self.memories), "window": levels.window}
            row |= {"periods_ahead": levels.periods_ahead, "safety_stock": levels.safety_stock}
            self.memories += [self.chain.mean_demand[name]] * levels.window
        return row

    def _selling(self, name: str, spec: StageSpec) -> Row:
        if (demand := spec.outside_demand()) is None:
            return {}
        row = {"outside_demand": self._amount(demand, name, "demand"), "slow_share": _slow(spec)}
        if isinstance(spec, FirmSpec):
            row |= spec.cost_curves(self.curves) | {
                "buys_on_spot": bool(spec.alternate_costs),
                "patience": spec.waits() or 0,
                "service_weight": spec.service_weight,
                "switch_prob": spec.switch_prob,
                "switch_stream": stream(name, "switching"),
            }
        if isinstance(spec, DefenderSpec):
            row |= spec.model_dump(include={"effort", "value", "effort_cost"})
        return row


def _unstated_last(priority: float | None) -> float:
    return math.inf if priority is None else priority


def _slow(spec: StageSpec) -> float:
    """The share of an order that does not come at once, where some of it always does."""
    waits = spec.waits() if isinstance(spec, FirmSpec) else 0
    lead_time = min((link.lead_time.bounds()[0] for link in spec.suppliers.values()), default=0)
    times = (spec.processing_time.bounds()[0], lead_time)
    return 1 - math.prod(1 - time for time in times) if max(times) < 1 and waits == 0 else 0.0
