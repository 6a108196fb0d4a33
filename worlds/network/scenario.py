"""A network scenario, and the checks that span several agents."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, Self

import networkx as nx

from ...agents.rules.coverage import level_shares
from ...core.errors import InputError, Problem
from ..base.graph import supply_graph
from ..base.responses import Customers
from ..base.scenario import Name, Scenario, Source
from ..disruptions.kinds import Cycle, Markov
from ..disruptions.threat import Threat
from ..inputs.paths import AGENT_GROUPS, Document
from ..inputs.specs import Finding
from .names import STAGE_GROUPS
from .policies import Levels, Situation
from .specs import AttackerSpec, DefenderSpec, FirmSpec, StageSpec
from .structure import cycles, mean_demands
from .tables.sources import TABLE_KEYS
from .tables.stages import with_tables


class NetworkScenario(Scenario):
    """Suppliers, firms, defenders and attackers on an acyclic supply graph."""

    closable = STAGE_GROUPS
    file_keys = TABLE_KEYS
    passive_keys = (*Scenario.model_fields, *AGENT_GROUPS, "allocation", "customers")

    allocation: Literal["oldest_first", "priority", "proportional"] = "oldest_first"
    """How a stage that is short shares its stock among its customers."""
    customers: Customers = "binomial"
    suppliers: dict[Name, StageSpec] = {}
    firms: dict[Name, FirmSpec] = {}
    defenders: dict[Name, DefenderSpec] = {}
    attackers: dict[Name, AttackerSpec] = {}

    @classmethod
    def expanded(cls, document: Document, source: Source) -> tuple[Document, Source]:
        return with_tables(document, source)

    @classmethod
    def checked(cls, document: Document, source: Source) -> Self:
        knots = [Problem(source.place(where), text) for where, text in cycles(document)]
        try:
            scenario = super().checked(document, source)
        except InputError as error:
            raise InputError(*error.problems, *knots) from None
        if knots:
            raise InputError(*knots)
        return scenario

    def stages(self) -> dict[str, StageSpec]:
        """The suppliers, firms and defenders."""
        return self.agents(*STAGE_GROUPS)

    def threats(self) -> dict[str, Threat]:
        """For each stage that has threat levels, the disruption that sets them."""
        return {
            name: disruption
            for _, disruption, hits in reversed(self.disruptions())
            if isinstance(disruption, Threat)
            for name in hits
        }

    def graph(self) -> nx.DiGraph:
        """Who supplies whom, and who opposes whom."""
        supplies = [(each, name) for name, at in self.stages().items() for each in at.suppliers]
        contests = [
            (name, attacker.opponent, {"contest": True})
            for name, attacker in self.attackers.items()
            if attacker.opponent
        ]
        return supply_graph(self, [*supplies, *contests])

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        if not (self.firms or self.defenders):
            yield ("firms",), "is missing, so nothing is demanded. Add a firm with a demand."
        stages = self.stages()
        for name, situation in self.situations({}):
            for where, text in stages[name].policy.problems_in(situation):
                yield (self.group_of(name), name, "policy", *where), text
        opposed: dict[str, str] = {}
        for name, attacker in self.agents("attackers").items():
            if attacker.opponent and opposed.setdefault(attacker.opponent, name) != name:
                yield (
                    ("attackers", name, "opponent"),
                    f'already faces "{opposed[attacker.opponent]}". A defender has one attacker.',
                )

    def situations(self, demands: Mapping[str, float]) -> Iterator[tuple[str, Situation]]:
        """What each stage's policy may know, given the stages' mean demands."""
        stages, threats = self.stages(), self.threats()
        for name, stage in stages.items():
            times = {
                source: stages[source].processing_time.expectation()
                + link.lead_time.expectation()
                + stage.processing_time.expectation()
                for source, link in stage.suppliers.items()
            }
            costs = stage.holding_cost, stage.shortage_price()
            yield name, Situation(demands.get(name, 0), *costs, times, threats)

    def levels(self) -> dict[str, Levels]:
        """Each stage's policy in numbers."""
        stages = self.stages()
        situations = self.situations(mean_demands(stages))
        return {name: stages[name].policy.levels_in(each) for name, each in situations}

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        stages = self.stages()
        supplying = {name for stage in stages.values() for name in stage.suppliers}
        for name, demand in mean_demands(stages, captive=True).items():
            stage, here = stages[name], (self.group_of(name), name)
            if stage.capacity is not None and (most := stage.capacity * _uptime(stage)) < demand:
                yield (
                    (*here, "capacity"),
                    f"averages {most:.4g} a period, below the mean demand of {demand:.4g}, so the "
                    "stage falls ever further behind.",
                )
            if name in self.suppliers and name not in supplying:
                yield here, "has no customers, so it is idle. List it among a stage's suppliers."


def _uptime(stage: StageSpec) -> float:
    """The long-run share of periods in which its own disruption leaves a stage working."""
    match None if stage.relocation else stage.disruption:
        case Markov(fail_prob=fails, repair_prob=repairs):
            return repairs / (fails + repairs)
        case Cycle(up=up, down=down):
            return up.expectation() / (up.expectation() + down.expectation())
        case Threat() as threat:
            return float(level_shares(*threat.chain(), threat.start_level - 1).sum())
        case _:
            return 1.0
