"""A scenario as a class of Mesa models, for the tools of Mesa's that make models themselves."""

import copyreg
import math
from abc import ABCMeta
from functools import partial
from operator import attrgetter
from typing import Any

import cloudpickle
import mesa
import numpy as np

from .collector import LABELS

# Every row of `batch_run` repeats the metrics, so a larger model gives only those of the system.
_MOST_AGENTS = 20
# What SolaraViz hands to any model that takes keywords.
_MESAS_OWN = ("scenario", "simulator")


class _ModelClass(ABCMeta):
    """A class that is made for a scenario. It is pickled as that scenario, for other processes."""

    described: Any


def model_class(scenario: Any) -> Any:
    """See `Scenario.model_class`."""
    world = scenario.rules.model.load()
    return _ModelClass(world.__name__, (_ByKeywords, world), {"described": scenario})


def _unpickled(parcel: bytes) -> Any:
    return model_class(cloudpickle.loads(parcel))


copyreg.pickle(_ModelClass, lambda kind: (_unpickled, (cloudpickle.dumps(kind.described),)))


class _ByKeywords:
    """A model whose keywords are dotted paths. It opens with its warm-up behind it."""

    # `seed` is left out of the signature, or else `batch_run` would replace a given one with None.
    def __init__(self: Any, *, rng: Any = None, replication: int = 0, **values: Any) -> None:
        values = {path: value for path, value in values.items() if path not in _MESAS_OWN}
        given = values.pop("seed", None)
        self.seed = _seed(rng if given is None else given)
        scenario = self.described.with_values(values | {"seed": self.seed})
        super().__init__(scenario, self.seed, replication)  # pyright: ignore[reportCallIssue]
        self.run_until(0)
        self.steps, self.metrics = 0, {}
        self.datacollector = _BatchCollector(self)

    def record(self: Any) -> None:
        if self.finished():
            columns = self.spec.rules.metrics(self.spec)
            self.metrics = dict(zip(map(".".join, columns), self.measure(), strict=False))
        super().record()  # pyright: ignore[reportAttributeAccessIssue]
        self.datacollector.collect(self)


def _seed(given: Any) -> int:
    if isinstance(given, int | np.integer) or str(given).isdecimal():
        return int(given)
    return int(np.random.default_rng(given).integers(2**53))  # So that a float holds it exactly.


class _BatchCollector(mesa.DataCollector):
    """What `batch_run` reads: a row for each agent, with the seed and, at the end, the metrics."""

    def __init__(self, model: Any) -> None:
        self._by_kind, spec = model.collector, model.spec
        left_out = spec.agents() if len(spec.agents()) > _MOST_AGENTS else ()
        names = [".".join(c) for c in spec.rules.metrics(spec) if c.agent not in left_out]
        of_model = {"seed": partial(attrgetter("seed")), **self._by_kind.model_reporters}
        of_model |= {name: partial(_metric, name) for name in names}
        variables = (name for each in self._by_kind.agenttype_reporters.values() for name in each)
        of_agents = {name: partial(_variable, name) for name in variables} | LABELS
        # In a row, an agent's variable would hide the system's of the same name.
        for name in model.recorded_totals:
            of_model[f"total_{name}" if name in of_agents else name] = of_model.pop(name)
        super().__init__(of_model, of_agents)

    def collect(self, model: Any) -> None:
        super().collect(model)
        # Mesa 3.3 looks for a step's agents under the position of its model's row, from 0.
        if not hasattr(self, "_collection_steps"):
            self._agent_records[model.steps - 1] = self._agent_records.pop(model.steps)

    def get_agenttype_vars_dataframe(self, agent_type: Any) -> Any:
        return self._by_kind.get_agenttype_vars_dataframe(agent_type)


def _metric(name: str, model: Any) -> float:
    return model.metrics.get(name, math.nan)


def _variable(name: str, agent: Any) -> Any:
    for kind, reporters in agent.model.collector.agenttype_reporters.items():
        if isinstance(agent, kind) and name in reporters:
            return reporters[name](agent)
    return math.nan
