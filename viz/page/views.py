"""How the replay can draw a graph: its sites, each site opened, and all its agents."""

from functools import lru_cache
from typing import Any

import networkx as nx

from ..drawing.layout import lay_out
from ..drawing.sites import Folding, SiteNode


def views(graph: nx.DiGraph) -> list[dict[str, Any]]:
    """The layout of each view, the one to open with first."""
    nodes = tuple((name, keys["group"], keys.get("site")) for name, keys in graph.nodes(data=True))
    return _views(nodes, tuple(graph.edges(data="contest")))


# The app draws one graph again at every move of a slider.
@lru_cache(maxsize=8)
def _views(nodes: tuple[Any, ...], edges: tuple[Any, ...]) -> list[dict[str, Any]]:
    graph = nx.DiGraph()
    graph.add_nodes_from((name, {"group": group, "site": site}) for name, group, site in nodes)
    graph.add_edges_from((a, b, {"contest": contest}) for a, b, contest in edges)
    folding = Folding(graph)
    if not folding.sites:
        return [_view("agents", graph)]
    return [
        _view("sites", folding.view()),
        _view("agents", graph),
        *(_view("site", folding.view(site), site) for site in sorted(folding.sites)),
    ]


def _view(kind: str, graph: nx.DiGraph, site: str | None = None) -> dict[str, Any]:
    layout = lay_out(graph, thorough=site is None, wrapped=kind == "sites")
    index = {node: at for at, node in enumerate(graph)}
    return {
        "kind": kind,
        "site": site,
        "nodes": [(str(node), isinstance(node, SiteNode), *layout.places[node]) for node in graph],
        "tiers": layout.tiers,
        "rows": layout.rows,
        "bends": {f"{index[a]},{index[b]}": way for (a, b), way in layout.bends.items() if way},
    }
