"""The supply graph: agents as nodes, with arrows that follow material."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .scenario import Scenario

if TYPE_CHECKING:
    import networkx as nx


def supply_graph(scenario: Scenario, links: Iterable[tuple[Any, ...]]) -> "nx.DiGraph":
    """The graph with these (supplier, customer) links, each with optional attributes.

    A node has its `group`, and its `site` if it has one. An arrow with `contest=True` carries no
    material: it points from an attacker to its opponent.
    """
    import networkx as nx

    graph = nx.DiGraph()
    for name, spec in scenario.agents().items():
        site = getattr(spec, "site", None)
        graph.add_node(name, group=scenario.group_of(name), **({"site": site} if site else {}))
    graph.add_edges_from(sorted(links, key=lambda link: link[:2]))
    return graph
