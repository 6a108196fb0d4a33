"""The Mesa model that every world builds on: its agents, its clock and its records."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import mesa
import pandas as pd

from ...agents.base import Agent
from ...agents.custom import custom_agent
from ...core.records import fields_of
from ...core.streams import run_key
from ..disruptions.scheduler import Scheduler
from .collector import Collector, Recorded as Recorded
from .custom_agents import AgentClasses
from .scenario import SYSTEM, Described

Member = TypeVar("Member", bound=Agent)

_HAS_EVENTS = hasattr(mesa.Model, "schedule_event")  # from Mesa 3.5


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


class _ByType(dict[type, Any]):
    """Mesa's agents by their exact types. Any other class gives the agents that extend it."""

    agents: Any

    def __missing__(self, kind: type) -> Any:
        return self.agents.select(agent_type=kind)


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
        self.spec = scenario.with_agents(agents)  # Mesa keeps the name `scenario` for itself.
        self.run = run_key(seed, replication)
        self.period = -scenario.warmup
        self.recording = True
        self.graph = scenario.rules.graph(scenario)
        self.named: dict[str, Any] = {}
        # What holds each agent's numbers: the agent itself, unless it is of a user's class.
        self.books: dict[str, Any] = {}
        self._events: list[dict[str, Any]] = []
        self._flows: list[tuple[Any, ...]] = []
        self._details: dict[str, list[dict[str, Any]]] = {}
        self.set_up()
        recorded = {k: each for k, each in self.recorded().items() if scenario.agents(k.group)}
        self.datacollector = self.collector = Collector(self.recorded_totals, recorded)
        self._set_clock()

    def _set_clock(self: Any) -> None:
        """Make Mesa's time the period, which starts below 0 if there is a warm-up."""
        self.time = float(self.period)
        if _HAS_EVENTS and self.period:
            from mesa.time import Priority, Schedule  # pyright: ignore

            self._default_schedule.stop()
            every = Schedule(interval=1.0)
            self._default_schedule = self.schedule_recurring(self._do_step, every, Priority.HIGH)

    @property
    def agents_by_type(self) -> Any:
        """The agents of each class, such as `Firm` or one of your own."""
        found = _ByType(super().agents_by_type)
        found.agents = self.agents
        return found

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
        if not _HAS_EVENTS:
            self.time = float(self.period)
        self.run_period()
        if self.recording and self.period > 0:
            self.record()
        self.running = not self.finished()

    def record(self) -> None:
        """Record the period that has just been run."""
        self.collector.collect(self)
        for agent in self.named.values():
            agent.explain()
        self._flows += [(self.period, *flow) for flow in self.flows() if flow.units > 0]
        for table, rows in self.details().items():
            if stamped := [{"period": self.period, **row._asdict()} for row in rows]:
                self._details.setdefault(table, []).extend(stamped)

    def run_until(self, period: float) -> None:  # pyright: ignore[reportIncompatibleMethodOverride]
        """Step up to a period, or to the end of the run if that comes first."""
        while self.running and self.time < period:
            if _HAS_EVENTS:
                super().run_until(min(period, self.period + 1.0))  # pyright: ignore
            else:
                self.step()

    def run_for(self, duration: float) -> None:
        """Run some more periods, or to the end of the run if that comes first."""
        self.run_until(self.time + duration)

    def run_replication(self) -> Sequence[float]:
        """Run one whole replication without recording it, and give its metrics."""
        self.recording = False
        self.run_model()
        return self.measure()

    def dismiss(self) -> None:
        """Let a model that is done with be freed. Mesa 3.3 keeps it in its table of agent ids."""
        getattr(mesa.Agent, "_ids", {}).pop(self, None)

    def populate(self, kinds: Mapping[str, type[Member]], rows: Sequence[Any]) -> list[Member]:
        """Make an agent of each name and kind, and give what holds the fields of its record."""
        for (name, kind), fields in zip(kinds.items(), fields_of(rows), strict=True):
            custom = self.spec.agent_classes.get(name, kind)
            is_usual = issubclass(kind, custom)
            books: Any = kind(self, name) if is_usual else object.__new__(kind)
            for field, value in fields.items():
                setattr(books, field, value)
            if not is_usual:
                vars(books).update(model=self, name=name, _told={}, _books=books)
                books._agent = custom_agent(
                    custom, books, self.spec.custom_agents.fields(name, custom)
                )
            self.books[name] = books
            self.named[name] = self.graph.nodes[name]["agent"] = books._agent
        return [self.books[name] for name in kinds]

    def log(self, agent: str, decision: str, numbers: Mapping[str, float]) -> None:
        """Add a line to the event log."""
        if self.recording and self.period > 0:
            self._events.append(
                {"period": self.period, "agent": agent, "decision": decision, **numbers}
            )

    def tables(self) -> dict[str, pd.DataFrame]:
        """All that was recorded: a tidy table for each group, `flows`, `events` and any details."""
        collector = self.collector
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
