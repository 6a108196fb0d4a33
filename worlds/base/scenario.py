"""A scenario of any world: how it is checked, and copied with other values or classes."""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from html import escape
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import AfterValidator, PrivateAttr, ValidationError, ValidationInfo

from ...core import limits
from ...core.errors import InputError, Problem, collected_warnings
from ...core.formatting import counted, listed, notebook_html
from ..disruptions.kinds import Exposure, matching
from ..inputs.paths import AGENT_GROUPS, Document, Location, assigned, format_path, locate, value_at
from ..inputs.reading import known_time_unit
from ..inputs.specs import Finding, names_in, specs_within
from .custom_agents import MISSING_CLASSES, AgentClasses, CustomAgents
from .origin import Origin
from .wording import Wording

SYSTEM = "system"


def _agent_name(name: str, info: ValidationInfo) -> str:
    if not name.strip():
        raise ValueError("is an empty name. Give the agent a name.")
    if name == SYSTEM:
        raise ValueError("is the name of the totals in results. Call the agent something else.")
    for group in AGENT_GROUPS[: AGENT_GROUPS.index(info.field_name)]:
        if any(name in table for table in names_in(info, group)):
            raise ValueError(f"is also the name of one of the {group}. Rename one of the two.")
    return name


Name = Annotated[str, AfterValidator(_agent_name)]


def checked_seed(seed: int) -> int:
    """A seed that a caller gave, if it is one."""
    if not (0 <= seed <= limits.SEED and seed == int(seed)):
        raise InputError.at("seed", f"is {seed}. Give a whole number from 0 to 2^63 − 1.")
    return int(seed)


def checked_replication(replication: int) -> int:
    """The number of a replication that a caller gave, if it is one."""
    if not (0 <= replication <= limits.SEED and replication == int(replication)):
        raise InputError.at("replication", f"is {replication}. Replications count from 0.")
    return int(replication)


class Scenario(Wording):
    """A validated description of one supply chain. It never changes: see `with_values`."""

    # The groups of agents that a disruption can close.
    closable: ClassVar[tuple[str, ...]] = ("suppliers",)
    # Whether an outage can be anything but total.
    has_partial_outages: ClassVar[bool] = False

    _label: str = PrivateAttr(Origin().label)
    _folder: Path = PrivateAttr(Path())
    _reading_warnings: tuple[Problem, ...] = PrivateAttr(())
    _own_warnings: tuple[Problem, ...] | None = PrivateAttr(None)
    _custom_agents: CustomAgents = PrivateAttr(CustomAgents())
    _facts: dict[str, Any] = PrivateAttr(default_factory=dict)  # see `remembered`

    @classmethod
    def expanded(cls, document: Document, source: Origin) -> tuple[Document, Origin]:
        """A document with the tables that it names read in. A world with tables overrides this."""
        return document, source

    @classmethod
    def checked(cls, document: Document, source: Origin) -> Self:
        """The scenario that a document describes, or an `InputError` with all its problems."""
        groups = [document.get(group) for group in AGENT_GROUPS]
        if sum(len(group) for group in groups if isinstance(group, dict)) > limits.AGENTS:
            mend = "Merge some, or split the network."
            raise InputError.at(source.label, f"has over {limits.AGENTS:,} agents. {mend}")
        context = {"document": document, "folder": source.folder, "closable": cls.closable}
        context["reading"] = source.reading._replace(time_unit=known_time_unit(document))
        try:
            scenario = cls.model_validate(document, context=context)
        except ValidationError as error:
            found = (Problem(source.place(each["loc"]), each["msg"]) for each in error.errors())
            refused = {problem.place for problem in source.problems}
            others = (problem for problem in found if problem.place not in refused)
            raise InputError(*source.problems, *dict.fromkeys(others)) from None
        if source.problems:
            raise InputError(*source.problems)
        scenario._label, scenario._folder = source.label, source.folder
        return scenario

    @classmethod
    def overridden(cls, document: Document, values: Mapping[str, Any]) -> Document:
        """A copy of a document with values set by dotted path, and their rivals removed."""
        return assigned(document, values, cls.rival_keys)

    @classmethod
    def rival_keys(cls, location: Location) -> Iterable[Location]:
        """The keys that say the same as this one in another way, and so give way to it."""
        return ()

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        for location, disruption, *_ in () if self.has_partial_outages else self.disruptions():
            for key in disruption.partial_keys():
                mend = 'Remove it, or use world = "network".'
                yield (*location, key), f"has no meaning where every outage is total. {mend}"

    def __copy__(self) -> Self:
        copy = super().__copy__()
        copy._facts = {}
        return copy

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scenario):
            return False
        return self._custom_agents == other._custom_agents and self.document() == other.document()

    def __repr__(self) -> str:
        length = f", over {self.time_in_words(self.periods)}" if self.periods else ""
        name = (self.title or self.label) + self._custom_agents.in_words()
        return f"{name}: the {self.world} world, with {self.agents_in_words()}{length}."

    def agents_in_words(self) -> str:
        """What it holds, as in "2 suppliers and 1 firm"."""
        counts = ((len(getattr(self, group, ())), group) for group in AGENT_GROUPS)
        return listed([counted(count, group) for count, group in counts if count])

    def _repr_html_(self) -> str:
        # Drawing is a layer above, which only a notebook's call brings in.
        picture = import_module("supplyshock.viz.notebook").graph_html(self)
        return notebook_html(f"<p>{escape(repr(self))}</p>{picture}")

    @property
    def label(self) -> str:
        """The file or example that it came from."""
        return self._label

    def document(self) -> Document:
        """The whole scenario as plain data, with defaults filled in and files read."""
        document = self.model_dump(exclude_none=True)
        for group in ("events", *AGENT_GROUPS):
            if table := document.pop(group, None):
                document[group] = table
        return document

    def open_document(self) -> Document:
        """The document without the values that were not stated and may follow from others."""
        return self.document()

    @property
    def auto_warmup(self) -> bool:
        """Whether `warmup` was worked out from the scenario, and so follows its values."""
        return False

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """Make a copy with some values changed, and check it again.

        Parameters
        ----------
        values
            The new values by dotted path, as in `{"firms.*.cover": 2}`. `None` removes a value.

        Returns
        -------
        Scenario
            The copy.
        """
        source = Origin(self._label, self._folder, is_copy=True)
        custom_agents, values = self._custom_agents.assigned(self, values)
        with collected_warnings() as heard:
            changed = self.checked(self.overridden(self.open_document(), values), source)
        changed._custom_agents = custom_agents
        return changed.read_with([*self._reading_warnings, *heard])

    def with_agents(self, classes: AgentClasses | None) -> Self:
        """A copy in which some agents have classes of your own. Every experiment takes it.

        Parameters
        ----------
        classes
            Classes by an agent's name, or by a pattern such as "store-*", which covers the agents
            of the class's kind. A name beats a pattern. The annotated fields of a class can then
            be set and varied by dotted path, as in `firms.store.outlook`.

        Returns
        -------
        Scenario
            Its `document` is unchanged, since no file ever causes code to run.
        """
        if not classes:
            return self
        copy = self.model_copy()
        with collected_warnings() as heard:
            copy._custom_agents = self._custom_agents.joined(self, classes)
        kept = (each for each in self._reading_warnings if each.place != MISSING_CLASSES)
        return copy.read_with([*kept, *heard])

    def without_agents(self) -> Self:
        """A copy in which every agent follows the usual rules."""
        copy = self.model_copy()
        copy._custom_agents = CustomAgents()
        return copy

    @property
    def custom_agents(self) -> CustomAgents:
        """What `with_agents` was given, and the fields that have been set since."""
        return self._custom_agents

    @property
    def agent_classes(self) -> AgentClasses:
        """The classes that `with_agents` gave, by the name of each agent."""
        if "agent_classes" not in self._facts:
            self._facts["agent_classes"] = self._custom_agents.classes(self)
        return self._facts["agent_classes"]

    def read_with(self, warnings: Iterable[Problem]) -> Self:
        """A copy that remembers how its files were read, which their values no longer show."""
        copy = self.model_copy()
        copy._reading_warnings, copy._facts = tuple(dict.fromkeys(warnings)), self._facts
        return copy

    @property
    def reading_warnings(self) -> tuple[Problem, ...]:
        """What was said when it was read, such as that a column was ignored."""
        return self._reading_warnings

    def all_warnings(self) -> list[Problem]:
        """Its `reading_warnings`, and its own `warnings`, which are worked out only once."""
        if self._own_warnings is None:
            self._own_warnings = tuple(self.warnings())
        return [*self._reading_warnings, *self._own_warnings]

    def values_at(self, path: str) -> dict[str, Any]:
        """Read the values that a dotted path names, including derived ones such as levels.

        Parameters
        ----------
        path
            A dotted path, in which a `*` can stand for several names.

        Returns
        -------
        dict
            Each value, by its own path.
        """
        if own := self._custom_agents.values_at(self, path):
            return own
        document, values = self.document(), {}
        for place in locate(document, path):
            value = value_at(document, place)
            values[format_path(place)] = self.rules.derived(self, place) if value is None else value
        return values

    def model(
        self,
        seed: int | None = None,
        *,
        replication: int = 0,
        agents: Mapping[str, type] | None = None,
    ) -> Any:
        """Make a Mesa model of one replication, to step or to inspect.

        Parameters
        ----------
        seed
            By default, the scenario's.
        replication
            Which replication under that seed, counted from 0.
        agents
            Classes of your own, as in `with_agents`.

        Returns
        -------
        mesa.Model
            `step` plays one period and `run_model` all. `named` holds its agents by name.
        """
        return self.rules.model(self, self.seeded(seed), checked_replication(replication), agents)

    def model_class(self) -> Any:
        """A subclass of `mesa.Model`, for `mesa.batch_run` and `SolaraViz`.

        Returns
        -------
        type
            Its keyword arguments are dotted paths, and `seed` or `rng`. Without either, a model
            draws a fresh seed, which it keeps as `model.seed` and records. A new model has had
            its warm-up, and its last row holds the run's metrics, such as `Nissan.profit`.
        """
        from .model_class import model_class  # Mesa is slow to import.

        return model_class(self)

    def seeded(self, seed: int | None) -> int:
        """The seed to use: the one given, once checked, or else the scenario's."""
        return self.seed if seed is None else checked_seed(seed)

    def agents(self, *groups: str) -> dict[str, Any]:
        """The tables of the agents in some groups, or in all: by group, and then by name."""
        return {
            name: spec
            for group in groups or AGENT_GROUPS
            for name, spec in sorted(getattr(self, group, {}).items())
        }

    def group_of(self, name: str) -> str:
        """The group that an agent is in, such as `firms`. The totals are a group of their own."""
        return next((group for group in AGENT_GROUPS if name in getattr(self, group, ())), SYSTEM)

    def disruptions(self) -> list[Exposure]:
        """Every agent's own disruption, and then every shared event, each by name."""
        closable = self.agents(*self.closable)
        exposures = [
            Exposure((self.group_of(name), name, "disruption"), spec.disruption, [name])
            for name, spec in closable.items()
            if spec.disruption
        ]
        for name, event in sorted(self.events.items()):
            hits = {hit for pattern in event.hits for hit in matching(pattern, closable)}
            location = ("events", name, "disruption")
            exposures.append(Exposure(location, event.disruption, sorted(hits)))
        return exposures

    def warnings(self) -> list[Problem]:
        """What can be run, but may not be what was meant."""
        return [
            self.problem((*location, *within), text)
            for location, spec in specs_within(self)
            for within, text in spec.cautions(self.periods)
        ]

    def problem(self, location: Location, message: str) -> Problem:
        """A problem at a location in this scenario."""
        return Problem(Origin(self._label).place(location), message)


Described = TypeVar("Described", bound=Scenario)
Fact = TypeVar("Fact")


def remembered(function: Callable[[Described], Fact]) -> Callable[[Described], Fact]:
    """Work a fact about a scenario out once, and keep it with the scenario."""

    @wraps(function)
    def recall(scenario: Described) -> Fact:
        facts, name = scenario._facts, function.__qualname__
        if name not in facts:
            facts[name] = function(scenario)
        return facts[name]

    return recall
