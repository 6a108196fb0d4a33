"""The part of a calm network that a closure can reach, which is all that a test of it must run.

A stage that backorders and has one supplier for each item orders the same whatever arrives. Among
such stages a closure changes nothing upstream, and a supplier that is never short when left alone
is as good as an unlimited source.
"""

from collections.abc import Collection
from typing import Any

from ...inputs.specs import Spec
from ..build import build_network
from ..fast import played
from ..names import STAGE_GROUPS
from ..scenario import NetworkScenario
from ..specs import StageSpec


class Reach:
    """Cuts a scenario down to what closures reach."""

    def __init__(self, scenario: NetworkScenario) -> None:
        self._scenario, self._stages, self._graph = scenario, scenario.stages(), scenario.graph()
        everywhere = _has_active_key(scenario)
        self._reacting = {
            name for name, stage in self._stages.items() if everywhere or _reacts(stage)
        }
        net, names = build_network(scenario, calm=True)
        # Counting from period 1 brings the warm-up into the totals.
        periods = range(1, 1 + scenario.warmup + (scenario.periods or 1))
        stages: Any = played(net._replace(first_period=1), 0, periods).stages
        self._ever_short = {
            name for name, n in zip(names, stages["periods_short"], strict=True) if n
        }

    def part(self, closed: Collection[str]) -> NetworkScenario | None:
        """A scenario in which closing these stages has the same effect. `None` if it takes all."""
        reached, waiting = set(closed), list(closed)
        while waiting:
            name = waiting.pop()
            if name in self._reacting:
                return None
            unsure = self._ever_short.intersection(self._stages[name].suppliers)
            found = {*self._graph.successors(name), *unsure} - reached
            reached |= found
            waiting += found

        groups: dict[str, dict[str, StageSpec]] = {group: {} for group in STAGE_GROUPS}
        for name in reached:
            stage = self._stages[name]
            links = {
                supplier: link
                for supplier, link in stage.suppliers.items()
                if supplier in reached or link.lead_time.expectation()
            }
            groups[self._scenario.group_of(name)][name] = stage.model_copy(
                update={"suppliers": links}
            )
            groups["suppliers"] |= {source: StageSpec() for source in links.keys() - reached}
        return self._scenario.model_copy(update={**groups, "attackers": {}, "events": {}})


def _reacts(stage: StageSpec) -> bool:
    """Whether a shortage or a closure might change a stage's orders, or involve its rivals."""
    has_choices = len(stage.items()) < len(stage.suppliers)
    return has_choices or any(
        map(_has_active_key, [stage, stage.policy, *stage.suppliers.values()])
    )


def _has_active_key(spec: Spec) -> bool:
    return any(
        key not in spec.passive_keys and getattr(spec, key) != field.default
        for key, field in type(spec).model_fields.items()
    )
