"""A network scenario, and the checks that span several agents."""

from collections.abc import Iterable, Iterator
from typing import Literal, Self

import networkx as nx

from ...agents.rules.coverage import level_shares
from ..disruptions.kinds import Cycle, Markov
from ..disruptions.threat import Threat
from ..graph import supply_graph
from ..inputs.errors import InputError, Problem
from ..inputs.paths import Document
from ..inputs.specs import Finding
from ..responses import Customers
from ..scenario import Name, Scenario, Source
from .specs import STAGE_GROUPS, AttackerSpec, DefenderSpec, FirmSpec, StageSpec, ThreatLevels
from .structure import cycles, mean_demands
from .tables.expanding import with_tables
from .tables.reading import TABLE_KEYS


class NetworkScenario(Scenario):
    """Suppliers, firms, defenders and attackers on an acyclic supply graph."""

    closable = STAGE_GROUPS
    file_keys = TABLE_KEYS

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
        yield from self._policy_problems()
        opposed: dict[str, str] = {}
        for name, attacker in self.agents("attackers").items():
            if attacker.opponent and opposed.setdefault(attacker.opponent, name) != name:
                yield (
                    ("attackers", name, "opponent"),
                    f'already faces "{opposed[attacker.opponent]}". A defender has one attacker.',
                )

    def _policy_problems(self) -> Iterator[Finding]:
        threats = self.threats()
        for name, stage in self.stages().items():
            if not isinstance(policy := stage.policy, ThreatLevels):
                continue
            here, watched = (self.group_of(name), name, "policy"), policy.watches
            if watched not in threats:
                mend = 'Give it a disruption of kind "threat", or watch another stage.'
                yield (*here, "watches"), f'"{watched}" has no threat levels. {mend}'
            elif policy.levels != "optimal":
                count = len(threats[watched].chain().transitions)
                if len(policy.levels) != count:
                    mend = f'Give one for each of the {count} threat levels of "{watched}".'
                    yield (*here, "levels"), f"has {len(policy.levels)} items. {mend}"
            elif watched not in stage.suppliers:
                mend = "List the levels, or watch one of its own suppliers."
                yield (*here, "levels"), f'can be "optimal" only for a direct supplier. {mend}'
            elif not stage.holding_cost:
                mend = "Give the stage a holding_cost above 0, or list the levels."
                yield (*here, "levels"), f"has no optimum when stock costs nothing. {mend}"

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
