"""A supply graph with its stages folded into their sites, so that a large one stays legible."""

from typing import NamedTuple

import networkx as nx

from ...core.errors import InputError, suggestion
from ...worlds.inputs.planning import part_of
from .layout import tiers_of

SITES = "sites"  # the group of a folded site


class SiteNode(NamedTuple):
    """A site as a node. A stage may have the same name."""

    name: str

    def __str__(self) -> str:
        return self.name


Node = str | SiteNode


class Folding:
    """The sites of a graph. It has none if no two stages share one."""

    def __init__(self, graph: nx.DiGraph) -> None:
        self._graph, self.sites = graph, dict[str, list[str]]()
        for name, site in nx.get_node_attributes(graph, "site").items():
            if site is not None:
                self.sites.setdefault(site, []).append(name)
        if all(len(parts) == 1 for parts in self.sites.values()):
            self.sites = {}
        self._site_of = {part: site for site, parts in self.sites.items() for part in parts}
        tier = tiers_of(graph) if self.sites else {}
        self._depth = tier | {
            SiteNode(site): sum(tier[part] for part in parts) / len(parts)
            for site, parts in self.sites.items()
        }

    def node_of(self, name: str, opened: str | None = None) -> Node:
        """The node that stands for an agent, while one site or none is open."""
        site = self._site_of.get(name, opened)
        return name if site is None or site == opened else SiteNode(site)

    def view(self, opened: str | None = None) -> nx.DiGraph:
        """All the sites; or the parts of one, between the sites that they deal with.

        Two sites may supply each other. A node's `depth` says which of them comes first.
        """
        graph = self._graph
        if opened is not None and opened not in self.sites:
            mend = suggestion(opened, self.sites)
            raise InputError.at("site", f'no site with parts is named "{opened}". {mend}')
        if not self.sites:
            return graph
        inside = list(graph) if opened is None else self.sites[opened]
        view = nx.DiGraph()
        view.add_nodes_from(self.node_of(name, opened) for name in inside)
        for ends in (*graph.in_edges(inside), *graph.out_edges(inside)):
            source, target = (self.node_of(name, opened) for name in ends)
            if source != target:
                view.add_edge(source, target, **graph.edges[ends])
        for node, keys in view.nodes(data=True):
            keys["group"] = SITES if isinstance(node, SiteNode) else graph.nodes[node]["group"]
            keys["depth"] = self._depth[node]
        return view


def label_of(node: Node, opened: str | None) -> str:
    """Within its open site, `PART @ SITE` is just `PART`."""
    return part_of(str(node), opened) or str(node)
