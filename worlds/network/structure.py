"""What follows from the shape of a network: cycles, tiers and mean demands."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice

import networkx as nx

from ..inputs.paths import Document
from ..inputs.specs import Finding
from .names import STAGE_GROUPS
from .specs import StageSpec

_MOST_CYCLES = 5


def cycles(document: Document) -> Iterator[Finding]:
    """The cycles in a document, which need not be valid in other ways."""
    graph, groups = nx.DiGraph(), {}
    for group in STAGE_GROUPS:
        table = document.get(group)
        for name, stage in table.items() if isinstance(table, dict) else ():
            groups[name] = group
            sources = stage.get("suppliers") if isinstance(stage, dict) else None
            if isinstance(sources, list | dict):
                graph.add_edges_from((each, name) for each in sources if isinstance(each, str))
    knots = (
        knot
        for knot in nx.strongly_connected_components(graph)
        if len(knot) > 1 or graph.has_edge(*knot, *knot)
    )
    for knot in islice(knots, _MOST_CYCLES):
        links = nx.find_cycle(graph.subgraph(knot), min(knot, key=str))
        source, customer = links[-1][:2]
        chain = " -> ".join(str(name) for name in [*(link[0] for link in links), customer])
        yield (
            (groups[customer], customer, "suppliers", source),
            f"closes a cycle: {chain}. Remove one of these links.",
        )


def tiers(stages: Mapping[str, StageSpec]) -> list[list[str]]:
    """The stages by their longest path to one without customers, and then by name."""
    upstream = nx.DiGraph()
    upstream.add_nodes_from(stages)
    upstream.add_edges_from((name, each) for name in stages for each in stages[name].suppliers)
    return [sorted(tier) for tier in nx.topological_generations(upstream)]


def mean_demands(stages: Mapping[str, StageSpec], *, captive: bool = False) -> dict[str, float]:
    """Each stage's mean outside demand, plus that of the customers whose first choice it is.

    With `captive`, only the customers that have no other choice count.
    """
    parts: dict[str, list[float]] = {name: [] for name in stages}
    means = {}
    for name in (name for tier in tiers(stages) for name in tier):
        stage, outside = stages[name], stages[name].outside_demand()
        means[name] = math.fsum([outside.expectation() if outside else 0, *parts[name]])
        for first, *others in stage.items():
            if not (captive and others):
                parts[first].append(stage.suppliers[first].quantity * means[name])
    return means
