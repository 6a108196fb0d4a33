"""Scores the points of a search by simulation."""

import math
from dataclasses import dataclass, field

import pandas as pd

from ...core.errors import Problem, warn
from ...core.records import Floats
from ...worlds import InputError
from ..execution.precision import StoppingRule
from ..execution.sample import Sample
from ..execution.simulation import Simulator
from ..execution.variants import Simulation, Variant
from ..metrics import metric_name
from .factors import Point, as_cell
from .objective import Objective
from .points import at_point, check_columns, check_point
from .search import UNUSABLE

# A point that misses a requirement scores its shortfall times this: worse than any that does not.
_PENALTY = 1e60


@dataclass
class Scorer:
    """Scores points on common random numbers, and keeps a record of them."""

    subject: Simulation
    aim: Objective
    goal: StoppingRule
    seed: int
    tried: list[tuple[Point, Floats]] = field(default_factory=list)
    refused: list[Problem] = field(default_factory=list)

    def scores(self, running: Simulator, points: list[Point]) -> list[float]:
        samples = {
            place: Sample(Variant(self.subject, point, self.seed, self.aim.columns), self.goal)
            for place, point in enumerate(points)
            if self._is_valid(point)
        }
        running.complete(list(samples.values()))
        found = {place: sample.estimates() for place, sample in samples.items()}
        self.tried += [(points[place], estimates) for place, estimates in found.items()]
        return [self._score(found[i]) if i in found else UNUSABLE for i in range(len(points))]

    def _is_valid(self, point: Point) -> bool:
        """Ranges may overlap where values may not, as with a reorder point above its level."""
        found = check_point(self.subject.scenario, point)
        if found.problems:
            self.refused.append(at_point(found.problems[0], point))
        else:
            check_columns(self.aim.columns, found, point)
        return not found.problems

    def _score(self, estimates: Floats) -> float:
        mean, shortfall = estimates[0, 0], self.aim.shortfall(estimates)
        if math.isnan(mean) or shortfall:
            return min(_PENALTY * shortfall or math.inf, UNUSABLE / 10)
        return -mean if self.aim.maximize else mean

    def report_refusals(self) -> None:
        if not self.tried:
            raise InputError(self.refused[0])
        if self.refused:
            text = f"{len(self.refused):,} points were not valid, and were passed over."
            warn("", f"{text} The first: {self.refused[0]}")

    def table(self) -> pd.DataFrame:
        required = [metric_name(column) for column in self.aim.columns[1:]]
        table = pd.DataFrame(
            {"evaluation": number}
            | {path: as_cell(value) for path, value in point.items()}
            | {"mean": estimates[0, 0], "se": estimates[0, 1]}
            | dict(zip(required, estimates[1:, 0], strict=True))
            | {"feasible": not self.aim.shortfall(estimates)}
            for number, (point, estimates) in enumerate(self.tried, 1)
        )
        means = table["mean"].where(table["feasible"])
        return table.assign(best=(means.cummax() if self.aim.maximize else means.cummin()).ffill())
