"""Our own numbers, each with its sampling error."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...core.formatting import amount
from ...worlds.base.interface import Column
from ..experiments.replicate import Replications
from ..metrics import row_of

_NO_ERROR = 1e-9


@dataclass(frozen=True)
class Estimate:
    """A mean over `count` replications, or without a standard error an exact value."""

    mean: float
    se: float = 0.0
    count: int = 1

    @classmethod
    def of(cls, result: Replications, agent: str, metric: str) -> Self:
        """One line of a summary."""
        line = row_of(result.summary, Column(agent, metric))
        return cls(float(line["mean"]), float(line["se"]), result.count)

    @classmethod
    def over(cls, values: ArrayLike) -> Self:
        """The mean of one value for each replication. Differences on one seed come out paired."""
        sample = np.asarray(values, dtype=float)
        se = sample.std(ddof=1) / math.sqrt(sample.size)
        return cls(float(sample.mean()), float(se), sample.size)

    def se_with(self, samples: int) -> float:
        """The standard error that another number of replications would give."""
        return self.se * math.sqrt(self.count / samples)

    @property
    def percent(self) -> str:
        """A fraction as text, in percent."""
        return f"{Estimate(100 * self.mean, 100 * self.se)}%"

    def __neg__(self) -> Self:
        return replace(self, mean=-self.mean)

    def __str__(self) -> str:
        whole = not written_error(self.se) and float(self.mean).is_integer()
        mean = f"{self.mean:z,.0f}" if whole else amount(self.mean, se=self.se)
        return mean + written_error(self.se)


def written_error(se: float) -> str:
    """What follows a number that has a standard error, such as " ± 0.3"."""
    return f" ± {amount(se, se=se)}" if se > _NO_ERROR else ""
