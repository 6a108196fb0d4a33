"""What a worker is asked to replicate: one scenario, or several on the same random numbers."""

import json
import re
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import cloudpickle
import numpy as np

from ...core.records import Floats
from ...worlds import InputError, Scenario
from ...worlds.base.engines import chosen_engine, make_engine
from ...worlds.base.interface import Column
from ...worlds.base.model import AgentClasses
from ...worlds.loading.load import check_loaded
from .checkpoints import digest

# Gives a row of values for each of some replications.
Sampler = Callable[[range], Floats]


@dataclass(frozen=True, eq=False)
class Simulation:
    """A scenario, and the engine that runs it. Many trials share one."""

    scenario: Scenario
    engine: str = "auto"
    agents: AgentClasses | None = None

    def __post_init__(self) -> None:
        check_loaded(self.scenario)

    @cached_property
    def chosen_engine(self) -> str:
        """The engine that `auto` stands for."""
        return chosen_engine(self.engine, self.agents)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that its numbers depend on, apart from our own code."""
        if self.agents:
            raise InputError.at(
                "checkpoint", "cannot tell when your own classes change. Run them without one."
            )
        return digest([self.scenario.document(), self.chosen_engine])

    def at(self, values: Mapping[str, Any]) -> Scenario:
        """The scenario with some values set."""
        return self.scenario.with_values(values) if values else self.scenario


class Trial(ABC):
    """A source of replications. Each process that runs some of them builds its engine once."""

    def __init__(self, columns: Sequence[Column], compiled: bool) -> None:
        self.columns, self.compiled = columns, compiled
        self._built = _Built()

    @abstractmethod
    def build(self) -> Sampler:
        """Make what runs the replications."""

    @abstractmethod
    def facts(self) -> Any:
        """All that its numbers depend on, as plain data."""

    def places(self, column: Column) -> list[int]:
        """Where its rows hold the values whose precision a column stands for."""
        return [place for place, each in enumerate(self.columns) if each == column]

    def sampler(self) -> Sampler:
        """What runs the replications."""
        built = self._built
        with built.lock:
            built.sampler = built.sampler or self.build()
            return built.sampler

    def release(self) -> None:
        """Free the engine, since a sweep has too many trials to keep them all."""
        self._built = _Built()

    def __reduce__(self) -> tuple[Any, ...]:
        built = self._built
        state = {name: value for name, value in vars(self).items() if name != "_built"}
        built.parcel = built.parcel or cloudpickle.dumps((type(self), state))
        return _unpacked, (built.parcel,)


@dataclass
class _Built:
    sampler: Sampler | None = None
    parcel: bytes | None = None
    lock: Any = field(default_factory=threading.Lock)


@lru_cache(maxsize=4)
def _unpacked(parcel: bytes) -> Trial:
    """A worker that is sent the same trial again finds it here, with its engine built."""
    kind, state = cloudpickle.loads(parcel)
    trial = object.__new__(kind)
    vars(trial).update(state, _built=_Built())
    return trial


class Variant(Trial):
    """Some columns of a scenario, with some of its values changed."""

    def __init__(
        self, subject: Simulation, values: Mapping[str, Any], seed: int, columns: Sequence[Column]
    ) -> None:
        super().__init__(columns, subject.chosen_engine == "fast")
        # A file is read here and now: a worker may lack it, and a checkpoint would miss an edit.
        if re.search(r'[".]file"', json.dumps(values, default=str)):
            subject, values = replace(subject, scenario=subject.at(values)), {}
        self.subject, self.values, self.seed = subject, values, seed

    def build(self) -> Sampler:
        scenario, seed = self.subject.at(self.values), self.seed
        engine = make_engine(scenario, self.subject.engine, self.subject.agents)
        places = {column: place for place, column in enumerate(scenario.rules.metrics(scenario))}
        if list(places) == list(self.columns):
            return lambda replications: engine.replicate(seed, replications)
        picked = [places[column] for column in self.columns]
        return lambda replications: engine.replicate(seed, replications)[:, picked]

    def facts(self) -> Any:
        return [self.subject.fingerprint, self.values, self.seed, self.columns]


class Contrast(Trial):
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

    def build(self) -> Sampler:
        samplers = [variant.build() for variant in self.variants]
        first, *later = ({c: at for at, c in enumerate(each.columns)} for each in self.variants)
        pairs = [
            ([places[c] for c in shared], [first[c] for c in shared])
            for places, shared in zip(later, self.shared, strict=True)
        ]

        def sample(replications: range) -> Floats:
            base, *others = (sampler(replications) for sampler in samplers)
            with np.errstate(invalid="ignore"):
                gaps = [o[:, own] - base[:, at] for o, (own, at) in zip(others, pairs, strict=True)]
            return np.hstack([base, *others, *gaps])

        return sample

    def facts(self) -> Any:
        return [variant.facts() for variant in self.variants]

    def places(self, column: Column) -> list[int]:
        own = sum(len(variant.columns) for variant in self.variants)
        return [place for place in super().places(column) if place >= own]

    def split(self, estimates: Floats) -> list[Floats]:
        """Rows that follow its columns, cut into its `parts`."""
        return np.split(estimates, np.cumsum([len(part) for part in self.parts[:-1]]))
