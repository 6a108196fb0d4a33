"""What a worker is asked to replicate: one scenario, or several on the same random numbers."""

import json
import re
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import accumulate
from typing import Any

import cloudpickle
import numpy as np

from ...agents.classes import is_compiled
from ...core.arithmetic import EPSILON
from ...core.errors import collected_warnings
from ...core.records import Floats
from ...worlds import InputError, Scenario
from ...worlds.base.custom_agents import AgentClasses
from ...worlds.base.engines import chosen_engine, make_engine
from ...worlds.base.interface import Column
from ...worlds.loading.load import check_loaded
from ..ratios import Difference, Estimator, WeightedRows
from ..statistics import Moments
from .checkpoints import digest

# Gives a row of values for each of some replications.
Replicator = Callable[[range], WeightedRows]


def checked_with_agents(scenario: Scenario, agents: AgentClasses | None) -> Scenario:
    """The scenario that an experiment was given, with the classes of its argument `agents`."""
    check_loaded(scenario)
    return scenario.with_agents(agents)


@dataclass(frozen=True, eq=False)
class Simulation:
    """A scenario, and the engine that runs it. Many sources share one."""

    scenario: Scenario
    engine: str = "auto"

    def __post_init__(self) -> None:
        check_loaded(self.scenario)

    @cached_property
    def chosen_engine(self) -> str:
        """The engine that `auto` stands for."""
        return chosen_engine(self.scenario, self.engine)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that its numbers depend on, apart from our own code."""
        scenario, classes = self.scenario, self.scenario.agent_classes
        if not all(map(is_compiled, classes.values())):
            raise InputError.at(
                "checkpoint", "cannot tell when your own classes change. Run them without one."
            )
        digests = {kind: _class_digest(kind) for kind in set(classes.values())}
        own = [
            [name, digests[k], scenario.custom_agents.fields(name, k)]
            for name, k in classes.items()
        ]
        return digest([scenario.document(), self.chosen_engine, *own])

    def at(self, values: Mapping[str, Any]) -> Scenario:
        """The scenario with some values set."""
        with collected_warnings(quiet=True):  # They were given when the point was checked.
            return self.scenario.with_values(values) if values else self.scenario


def _class_digest(kind: type) -> str:
    from ...worlds.base.class_digest import class_digest  # Mesa is slow to import.

    return class_digest(kind)


class ReplicationSource(ABC):
    """Gives rows of metrics. Each process that runs some replications builds its engine once."""

    def __init__(self, columns: Sequence[Column], compiled: bool) -> None:
        self.columns, self.compiled = columns, compiled
        self._built = _Built()

    @abstractmethod
    def build(self) -> Replicator:
        """Make what runs the replications."""

    @abstractmethod
    def facts(self) -> Any:
        """All that its numbers depend on, as plain data."""

    @abstractmethod
    def ratios(self) -> list[int]:
        """Where its rows hold metrics that are estimated as a total over a total."""

    @abstractmethod
    def floors(self) -> Floats:
        """The least that each share can be, and NaN for any other column. The most is 1."""

    def differences(self) -> list[Difference]:
        """The columns that are differences between two others."""
        return []

    def estimator(self) -> Estimator:
        """What tallies its rows."""
        built = self._built
        built.estimator = built.estimator or Estimator(
            len(self.columns), self.ratios(), self.differences()
        )
        return built.estimator

    def estimates(self, tally: Moments) -> Floats:
        """A row of `ESTIMATES` for each column. A share's interval stops where shares do."""
        estimator = Estimator(len(self.columns), self.ratios(), self.differences())
        estimates, floors = estimator.estimates(tally), self.floors()
        inside = (estimates[:, 0] >= floors - EPSILON) & (estimates[:, 0] <= 1 + EPSILON)
        for values in (estimates[:, 0], estimates[:, 2], estimates[:, 3]):
            np.clip(values, floors, 1, out=values, where=inside)
        return estimates

    def places(self, column: Column) -> list[int]:
        """Where its rows hold the values whose precision a column stands for."""
        return [place for place, each in enumerate(self.columns) if each == column]

    def sampler(self) -> Replicator:
        """What runs the replications."""
        built = self._built
        with built.lock:
            built.sampler = built.sampler or self.build()
            return built.sampler

    def release(self) -> None:
        """Free the engine, since a sweep has too many sources to keep them all."""
        self._built = _Built()

    def __reduce__(self) -> tuple[Any, ...]:
        built = self._built
        state = {name: value for name, value in vars(self).items() if name != "_built"}
        built.parcel = built.parcel or cloudpickle.dumps((type(self), state))
        return _unpacked, (built.parcel,)


@dataclass
class _Built:
    sampler: Replicator | None = None
    estimator: Estimator | None = None
    parcel: bytes | None = None
    lock: Any = field(default_factory=threading.Lock)


@lru_cache(maxsize=4)
def _unpacked(parcel: bytes) -> ReplicationSource:
    """A worker that is sent the same source again finds it here, with its engine built."""
    kind, state = cloudpickle.loads(parcel)
    source = object.__new__(kind)
    vars(source).update(state, _built=_Built())
    return source


class Variant(ReplicationSource):
    """Some columns of a scenario, with some of its values changed."""

    def __init__(
        self, subject: Simulation, values: Mapping[str, Any], seed: int, columns: Sequence[Column]
    ) -> None:
        super().__init__(columns, subject.chosen_engine == "fast")
        # A file is read here and now: a worker may lack it, and a checkpoint would miss an edit.
        if re.search(r'[".]file"', json.dumps(values, default=str)):
            subject, values = replace(subject, scenario=subject.at(values)), {}
        self.subject, self.values, self.seed = subject, values, seed

    def build(self) -> Replicator:
        scenario, seed = self.subject.at(self.values), self.seed
        engine = make_engine(scenario, self.subject.chosen_engine)
        offered, ratios = scenario.rules.metrics(scenario), self.ratios()
        places = {column: place for place, column in enumerate(offered)}
        weighed = (column for column in offered if column.metric in scenario.rules.ratios)
        denominators = {column: place for place, column in enumerate(weighed, len(offered))}
        picked = np.array([places[column] for column in self.columns], int)
        picked = slice(len(offered)) if offered == list(self.columns) else picked
        wholes = np.array([denominators[self.columns[place]] for place in ratios], int)

        def sample(replications: range) -> WeightedRows:
            measured = engine.replicate(seed, replications)
            weights = np.ones((len(replications), len(self.columns)))
            weights[:, ratios] = measured[:, wholes]
            return WeightedRows(measured[:, picked], weights)

        return sample

    def ratios(self) -> list[int]:
        ratios = self.subject.scenario.rules.ratios
        return [place for place, column in enumerate(self.columns) if column.metric in ratios]

    def floors(self) -> Floats:
        quantities = self.subject.scenario.rules.quantities
        shares = {metric for metric, quantity in quantities.items() if quantity.is_bounded}
        return np.array([0.0 if column.metric in shares else np.nan for column in self.columns])

    def facts(self) -> Any:
        return [self.subject.fingerprint, self.values, self.seed, self.columns]


class Contrast(ReplicationSource):
    """Variants on common random numbers: the columns of each, then each later one less the first.

    `shared` has, for each later variant, the columns that the first has too.
    """

    def __init__(self, variants: Sequence[Variant]) -> None:
        first = set(variants[0].columns)
        self.variants = variants
        self.shared = [[c for c in later.columns if c in first] for later in variants[1:]]
        self.parts = [*(variant.columns for variant in variants), *self.shared]
        columns = [column for part in self.parts for column in part]
        super().__init__(columns, all(variant.compiled for variant in variants))

    def build(self) -> Replicator:
        samplers = [variant.build() for variant in self.variants]
        _, later, first = np.array(self.differences(), int).reshape(-1, 3).T

        def sample(replications: range) -> WeightedRows:
            rows = [sampler(replications) for sampler in samplers]
            values, weights = (np.hstack(parts) for parts in zip(*rows, strict=True))
            with np.errstate(invalid="ignore"):
                gaps = values[:, later] - values[:, first]
            return WeightedRows(
                np.hstack([values, gaps]), np.hstack([weights, np.ones(gaps.shape)])
            )

        return sample

    def _starts(self) -> list[int]:
        """Where each of its `parts` begins."""
        return [0, *accumulate(len(part) for part in self.parts[:-1])]

    def ratios(self) -> list[int]:
        owners = zip(self._starts(), self.variants, strict=False)
        return [start + place for start, variant in owners for place in variant.ratios()]

    def floors(self) -> Floats:
        own = np.concatenate([variant.floors() for variant in self.variants])
        return np.concatenate([own, [own[gap.first] - 1 for gap in self.differences()]])

    def differences(self) -> list[Difference]:
        places = [
            {column: place for place, column in enumerate(part, start)}
            for part, start in zip(self.parts, self._starts(), strict=True)
        ]
        first, *later = places[: len(self.variants)]
        return [
            Difference(place, own[column], first[column])
            for own, gaps in zip(later, places[len(self.variants) :], strict=True)
            for column, place in gaps.items()
        ]

    def facts(self) -> Any:
        return [variant.facts() for variant in self.variants]

    def places(self, column: Column) -> list[int]:
        own = sum(len(variant.columns) for variant in self.variants)
        return [place for place in super().places(column) if place >= own]

    def split(self, estimates: Floats) -> list[Floats]:
        """Estimates that follow its columns, cut into its `parts`."""
        return np.split(estimates, self._starts()[1:])
