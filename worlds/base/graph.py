"""The supply graph: agents as nodes, with arrows that follow material."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from .scenario import Scenario


def supply_graph(scenario: Scenario, links: Iterable[tuple[Any, ...]]) -> nx.DiGraph:
    """The graph with these (supplier, customer) links, each with optional attributes.

    A node has its `group`. An arrow with `contest=True` carries no material: it points from an
    attacker to its opponent.
    """
    graph = nx.DiGraph()
    graph.add_nodes_from((name, {"group": scenario.group_of(name)}) for name in scenario.agents())
    graph.add_edges_from(sorted(links, key=lambda link: link[:2]))
    return graph
