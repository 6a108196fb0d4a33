"""When to stop replicating: at a fixed count, or once a metric's interval is narrow enough."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import NamedTuple, Self

from ...core import limits
from ...core.records import Floats
from ...worlds import InputError, Scenario
from ...worlds.base.interface import Column
from ..metrics import column_named, metric_name
from ..statistics import reach

# With fewer, a rare loss may not have happened yet, and the interval would look narrow.
_FIRST_LOOK = 100
_LEAST_GROWTH, _MOST_GROWTH = 1.2, 10


class Precision(NamedTuple):
    """The most that a 95% interval may reach to either side of a column's mean."""

    column: Column
    margin: float
    relative: bool  # the margin is a fraction of the mean

    @classmethod
    def of(cls, text: str, scenario: Scenario) -> Self:
        """Read `AGENT.METRIC=MARGIN`, where the margin is a number or a percentage of the mean."""
        name, _, margin = str(text).rpartition("=")
        relative = margin.strip().endswith("%")
        try:
            value = float(margin.strip().removesuffix("%"))
        except ValueError:
            value = math.nan
        if not (name and 0 < value < math.inf):
            example = metric_name(scenario.rules.metrics(scenario)[0])
            raise InputError.at(
                "precision",
                f'is "{text}". Give a metric and a margin above 0, as in {example}=0.01, '
                f"or {example}=1% for a share of its mean.",
            )
        column = column_named(name, scenario, "precision")
        return cls(column, value / 100 if relative else value, relative)

    def __str__(self) -> str:
        margin = f"{100 * self.margin:.12g}%" if self.relative else f"{self.margin:.12g}"
        return f"{metric_name(self.column)}={margin}"

    def needed(self, count: int, estimates: Floats) -> float:
        """About how many replications would make all of some estimates that precise."""
        return count * max((self._excess(*row) for row in estimates.tolist()), default=0) ** 2

    def _excess(self, mean: float, se: float, low: float, high: float) -> float:
        allowed = self.margin * abs(mean) if self.relative else self.margin
        if se == 0:
            return 0
        return min(reach(mean, low, high) / allowed, 1e9) if allowed > 0 and se > 0 else math.inf


class StoppingRule(NamedTuple):
    """How many replications to run. With a precision, that is the most, if there is a most."""

    replications: int | None
    precision: Precision | None = None

    @classmethod
    def of(cls, scenario: Scenario, replications: int | None, precision: str | None) -> Self:
        """What a caller asked for, once checked, or else the scenario's own count."""
        count = None if replications is None else checked_count(replications, "replications")
        if precision is None:
            return cls(count or scenario.replications)
        return cls(count, Precision.of(precision, scenario))

    def first(self) -> int:
        """How many replications to run before the first look at them."""
        count = self.replications or _FIRST_LOOK
        return min(count, _FIRST_LOOK) if self.precision else count

    def after(self, count: int, estimates: Floats, places: Sequence[int]) -> int:
        """How many to have run by the next look. It is `count` once there is no call for more."""
        needed = self.precision.needed(count, estimates[list(places)]) if self.precision else 0
        # Early estimates are rough, so a precision is given up as out of reach only on a later one.
        hopeless = (
            not self.replications and needed > limits.REPLICATIONS and count >= 100 * _FIRST_LOOK
        )
        if needed <= count or hopeless:
            return count
        wanted = min(max(1.05 * needed, _LEAST_GROWTH * count), _MOST_GROWTH * count)
        return min(math.ceil(wanted), self.replications or limits.REPLICATIONS)

    def options(self) -> dict[str, int | str]:
        """The command-line options that ask for it."""
        options = {
            "replications": self.replications,
            "precision": self.precision and str(self.precision),
        }
        return {name: value for name, value in options.items() if value}


def checked_count(count: object, name: str, most: int = limits.REPLICATIONS) -> int:
    """A whole number from 1 up, which may come as 1e4."""
    if isinstance(count, Real) and 1 <= float(count) <= most and float(count).is_integer():
        return int(float(count))
    raise InputError.at(name, f"is {count!r}. Give a whole number from 1 to {most:,}.")
