"""Graphs that are drawn by site."""

import networkx as nx
import pandas as pd
import pytest

from pictures import assert_legible, two_way_sites, words
from supplyshock.runs import sample_path
from supplyshock.viz import plot_graph
from supplyshock.viz.drawing.layout import lay_out
from supplyshock.viz.drawing.sites import Folding, SiteNode
from supplyshock.worlds import InputError

WORKS, COATER, MILL = map(SiteNode, ["Works", "Coater", "Mill"])


def test_sites_that_supply_each_other_stand_in_different_tiers():
    view = Folding(two_way_sites().graph()).view()
    assert set(view.edges) == {(MILL, WORKS), ("Spare", WORKS), (WORKS, COATER), (COATER, WORKS)}
    places = lay_out(view).places
    assert all(places[a][0] != places[b][0] for a, b in view.edges)


def test_a_hundred_vendors_take_a_few_columns():
    graph = nx.DiGraph((f"vendor {at}", "plant") for at in range(100))
    places, _, tiers, rows = lay_out(graph, wrapped=True)
    assert (tiers, len(set(places.values())), places["plant"][0]) == (5, 101, 4)
    assert rows < 27


def test_the_figure_draws_sites_and_opens_one():
    path = sample_path(two_way_sites())
    whole, opened = (plot_graph(path, period=8, site=site).figure for site in (None, "Works"))
    assert {"Works", "Coater", "Mill", "Spare", "lane shut"} <= set(words(whole))
    assert {"blank", "gear", "Coater", "Mill"} <= set(words(opened)) - {"Works"}
    assert_legible(whole)
    with pytest.raises(InputError, match='Did you mean "Works"'):
        plot_graph(path, site="Woks")


def test_a_site_is_shaded_by_its_own_value_or_else_its_greatest(ax):
    values = pd.Series({"blank @ Works": 1.0, "gear @ Works": 9, "Mill": 9, "Coater": 1})
    plot_graph(two_way_sites(), ax, shading=values)
    colours = [tuple(each) for each in ax.collections[0].get_facecolors()]
    assert sorted(map(colours.count, set(colours))) == [1, 2]
