"""The choice between the two engines, and what each of them is in any world."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from ...agents.classes import is_compiled
from ...core.errors import InputError, checked_choice, warn
from ...core.records import Floats, copied
from .interface import Engine
from .scenario import SYSTEM, Scenario

EngineName = Literal["auto", "mesa", "fast"]


def chosen_engine(scenario: Scenario, engine: str = "auto") -> Literal["mesa", "fast"]:
    """What `auto` stands for: the fast engine, unless a class of the user's needs Mesa."""
    checked_choice("engine", engine, get_args(EngineName))
    kinds = dict.fromkeys(scenario.agent_classes.values())
    if plain := [kind.__name__ for kind in kinds if not is_compiled(kind)]:
        if engine == "fast":
            mend = f'Mark {plain[0]} as @compiled, or use "auto".'
            raise InputError.at("engine", f'is "fast", which cannot run your own classes. {mend}')
        return "mesa"
    if engine != "mesa" and (reason := scenario.rules.needs_mesa(scenario)):
        warn("engine", f"{reason} The Mesa engine runs it, with the same numbers.")
        return "mesa"
    return "mesa" if engine == "mesa" else "fast"


def make_engine(scenario: Scenario, engine: str = "auto") -> Engine:
    """An engine that is ready to run replications of a scenario."""
    if chosen_engine(scenario, engine) == "fast":
        return scenario.rules.fast(scenario)
    return MesaEngine(scenario)


@dataclass(frozen=True)
class KernelEngine:
    """Runs replications of a state of fixed size in one kernel.

    The kernel takes the opening state, a copy to work on, the seed, the first replication's
    number, and the arrays to fill: one of metrics, and one of series that may have no periods.
    """

    kernel: Callable[[Any, Any, int, int, Floats, Floats], None]
    opening: Any
    scenario: Scenario

    def replicate(self, seed: int, replications: range) -> Floats:
        return self._run(seed, replications, 0)[0]

    def trace(self, seed: int, replications: range, periods: int) -> Floats:
        return self._run(seed, replications, periods)[1]

    def _run(self, seed: int, replications: range, traced: int) -> tuple[Floats, Floats]:
        world = self.scenario.rules
        results = np.empty((len(replications), len(world.metrics(self.scenario))))
        traces = np.empty((len(replications), traced, len(world.series(self.scenario))))
        self.kernel(self.opening, copied(self.opening), seed, replications.start, results, traces)
        return results, traces


@dataclass(frozen=True)
class MesaEngine:
    """Runs each replication as a Mesa model."""

    scenario: Scenario

    def replicate(self, seed: int, replications: range) -> Floats:
        rows = [model.run_replication() for model in self._models(seed, replications)]
        return np.array(rows, np.float64)

    def trace(self, seed: int, replications: range, periods: int) -> Floats:
        series = self.scenario.rules.series(self.scenario)
        values = np.full((len(replications), periods, len(series)), np.nan)
        for rows, model in zip(values, self._models(seed, replications), strict=True):
            model.recording = False
            while model.period < periods:
                model.step()
                if model.period > 0:
                    rows[model.period - 1] = [
                        getattr(model.system if agent == SYSTEM else model.books[agent], variable)
                        for agent, variable in series
                    ]
        return values

    def _models(self, seed: int, replications: range) -> Iterator[Any]:
        for replication in replications:
            model = self.scenario.model(seed, replication=replication)
            yield model
            model.dismiss()
