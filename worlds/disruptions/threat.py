"""A disruption with threat levels (Tomlin and Snyder 2007)."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field, model_validator

from ...core import limits
from ...core.records import Floats
from ...core.sampling import NumberPool
from ..inputs.distributions import PROBABILITY_SLACK
from ..inputs.specs import Finding, Probability, or_else, whole_number
from . import scheduler
from .ladder import Ladder, Structure
from .outage import Outage

MOST_LEVELS = 100
_SWITCH_RATE = 0.05
_FIGURES = ("structure", "level_count", "uptime", "repair_prob", "risk_ratio")

Level = Annotated[int, *whole_number(1, MOST_LEVELS)]


class ThreatMatrices(NamedTuple):
    """A threat process as matrices. Levels and ages count from 0 here."""

    transitions: Floats  # [level, next level]; a row's missing mass is the chance of failing
    repair: Floats  # [level failed from, age, next level]; the last age repeats

    def mean_outages(self) -> Floats:
        """The mean length of an outage, by the level that it starts from."""
        stays = np.maximum(0.0, 1.0 - self.repair.sum(axis=2))
        reaches = np.cumprod(np.column_stack([np.ones(len(stays)), stays[:, :-1]]), axis=1)
        return reaches[:, :-1].sum(axis=1) + reaches[:, -1] / (1.0 - stays[:, -1])


Transitions = Annotated[list[list[Probability]], Field(min_length=1, max_length=MOST_LEVELS)]
Repair = Annotated[
    list[Probability] | list[list[list[Probability]]],
    or_else(
        "must hold probabilities from 0 to 1: one for each level, "
        "or nested as origin, age and level."
    ),
]


class Threat(Outage):
    """Moves between threat levels, each with its own chance of failing.

    Give either `transitions` and `repair`, or a `structure` and the figures to build them from.
    """

    kind: Literal["threat"]
    transitions: Transitions | None = None
    """A row for each level, with the chance of each level in the next period. What a row lacks of 1
    is the chance of failing."""
    repair: Repair | None = None
    """The chance of coming back at each level, in each period of an outage. It may instead be
    nested by the level failed from, the age of the outage and the level. The last age then
    repeats."""
    structure: Structure | None = None
    """A "sequential" threat moves one level at a time. A "connected" one can jump to any level."""
    level_count: Level | None = None
    """The number of threat levels."""
    uptime: Annotated[float, Field(gt=0, lt=1)] | None = None
    """The long-run share of periods that are up."""
    repair_prob: Annotated[float, Field(ge=1e-9, le=1)] | None = None
    """The chance that an outage ends, in each of its periods."""
    risk_ratio: Annotated[float, Field(ge=1, le=limits.MAGNITUDE)] | None = None
    """How many times as likely each level is to fail as the one below."""
    switch_rate: Probability | None = None
    """The mean number of changes of level in an up period. By default, 0.05."""
    fail_prob: Annotated[float, Field(gt=0, le=1)] | None = None
    """Level 1's chance of failing. By default, the middle level has the mean chance."""
    start_level: Level = 1
    """The level at which it starts."""

    @model_validator(mode="before")
    @classmethod
    def _with_switch_rate(cls, data: Any) -> Any:
        """Only the built form has this default, so the field cannot hold it."""
        if isinstance(data, Mapping) and data.get("structure") and data.get("switch_rate") is None:
            return {**data, "switch_rate": _SWITCH_RATE}
        return data

    def problems(self) -> Iterable[Finding]:
        if mixed_up := list(self._form_problems()):
            yield from mixed_up
        else:
            yield from self._ladder().problems() if self.structure else self._matrix_problems()
        levels = self.level_count or len(self.transitions or ())
        if 0 < levels < self.start_level:
            yield ("start_level",), f"is {self.start_level}. Give a level from 1 to {levels}."

    def _form_problems(self) -> Iterable[Finding]:
        figures = [key for key in Ladder._fields if getattr(self, key) is not None]
        if self.transitions is not None or self.repair is not None:
            needed, mend = ("transitions", "repair"), "Add it."
            for key in figures[:1]:
                yield (key,), "builds the chances that transitions and repair give. Keep one form."
        elif figures:
            needed, mend = _FIGURES, "Add it."
        else:
            needed = ("transitions",)
            mend = f"Add it and repair, or build both from {', '.join(_FIGURES)}."
        for key in needed:
            if getattr(self, key) is None:
                yield (key,), f"is missing. {mend}"

    def _matrix_problems(self) -> Iterable[Finding]:
        levels = len(self.transitions or ())
        rows = {("transitions", n): row for n, row in enumerate(self.transitions or ())}
        for where, row in (rows | self._repair_rows()).items():
            if len(row) != levels:
                yield where, f"has {len(row)} items. Give one for each of the {levels} levels."
            elif sum(row) > 1 + PROBABILITY_SLACK:
                yield where, f"adds up to {sum(row):.7g}. Lower it to 1 or less."
        by_origin = self._repair_by_origin()
        if len(by_origin) != levels:
            yield ("repair",), f"has {len(by_origin)} origins. Give one for each level."
        elif not all(ages and sum(ages[-1]) > 1e-12 for ages in by_origin):
            yield ("repair",), "never ends an outage. Give a chance above 0, at the last age too."

    def _ladder(self) -> Ladder:
        return Ladder._make(getattr(self, key) for key in Ladder._fields)

    def _is_nested(self) -> bool:
        return any(isinstance(item, list) for item in self.repair or ())

    def _repair_by_origin(self) -> Any:
        return self.repair if self._is_nested() else [[self.repair]] * len(self.transitions or ())

    def _repair_rows(self) -> dict[Any, Any]:
        if not self._is_nested():
            return {("repair",): self.repair}
        return {
            ("repair", origin, age): row
            for origin, ages in enumerate(self._repair_by_origin())
            for age, row in enumerate(ages)
        }

    def matrices(self) -> ThreatMatrices:
        """Its matrices, whether given or built."""
        if self.structure:
            transitions, repair = self._ladder().matrices()
            return ThreatMatrices(transitions, np.tile(repair, (len(repair), 1, 1)))
        by_origin = self._repair_by_origin()
        oldest = max(map(len, by_origin))
        padded = [ages + ages[-1:] * (oldest - len(ages)) for ages in by_origin]
        return ThreatMatrices(np.array(self.transitions, float), np.array(padded, float))

    def process(self, pool: NumberPool) -> dict[str, float]:
        matrices = self.matrices()
        levels, ages, _ = matrices.repair.shape
        return {
            "code": scheduler.THREAT,
            "at": pool.add(
                [levels, ages, *1 / matrices.mean_outages(), *matrices.transitions.flat]
            ),
            "down_at": pool.add(matrices.repair.flat),
            "start_level": self.start_level,
        }
