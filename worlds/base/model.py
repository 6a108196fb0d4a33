"""The Mesa model that every world builds on: its agents, its clock and its records."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import mesa
import pandas as pd

from ...agents.base import Agent
from ...core.records import fields_of
from ...core.streams import run_key
from ..disruptions.scheduler import Scheduler
from .scenario import SYSTEM, Described

AgentClasses = Mapping[str, type[Agent]]
Recorded = Mapping[type[Agent], tuple[str, ...]]
Member = TypeVar("Member", bound=Agent)


class Flow(NamedTuple):
    """Units that went to an agent in one period.

    They came along a `link`, from the `spot` market (with no source), or from a `rival` that
    served the agent's customers.
    """

    source: str | None
    target: str
    via: Literal["link", "spot", "rival"]
    units: float


def rival_flows(firms: Sequence[Any]) -> Iterable[Flow]:
    """Who served whose customers, among the firms of one market."""
    losers = [firm for firm in firms if firm.handed > 0]
    handed = sum(firm.handed for firm in losers)
    for winner in firms:
        for loser in losers:
            yield Flow(winner.name, loser.name, "rival", winner.gained * loser.handed / handed)


class WorldModel(mesa.Model, ABC, Generic[Described]):
    """One replication of a scenario, stepped period by period."""

    # The attributes of `self.system` that the DataCollector records.
    recorded_totals: tuple[str, ...] = ()

    scheduler: Scheduler
    system: Any

    def __init__(
        self,
        scenario: Described,
        seed: int,
        replication: int = 0,
        agents: AgentClasses | None = None,
    ) -> None:
        super().__init__(rng=[seed, replication])
        self.spec = scenario  # Mesa keeps the name `scenario` for itself.
        self.run = run_key(seed, replication)
        self.period = -scenario.warmup
        self.recording = True
        self.graph = scenario.rules.graph(scenario)
        self.named: dict[str, Any] = {}
        self.classes = scenario.with_agents(agents).agent_classes
        self._events: list[dict[str, Any]] = []
        self._flows: list[tuple[Any, ...]] = []
        self._details: dict[str, list[dict[str, Any]]] = {}
        self.set_up()
        self.datacollector = self._collector()

    @abstractmethod
    def set_up(self) -> None:
        """Make the agents and the scheduler, ready for the first period."""

    @abstractmethod
    def recorded(self) -> Recorded:
        """The attributes that the DataCollector records, by kind of agent.

        Pictures know the flags `closed`, `moved`, `slowed`, `short` and `struck`.
        """

    @abstractmethod
    def run_period(self) -> None:
        """Go through the phases of `self.period`."""

    @abstractmethod
    def flows(self) -> Iterable[Flow]:
        """What moved in the period that has just been run."""

    @abstractmethod
    def measure(self) -> Sequence[float]:
        """The world's metrics, over the periods so far."""

    def details(self) -> Mapping[str, Iterable[NamedTuple]]:
        """Further rows of the period that has just been run, by the name of their table."""
        return {}

    def finished(self) -> bool:
        """Whether the period that has just been run was the last."""
        return self.period >= (self.spec.periods or 0)

    def step(self) -> None:
        """Run one period, and record it unless it is part of the warm-up."""
        self.period += 1
        self.run_period()
        if self.recording and self.period > 0:
            self.datacollector.collect(self)
            for agent in self.named.values():
                agent.explain()
            self._flows += [(self.period, *flow) for flow in self.flows() if flow.units > 0]
            for table, rows in self.details().items():
                if stamped := [{"period": self.period, **row._asdict()} for row in rows]:
                    self._details.setdefault(table, []).extend(stamped)
        self.running = not self.finished()

    def run_until(self, period: int) -> None:
        """Step up to a period, or to the end of the run if that comes first."""
        while self.running and self.period < period:
            self.step()

    def run_replication(self) -> Sequence[float]:
        """Run one whole replication without recording it, and give its metrics."""
        self.recording = False
        self.run_model()
        return self.measure()

    def dismiss(self) -> None:
        """Let a model that is done with be freed. Mesa 3.3 keeps it in its table of agent ids."""
        getattr(mesa.Agent, "_ids", {}).pop(self, None)

    def populate(self, kinds: Mapping[str, type[Member]], rows: Sequence[Any]) -> list[Member]:
        """Make an agent of each name and kind, which owns the fields of its row of records."""
        for (name, kind), fields in zip(kinds.items(), fields_of(rows), strict=True):
            agent = _blended(self.classes.get(name, kind), kind)(self, name)
            for field, value in fields.items():
                setattr(agent, field, value)
            self.named[name] = self.graph.nodes[name]["agent"] = agent
        return [self.named[name] for name in kinds]

    def log(self, agent: str, decision: str, numbers: Mapping[str, float]) -> None:
        """Add a line to the event log."""
        if self.recording and self.period > 0:
            self._events.append(
                {"period": self.period, "agent": agent, "decision": decision, **numbers}
            )

    def tables(self) -> dict[str, pd.DataFrame]:
        """All that was recorded: a tidy table for each group, `flows`, `events` and any details."""
        collector = self.datacollector
        tables = {
            kind.group: collector.get_agenttype_vars_dataframe(kind).reset_index(drop=True)
            for kind in collector.agenttype_reporters
        }
        if self.recorded_totals:
            tables[SYSTEM] = collector.get_model_vars_dataframe()
            tables[SYSTEM].insert(1, "agent", SYSTEM)
        tables["flows"] = pd.DataFrame(self._flows, columns=["period", *Flow._fields])
        no_events = pd.DataFrame(columns=["period", "agent", "decision"])
        tables["events"] = pd.DataFrame(self._events) if self._events else no_events
        return tables | {name: pd.DataFrame(rows) for name, rows in self._details.items()}

    def _collector(self) -> mesa.DataCollector:
        # Keyed by the base kinds, which have no direct instances: Mesa then records subclasses.
        by_kind = {
            kind: {"period": attrgetter("model.period"), "agent": attrgetter("name")}
            | {variable: attrgetter(variable) for variable in variables}
            for kind, variables in self.recorded().items()
            if self.spec.agents(kind.group)
        }
        totals = {
            name: lambda model, name=name: getattr(model.system, name)
            for name in self.recorded_totals
        }
        return mesa.DataCollector({"period": "period", **totals}, agenttype_reporters=by_kind)


@cache
def _blended(custom: type[Agent], kind: type[Agent]) -> type[Agent]:
    """A user's subclass of a base kind, put on top of the world's own class of that kind."""
    if issubclass(custom, kind):
        return custom
    if issubclass(kind, custom):
        return kind
    return type(custom.__name__, (custom, kind), {"__module__": custom.__module__})
