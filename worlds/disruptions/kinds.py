"""Disruptions as a scenario gives them, and how each is laid out for the scheduler."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, Field, ValidationInfo, WrapValidator

from ...core import sampling
from ...core.errors import suggestion
from ...core.sampling import NumberPool
from ..inputs.lookalikes import fitting
from ..inputs.paths import Location
from ..inputs.specs import Amount, Finding, Period, Probability, Spec, by_kind, names_in
from ..inputs.times import Duration, Time
from . import scheduler
from .outage import Outage
from .threat import Threat

Chance = Annotated[float, Field(gt=0, le=1)]
"""A probability that must be above 0, since an outage has to end."""


class Closure(Outage):
    """Closes once, then reopens at random."""

    kind: Literal["closure"]
    reopen_prob: Chance | None = None
    """The chance of reopening after the first closed period."""
    growth: Amount = 0
    """After k more closed periods, the chance is 1 − (1 − reopen_prob)·exp(−growth·k)."""
    start: Duration = 1
    """The first period in which it is closed."""
    lasts: Duration | None = None
    """How long it really is. The agent is not told, and goes by `reopen_prob` or 1 / `lasts`."""

    def problems(self) -> Iterable[Finding]:
        if self.reopen_prob is None and self.lasts is None:
            yield ("reopen_prob",), "is missing. Add it, or fix the length with lasts."

    def process(self, pool: NumberPool) -> dict[str, float]:
        return {
            "code": scheduler.CLOSURE,
            "at": pool.add([self.start]),
            "down_at": pool.add([self.lasts or 0]),
            "reopen_prob": self.reopen_prob or 1 / (self.lasts or 1),
            "growth": self.growth,
        }


class Markov(Outage):
    """Fails and is repaired with fixed chances in each period."""

    kind: Literal["markov"]
    fail_prob: Probability
    """The chance that a period that is up is followed by an outage."""
    repair_prob: Chance
    """The chance that an outage ends, in each of its periods. With 0.2, outages last 5 periods on
    average."""

    def process(self, pool: NumberPool) -> dict[str, float]:
        never = [sampling.CONSTANT, math.inf]
        return {
            "code": scheduler.CYCLE,
            "at": pool.add([sampling.GEOMETRIC, self.fail_prob] if self.fail_prob else never),
            "down_at": pool.add([sampling.GEOMETRIC, self.repair_prob]),
            "reopen_prob": self.repair_prob,
        }


class Cycle(Outage):
    """Alternates between spells up and down, and starts up."""

    kind: Literal["cycle"]
    up: Time
    """The length of each spell that is up. A `series` gives one value to each spell."""
    down: Time
    """The length of each outage."""

    def problems(self) -> Iterable[Finding]:
        if self.up.expectation() + self.down.expectation() == 0:
            yield (), "has no length. Give up or down a length above 0."

    def process(self, pool: NumberPool) -> dict[str, float]:
        return {
            "code": scheduler.CYCLE,
            "at": pool.add(self.up.packed()),
            "down_at": pool.add(self.down.packed()),
            "reopen_prob": 1 / max(1, self.down.expectation()),
        }


def _spell(value: Any, handler: Any) -> Any:
    try:
        spell = handler(value)
    except ValueError:
        spell = None
    if isinstance(spell, int) or (spell and len(spell) == 2 and spell[0] <= spell[1]):
        return spell
    raise ValueError("must be a period from 1 on, or a pair [first, last] in that order.")


class Scripted(Outage):
    """Is down in the listed periods."""

    kind: Literal["scripted"]
    down: list[Annotated[Period | list[Period], WrapValidator(_spell)]]
    """Periods, or pairs of a first and a last period, as in `[3, [10, 14]]`."""

    def changes(self) -> list[int]:
        """The periods in which it goes down and comes up, in turn. Spells that touch are one."""
        changes: list[int] = []
        for first, last in sorted([at, at] if isinstance(at, int) else at for at in self.down):
            if changes and first <= changes[-1]:
                changes[-1] = max(changes[-1], last + 1)
            else:
                changes += [first, last + 1]
        return changes

    def process(self, pool: NumberPool) -> dict[str, float]:
        return {"code": scheduler.SCRIPTED, "at": pool.add([*self.changes(), math.inf])}


_Kind = Closure | Markov | Threat | Cycle | Scripted
Disruption = Annotated[_Kind, by_kind(*_Kind.__args__)]


def matching(pattern: str, names: Collection[str]) -> list[str]:
    """The name itself if there is one, or else the names that fit it as a pattern."""
    return [pattern] if pattern in names else fitting(pattern, names)


def _hits_somebody(pattern: str, info: ValidationInfo) -> str:
    if info.context:
        names = [str(name) for table in names_in(info, *info.context["closable"]) for name in table]
        if not matching(pattern, names):
            raise ValueError(
                f'"{pattern}" matches no agent that can be closed. {suggestion(pattern, names)}'
            )
    return pattern


Targets = Annotated[list[Annotated[str, AfterValidator(_hits_somebody)]], Field(min_length=1)]
"""Names or patterns of agents that can be closed."""


class Event(Spec):
    """One disruption that closes several agents together."""

    disruption: Disruption
    """When it happens."""
    hits: Targets
    """Names, or patterns such as "Taiwan*"."""


class Exposure(NamedTuple):
    """A disruption, where the scenario gives it, and what it acts on."""

    location: Location
    disruption: Disruption
    hits: list[str]  # the agents that it closes or slows
    lanes: Sequence[tuple[str, str]] = ()  # as supplier and customer
    delay: float | None = None  # if given, the lanes stay open
    firms: Sequence[str] = ()  # whose demand is multiplied
    demand_factor: float = 1.0
