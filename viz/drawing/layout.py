"""Places a supply graph in tiers, so that material flows left to right with few crossings.

The method is Sugiyama, Tagawa and Toda's (1981): tiers, bends for links that skip tiers, and
sweeps that sort each tier by the mean place of its neighbours.
"""

from itertools import cycle, pairwise
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

Position = tuple[float, float]  # the tier, and the row from the top

_SWEEPS = 8
# A graph with more bends than this is too dense for them to help, and gets straight links.
_MOST_BENDS = 300
_MOST_SIFTED = 60  # links, and parts of links between bends
_MOST_CENTRED_ROWS = 40
_WRAPPED_ROWS, _WRAPPED_COLUMNS = 26, 7
_BEND_ROOM = 0.45  # in rows


class GraphLayout(NamedTuple):
    """Where the agents stand, and where the links between them bend."""

    places: dict[Any, Position]
    bends: dict[tuple[Any, Any], list[Position]]  # by the left end of a link, and then the right
    tiers: int
    rows: float


def lay_out(graph: nx.DiGraph, *, thorough: bool = True, wrapped: bool = False) -> GraphLayout:
    """The layout of a graph. It depends on nothing else, so no period moves an agent.

    One that is not `thorough` is many times quicker, and may leave a few more crossings. In one
    that is `wrapped`, a tier that is too tall for names, such as all vendors, takes a few columns.
    """
    unwrapped = tiers_of(graph)
    tier = _wrapped(unwrapped) if wrapped else unwrapped
    links = [sorted(link, key=tier.__getitem__) for link in graph.edges]
    routes = {(source, target): [source, target] for source, target in links}
    skipped = sum(tier[target] - tier[source] - 1 for source, target in links)
    if skipped <= _MOST_BENDS and tier == unwrapped:
        for (source, target), route in routes.items():
            bends = {(source, target, at): at for at in range(tier[source] + 1, tier[target])}
            route[1:1] = bends
            tier |= bends
    index = {node: at for at, node in enumerate(tier)}
    hops = [(index[a], index[b]) for route in routes.values() for a, b in pairwise(route)]
    tiers, ends = np.array(list(tier.values())), np.array(hops, int).reshape(-1, 2)
    room = np.where(np.arange(len(tier)) < len(graph), 1.0, _BEND_ROOM)
    rows = _rows(tiers, ends, _ordered(tiers, ends, thorough), room)
    point = {node: (tier[node], round(float(rows[at]), 3)) for node, at in index.items()}
    return GraphLayout(
        places={name: point[name] for name in graph},
        bends={link: [point[at] for at in route[1:-1]] for link, route in routes.items()},
        tiers=int(tiers.max()) + 1,
        rows=float(rows.max()) + 1,
    )


def tiers_of(graph: nx.DiGraph) -> dict[Any, int]:
    """Each agent stands just before its first customer, and an attacker after its opponent."""
    order = nx.DiGraph()
    order.add_nodes_from(graph)
    order.add_edges_from(
        (target, source) if contest else (source, target)
        for source, target, contest in graph.edges(data="contest")
    )
    # Sites can supply one another. Among those that do, the one with less `depth` comes first.
    for knot in [each for each in nx.strongly_connected_components(order) if len(each) > 1]:
        rank = {node: (graph.nodes[node]["depth"], str(node)) for node in knot}
        backward = [(a, b) for a in knot for b in order[a] if b in knot and rank[b] < rank[a]]
        order.remove_edges_from(backward)
        order.add_edges_from((b, a) for a, b in backward)
    generations = list(nx.topological_generations(order))
    tier = {name: at for at, names in enumerate(generations) for name in names}
    for name in (name for names in reversed(generations) for name in names):
        if order.out_degree(name):
            tier[name] = min(tier[customer] for customer in order.successors(name)) - 1
        elif not order.in_degree(name) and graph.nodes[name]["group"] != "suppliers":
            tier[name] = len(generations) - 1
    return {name: tier[name] for name in graph}


def _wrapped(tier: dict[Any, int]) -> dict[Any, int]:
    """Each tall tier is dealt out over several, unless that makes too many."""
    columns = np.ceil(np.bincount(list(tier.values())) / _WRAPPED_ROWS).astype(int)
    if columns.sum() > _WRAPPED_COLUMNS:
        return tier
    deals = [cycle(range(end - n, end)) for n, end in zip(columns, columns.cumsum(), strict=True)]
    return {node: next(deals[at]) for node, at in tier.items()}


def _ordered(tiers: np.ndarray, ends: np.ndarray, thorough: bool) -> np.ndarray:
    """Each node's place in its tier, from 0 to 1, in the sweep whose links cross least."""
    members = [np.flatnonzero(tiers == at) for at in range(tiers.max() + 1)]
    place = np.zeros(len(tiers))
    for nodes in members:
        place[nodes] = (np.arange(len(nodes)) + 0.5) / len(nodes)
    tried = [place.copy()]
    for sweep in range(_SWEEPS):
        way = -1 if sweep % 2 else 1
        for nodes in (each for each in members[::way] if len(each) > 1):
            pull = _mean_of_neighbours(place, ends[:, ::way])[nodes]
            place[nodes[np.lexsort((place[nodes], pull))]] = np.sort(place[nodes])
        tried.append(place.copy())
    best = min(tried, key=lambda place: _crossings(place, tiers, ends))
    if len(ends) > _MOST_SIFTED or len(tiers) > 2 * _MOST_SIFTED or not thorough:
        return best
    sifted = [_sifted(place, members, tiers, ends) for place in (best, *tried[:3])]
    return min(sifted, key=lambda place: _crossings(place, tiers, ends))


def _sifted(
    place: np.ndarray, members: list[np.ndarray], tiers: np.ndarray, ends: np.ndarray
) -> np.ndarray:
    """Each node in turn moves to the place in its tier where links cross least."""
    for nodes in members[::-1] + members:
        slots = np.sort(place[nodes])
        for node in nodes:
            others = [other for other in nodes[np.argsort(place[nodes])] if other != node]
            trials = np.tile(place, (len(nodes) + 1, 1))
            for at, trial in enumerate(trials[:-1]):
                trial[[*others[:at], node, *others[at:]]] = slots
            place = min(trials, key=lambda trial: _crossings(trial, tiers, ends))
    return place


def _mean_of_neighbours(place: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """For each node, the mean place of the nodes that point to it, or else its own."""
    count = np.bincount(ends[:, 1], minlength=len(place))
    total = np.bincount(ends[:, 1], place[ends[:, 0]], minlength=len(place))
    return np.where(count, total / np.maximum(count, 1), place)


def _crossings(place: np.ndarray, tiers: np.ndarray, ends: np.ndarray) -> int:
    """Among links that leave the same tier. A large graph is judged on a sample of them."""
    ends = ends[:: len(ends) // 600 + 1]
    start, end, tier = place[ends[:, 0]], place[ends[:, 1]], tiers[ends[:, 0]]
    return int(((start[:, None] < start) & (end[:, None] > end) & (tier[:, None] == tier)).sum())


def _rows(tiers: np.ndarray, ends: np.ndarray, place: np.ndarray, room: np.ndarray) -> np.ndarray:
    """Rows that keep the order, with each node as near to its neighbours as its room allows."""
    tallest = np.bincount(tiers, room).max()
    rows = place * tallest
    if tallest <= _MOST_CENTRED_ROWS:
        both_ways = np.concatenate([ends, ends[:, ::-1]])
        members = [np.flatnonzero(tiers == at) for at in range(tiers.max() + 1)]
        for nodes in [each[np.argsort(place[each])] for each in members] * _SWEEPS:
            packed, spare = np.cumsum(room[nodes]) - room[nodes] / 2, tallest - room[nodes].sum()
            slack = (_mean_of_neighbours(rows, both_ways)[nodes] if spare else packed) - packed
            # Pushing crowded nodes down, or up, would each do. Their mean favours neither.
            slack = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
            rows[nodes] = packed + np.clip(slack, 0, spare)
    return rows - rows.min()
