"""Graphs in tiers."""

from itertools import combinations

import networkx as nx
from hypothesis import given, strategies as st

from supplyshock.viz.drawing.layout import lay_out


def graph_of(links, loose=()):
    graph = nx.DiGraph(links)
    graph.add_nodes_from(loose)
    nx.set_node_attributes(graph, "suppliers", "group")
    return graph


@given(st.sets(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=16))
def test_material_flows_rightwards_and_no_two_agents_meet(pairs):
    graph = graph_of([(f"n{min(p)}", f"n{max(p)}") for p in sorted(pairs) if p[0] != p[1]], ["n0"])
    places, bends, tiers, rows = lay_out(graph)
    for source, target in graph.edges:
        way = [places[source], *bends[source, target], places[target]]
        assert [tier for tier, _ in way] == list(range(way[0][0], way[-1][0] + 1))
    for (tier, row), (other_tier, other_row) in combinations(places.values(), 2):
        assert tier != other_tier or abs(row - other_row) > 0.99
    assert all(0 <= tier < tiers and 0 <= row <= rows - 0.99 for tier, row in places.values())


def test_a_scrambled_tree_is_drawn_without_crossings():
    tree = nx.balanced_tree(3, 4, nx.DiGraph)
    graph = graph_of(sorted((f"{37 * a % 121}", f"{37 * b % 121}") for a, b in tree.edges))
    places = lay_out(graph).places
    for (a, b), (c, d) in combinations(graph.edges, 2):
        if places[a][0] == places[c][0]:
            assert (places[a][1] - places[c][1]) * (places[b][1] - places[d][1]) >= 0


def test_an_attacker_faces_its_opponent():
    graph = graph_of([("depot", "blue"), ("red", "blue", {"contest": True})])
    assert lay_out(graph).places == {"depot": (0, 0), "blue": (1, 0), "red": (2, 0)}


def test_many_agents_without_links_stand_in_one_column():
    places, _, tiers, rows = lay_out(graph_of([], [f"n{n}" for n in range(5000)]))
    assert (tiers, len(set(places.values()))) == (1, 5000)
    assert round(rows) == 5000
