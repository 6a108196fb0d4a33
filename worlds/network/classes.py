"""Makes a network ready for the classes that its scenario gives to agents."""

from typing import Any

from ...core.decisions import name_key
from ...core.records import blank, integers, records
from ..base.compiled_classes import with_classes
from .agents import NetworkAttacker, NetworkDefender, NetworkFirm, NetworkSupplier
from .layout import Layout
from .scenario import NetworkScenario
from .state import ClaimState, Offer, Questions, SourceState

_KINDS = {"suppliers": NetworkSupplier, "firms": NetworkFirm, "defenders": NetworkDefender}


def built_in_classes(scenario: NetworkScenario, layout: Layout) -> dict[str, dict[str, Any]]:
    """The world's classes of the `stages` and of the `attackers`, by name."""
    return {
        "stages": {name: _KINDS[scenario.group_of(name)] for name in layout.position},
        "attackers": dict.fromkeys(scenario.agents("attackers"), NetworkAttacker),
    }


def names(scenario: NetworkScenario, layout: Layout) -> tuple[list[str], list[str]]:
    """Those of the stages, with outside customers last; and of the items."""
    items = [""] * len(layout.net.items)
    for name, first in zip(layout.position, layout.net.stages["first_item"].tolist(), strict=True):
        for at, item in enumerate(scenario.chain().inputs[name], first):
            items[at] = item.name
    return [*layout.position, "outside"], items


def with_agent_classes(scenario: NetworkScenario, layout: Layout) -> Layout:
    """The layout in which classes are asked. Its levels and waits are those of the usual rules."""
    if not scenario.agent_classes:
        return layout
    net = with_classes(layout.net, scenario, **built_in_classes(scenario, layout))
    stages, items = (integers(map(name_key, each)) for each in names(scenario, layout))
    net.targets["name"] = stages[net.targets["stage"]]
    most = len(net.links)
    questions = Questions(
        stages,
        items,
        blank(Offer, most),
        blank(ClaimState, most),
        records(SourceState, [{"share": 1}]),
    )
    return layout._replace(net=net._replace(questions=questions))
