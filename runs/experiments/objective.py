"""What a search is after: a metric to make small or large, and requirements on others."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from ...core.records import Floats
from ...worlds import InputError, Scenario
from ...worlds.base.interface import Column
from ..metrics import column_named, metric_name

_REQUIREMENT = re.compile(
    r"(.+?)\s*([<>])=?\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*(%?)\s*", re.DOTALL
)
# The cheapest point that meets a requirement tends to do so by luck. So in the search it has to
# hold by this many standard errors: one-sided, with 95% confidence.
_CUSHION = 1.645
_ROUNDING = 1e-12


class Requirement(NamedTuple):
    """A least or a most for the mean of one column."""

    column: Column
    at_least: bool
    bound: float

    @classmethod
    def of(cls, text: str, scenario: Scenario) -> Self:
        """Read `AGENT.METRIC>=X` or `AGENT.METRIC<=X`."""
        if not (match := _REQUIREMENT.fullmatch(text)):
            raise InputError.at(
                "require",
                f'is "{text}". Write AGENT.METRIC>=X or AGENT.METRIC<=X, in quotes for the shell.',
            )
        bound = float(match[3]) / (100 if match[4] else 1)
        return cls(column_named(match[1], scenario, "require"), match[2] == ">", bound)

    def __str__(self) -> str:
        return f"{metric_name(self.column)}{'>=' if self.at_least else '<='}{self.bound:.15g}"

    def shortfall(self, mean: float, cushion: float = 0) -> float:
        """How far a mean misses the bound, relative to it, or 0 if it does not."""
        gap = self.bound - mean if self.at_least else mean - self.bound
        missed = (gap + cushion) / (abs(self.bound) or 1)
        return math.inf if math.isnan(missed) else missed if missed > _ROUNDING else 0


class Objective(NamedTuple):
    """An objective and its requirements."""

    column: Column
    maximize: bool
    requirements: list[Requirement]

    @classmethod
    def of(
        cls, scenario: Scenario, minimize: str | None, maximize: str | None, require: Sequence[str]
    ) -> Self:
        """What a caller asked for, once checked."""
        if bool(minimize) == bool(maximize):
            raise InputError.at(
                "optimize", "needs one aim. Give either --minimize or --maximize AGENT.METRIC."
            )
        option = "maximize" if maximize else "minimize"
        texts = [require] if isinstance(require, str) else require
        return cls(
            column_named(maximize or minimize or "", scenario, option),
            bool(maximize),
            [Requirement.of(text, scenario) for text in texts],
        )

    @property
    def columns(self) -> list[Column]:
        """The objective's column, and then each requirement's."""
        return [self.column, *(requirement.column for requirement in self.requirements)]

    def shortfall(self, estimates: Floats) -> float:
        """How far the estimates of its `columns` are from safely meeting the requirements."""
        return sum(
            requirement.shortfall(mean, _CUSHION * se if se > 0 else 0)
            for requirement, (mean, se, *_) in zip(self.requirements, estimates[1:], strict=True)
        )

    def options(self) -> dict[str, Any]:
        """The command-line options that ask for it."""
        return {
            "maximize" if self.maximize else "minimize": metric_name(self.column),
            "require": [str(requirement) for requirement in self.requirements],
        }
