"""The Mesa model of a network."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from ...agents import Attacker, Defender, Firm, Supplier
from ...core.records import as_objects, as_records, blank, listed
from ..base.model import Flow, Recorded, WorldModel, rival_flows
from . import roles
from .agents import NetworkAttacker, NetworkDefender, NetworkFirm, NetworkSupplier
from .batches import Batch, has_room
from .build import build_network
from .fast import played
from .metrics import MetricReader
from .phases import most_new_batches, run_period
from .scenario import NetworkScenario
from .state import NONE, AttackerState, StageState, System

_KINDS = {"suppliers": NetworkSupplier, "firms": NetworkFirm, "defenders": NetworkDefender}

# A warm-up of more link-periods than this runs in compiled code, unless a user's class takes part.
_LONG_WARMUP = 200_000


class NetworkModel(WorldModel[NetworkScenario]):
    """One run of a network."""

    recorded_totals = (
        *("cost", "holding_cost", "stockout_cost", "order_cost", "response_cost"),
        *("demand", "demand_satisfied", "backlog"),
    )

    def set_up(self) -> None:
        opening, names = build_network(self.spec)
        if self.spec.warmup * len(opening.links) > _LONG_WARMUP and not self.classes:
            opening, self.period = played(opening, self.run, range(self.period + 1, 1)), 0
        kinds = {name: _KINDS[self.spec.group_of(name)] for name in names}
        attackers = dict.fromkeys(self.spec.agents("attackers"), NetworkAttacker)
        self.net: Any = as_objects(
            opening,
            stages=self.populate(kinds, opening.stages),
            attackers=self.populate(attackers, opening.attackers),
        )
        self.scheduler, self.system = self.net.scheduler, self.net.system[0]
        _introduce(self.net)

    def recorded(self) -> Recorded:
        spec = self.spec

        def variables(group: str, **optional: object) -> tuple[str, ...]:
            stages = spec.agents(group)
            moving = any(stage.relocation for stage in stages.values())
            optional |= {
                "moved": moving,
                "planned_move": moving,
                "theta": stages.keys() & roles.learners(spec),
                "struck": any(stages.keys() & each for each in roles.strike_targets(spec).values()),
                "threat_level": stages.keys() & spec.threats(),
                "level": any(self.named[name].watches != NONE for name in stages),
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
            ),
            Defender: (*variables("defenders"), "planned", "delivered", *contest),
            Attacker: ("effort", *contest, "strikes"),
        }

    def run_period(self) -> None:
        batches = self.net.batches
        while not has_room(batches, most_new_batches(self.net)):
            batches += listed(blank(Batch, len(batches)))
        run_period(self.net, self.run, self.period)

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

    def measure(self) -> Sequence[float]:
        net = self.net
        held = ((System, net.system), (StageState, net.stages), (AttackerState, net.attackers))
        endings = [as_records(record, objects)[None] for record, objects in held]
        reader = MetricReader(self.spec, [stage.name for stage in net.stages])
        return reader.read(endings, self.period)[0].tolist()


def _introduce(net: Any) -> None:
    """Give agents and targets what only the Mesa engine needs: names, and their own places."""
    learners = set(net.roles.learners)
    for index, stage in enumerate(net.stages):
        stage.index = index
        if index not in learners:
            stage.theta = math.nan
    for link in net.links:
        if link.next_choice != NONE:
            net.stages[net.items[link.item].stage].backup_links += (link.next_choice,)
    for target in net.targets:
        target.name = net.stages[target.stage].name
