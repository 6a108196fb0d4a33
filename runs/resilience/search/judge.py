"""How the simulator tries closures against a plan."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from ....core.records import Floats
from ....worlds.base.hardening import Measures
from ....worlds.base.stress import BaselineRun, Closable, Shock
from ..closures import MEASURES, Closures, Damage

# The part of each ranked measure that customers feel.
HARMS = {**MEASURES, "loss": "shortage_cost"}

# So much of a harm counts whatever holding cost is saved, so that a plan goes on until it ends.
UNSAVED = 1e-3


class CustomersFirst(Closures):
    """Where no start loses money, the worst is one that makes customers wait, if any does."""

    def damages(self, runs: Sequence[BaselineRun], closed: Collection[Closable]) -> Floats:
        damages = super().damages(runs, closed)
        columns = Damage(*damages.T)
        if self.together == 1 and np.max(columns.loss) < UNSAVED * np.max(columns.shortage_cost):
            damages[:, Damage._fields.index("loss")] = np.max(columns.loss)
        return damages


class TimedShock(NamedTuple):
    """A closure, or a set of them, with the starts at which the search tries it."""

    shock: Shock
    starts: list[int]


class Judge(NamedTuple):
    """Runs shocks against a plan. Unless it is `literal`, it takes a likeness of the scenario."""

    closures: Closures
    measures: Measures
    seed: int
    replications: int | None
    is_literal: bool = False

    def runs(self, units: Floats) -> list[BaselineRun]:
        if self.is_literal:
            return self.runs_of(self.closures.on(self.measures.hardened(units)))
        return self.runs_of(self.closures, self.measures.opening(units))

    def runs_of(self, closures: Closures, opening: Any = None) -> list[BaselineRun]:
        if not self.replications:
            return [closures.model.calm_run(opening)]
        return [closures.model.random_run(self.seed, n, opening) for n in range(self.replications)]

    def tried(self, runs: Sequence[BaselineRun], timed: TimedShock) -> tuple[float, float]:
        """Its loss and its harm, each at its worst start."""
        fields = MEASURES[self.closures.rank], HARMS[self.closures.rank]
        impacts = (run.test(*timed).impacts for run in runs)
        amounts = [[[getattr(each, field) for field in fields] for each in own] for own in impacts]
        loss, harm = np.mean(amounts, axis=0).max(axis=0).tolist()
        return max(loss, UNSAVED * harm), max(harm, 0.0)

    def all_tried(self, trial: tuple[Floats, list[TimedShock]]) -> Floats:
        runs = self.runs(trial[0])
        return np.transpose([self.tried(runs, timed) for timed in trial[1]])
