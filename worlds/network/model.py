"""The Mesa model of a network."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ...agents import Attacker, Defender, Firm, Supplier
from ...core.records import as_objects, as_records
from ..base.model import Flow, Recorded, WorldModel, rival_flows
from . import roles
from .build import build_network
from .classes import built_in_classes, names, with_agent_classes
from .details import input_stocks, lane_states
from .layout import Layout
from .metrics import MetricReader
from .play import naming_backlogs, play, played, with_more_room
from .records import NONE, AttackerState, StageState
from .scenario import NetworkScenario
from .state import System

_REVENUES = ("revenue", "lost_revenue")

# A warm-up of more link-periods than this runs in compiled code, unless a user's class takes part.
_LONG_WARMUP = 200_000


class NetworkModel(WorldModel[NetworkScenario]):
    """One run of a network."""

    def set_up(self) -> None:
        self.recorded_totals = (
            *("cost", "holding_cost", "stockout_cost", "order_cost", "response_cost"),
            *("demand", "demand_satisfied", "backlog"),
            *(_REVENUES if roles.priced(self.spec) else ()),
        )
        layout = self.opening_layout()
        opening, kinds = layout.net, built_in_classes(self.spec, layout)
        if self.spec.warmup * len(opening.links) > _LONG_WARMUP and not self.spec.agent_classes:
            opening, self.period = played(opening, self.run, range(self.period + 1, 1)), 0
        self.net: Any = as_objects(
            opening,
            stages=self.populate(kinds["stages"], opening.stages),
            attackers=self.populate(kinds["attackers"], opening.attackers),
        )
        self.scheduler, self.system = self.net.scheduler, self.net.system[0]
        self._introduce(*names(self.spec, layout))

    def opening_layout(self) -> Layout:
        """The network before its first period."""
        return with_agent_classes(self.spec, build_network(self.spec))

    def recorded(self) -> Recorded:
        spec, holders = self.spec, roles.input_holders(self.spec)
        partial = (each for each in spec.disruptions() if each.disruption.partial_keys())
        slowed = {name for exposure in partial for name in exposure.hits}

        def variables(group: str, **optional: object) -> tuple[str, ...]:
            stages = spec.agents(group)
            moving = any(stage.relocation for stage in stages.values())
            optional |= {
                "moved": moving,
                "planned_move": moving,
                "theta": stages.keys() & roles.learners(spec),
                "struck": any(stages.keys() & each for each in roles.strike_targets(spec).values()),
                "threat_level": stages.keys() & spec.chain().threats,
                "level": any(self.books[n].watches != NONE or self.books[n].window for n in stages),
                "slowed": stages.keys() & slowed,
                "capacity_lost": stages.keys() & slowed,
                "input_stock": stages.keys() & holders,
            }
            return (
                *("closed", "short", "on_hand", "backlog", "demand", "demand_satisfied", "cost"),
                *(variable for variable, applies in optional.items() if applies),
            )

        rivals = roles.rivals(spec)
        contest = ("payoff", "contest_share")
        return {
            Supplier: variables("suppliers"),
            Firm: variables(
                "firms",
                market_share=rivals,
                handed=rivals,
                gained=rivals,
                purchases=roles.spot_buyers(spec),
                **dict.fromkeys(_REVENUES, roles.priced(spec)),
            ),
            Defender: (*variables("defenders"), "planned", "delivered", *contest),
            Attacker: ("effort", *contest, "strikes"),
        }

    def run_period(self) -> None:
        with naming_backlogs(self.spec):
            while play(self.net, self.run, self.period, self.period) == self.period:
                with_more_room(self.net)

    def flows(self) -> Iterable[Flow]:
        net = self.net
        for link in net.links:
            if link.shipped and link.item != NONE:
                customer = net.stages[net.items[link.item].stage]
                yield Flow(net.stages[link.supplier].name, customer.name, "link", link.shipped)
        for firm in (net.stages[index] for index in net.roles.sellers):
            if firm.purchases:
                yield Flow(None, firm.name, "spot", firm.purchases)
        for market in net.roles.markets:
            members = net.roles.rivals[market.first : market.last]
            yield from rival_flows([net.stages[index] for index in members])

    def details(self) -> Mapping[str, Iterable[NamedTuple]]:
        return {"inputs": input_stocks(self.net), "lanes": lane_states(self.net, self._cut_lanes)}

    def measure(self) -> Sequence[float]:
        net = self.net
        held = ((System, net.system), (StageState, net.stages), (AttackerState, net.attackers))
        endings = [as_records(record, objects)[None] for record, objects in held]
        reader = MetricReader(self.spec, [stage.name for stage in net.stages])
        return reader.read(endings, self.period)[0].tolist()

    def _introduce(self, stage_names: list[str], item_names: list[str]) -> None:
        """Give agents and records what only the Mesa engine needs: names, and their own places."""
        net = self.net
        if net.questions.names:
            net.questions.names[:], net.questions.item_names[:] = stage_names, item_names
        learners = set(net.roles.learners)
        for index, stage in enumerate(net.stages):
            stage.index = index
            if index not in learners and not stage.own.code:  # A kernel would read its first θ.
                stage.theta = math.nan
        for item, name in zip(net.items, item_names, strict=True):
            item.name = name
        self._cut_lanes = sorted(
            {
                at
                for each in net.effects
                for at in net.roles.affected[each.lanes.first : each.lanes.last]
            }
        )
        for at in self._cut_lanes:
            net.stages[net.items[net.links[at].item].stage].cut_lanes += (at,)
        for target in net.targets:
            target.name = net.stages[target.stage].name
