"""A disruption with threat levels (Tomlin and Snyder 2007)."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field, WrapValidator

from ..chance.distributions import PROBABILITY_SLACK
from ..chance.sampling import Pool
from ..inputs.specs import Finding, Probability, Spec, whole_number
from ..records import Floats
from . import scheduler

MOST_LEVELS = 100

Level = Annotated[int, *whole_number(1, MOST_LEVELS)]


class ThreatChain(NamedTuple):
    """A threat process as matrices. Levels and ages count from 0 here."""

    transitions: Floats  # [level, next level]; a row's missing mass is the chance of failing
    repair: Floats  # [level failed from, age, next level]; the last age repeats

    def mean_outages(self) -> Floats:
        """The mean length of an outage, by the level that it starts from."""
        stays = np.maximum(0.0, 1.0 - self.repair.sum(axis=2))
        reaches = np.cumprod(np.column_stack([np.ones(len(stays)), stays[:, :-1]]), axis=1)
        return reaches[:, :-1].sum(axis=1) + reaches[:, -1] / (1.0 - stays[:, -1])


def _repair(value: Any, handler: Any) -> Any:
    try:
        return handler(value)
    except ValueError:
        raise ValueError(
            "must hold probabilities from 0 to 1: one for each level, "
            "or nested as origin, age and level."
        ) from None


Repair = Annotated[list[Probability] | list[list[list[Probability]]], WrapValidator(_repair)]


class Threat(Spec):
    """Moves between threat levels, each with its own chance of failing."""

    kind: Literal["threat"]
    transitions: Annotated[list[list[Probability]], Field(min_length=1, max_length=MOST_LEVELS)]
    """From each level to each level. A row's missing mass is its chance of failing."""
    repair: Repair
    """The chance of coming back at each level; or that by level failed from and by age."""
    start_level: Level = 1

    def problems(self) -> Iterable[Finding]:
        levels = len(self.transitions)
        rows = {("transitions", n): row for n, row in enumerate(self.transitions)}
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
        if self.start_level > levels:
            yield ("start_level",), f"is {self.start_level}. Give a level from 1 to {levels}."

    def _is_nested(self) -> bool:
        return any(isinstance(item, list) for item in self.repair)

    def _repair_by_origin(self) -> Any:
        return self.repair if self._is_nested() else [[self.repair]] * len(self.transitions)

    def _repair_rows(self) -> dict[Any, Any]:
        if not self._is_nested():
            return {("repair",): self.repair}
        return {
            ("repair", origin, age): row
            for origin, ages in enumerate(self._repair_by_origin())
            for age, row in enumerate(ages)
        }

    def chain(self) -> ThreatChain:
        """Its matrices."""
        by_origin = self._repair_by_origin()
        oldest = max(map(len, by_origin))
        padded = [ages + ages[-1:] * (oldest - len(ages)) for ages in by_origin]
        return ThreatChain(np.array(self.transitions, float), np.array(padded, float))

    def process(self, pool: Pool) -> dict[str, float]:
        chain = self.chain()
        levels, ages, _ = chain.repair.shape
        return {
            "code": scheduler.THREAT,
            "at": pool.add([levels, ages, *1 / chain.mean_outages(), *chain.transitions.flat]),
            "down_at": pool.add(chain.repair.flat),
            "start_level": self.start_level,
        }
