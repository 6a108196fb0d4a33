"""The supply graph as a figure: by itself, in one period of a sample path, or shaded by a value."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ...runs import SamplePath
from ...worlds import InputError, Scenario
from ..drawing.graph import Flows, GraphDrawing, Link
from ..drawing.layout import lay_out
from ..drawing.recording import Recording
from ..drawing.sites import Folding, Node, SiteNode
from ..drawing.style import Size, drawing, heading
from ..drawing.symbols import LANE_STATES, STATES
from ..page.replay import wide_flow


def plot_graph(
    source: Scenario | SamplePath,
    ax: Axes | None = None,
    *,
    period: int | None = None,
    shading: pd.Series | None = None,
    site: str | None = None,
) -> Axes:
    """Draw the supply graph in tiers, with material flowing from left to right.

    Stages that share a site are drawn as that site, in the worst state of any of them.

    Parameters
    ----------
    source
        A scenario, or a sample path, whose states and flows are then shown.
    ax
        The axes to draw on. By default, those of a new pyplot figure.
    period
        The period of a sample path to show. By default, the first with a closure.
    shading
        Values by which to colour the agents, indexed by their names. A site without a value of
        its own takes the greatest of its stages.
    site
        A site to open, so that its parts are shown.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    scenario = source.scenario if isinstance(source, SamplePath) else source
    folding, title = Folding(scenario.rules.graph(scenario)), scenario.title or scenario.label
    graph, node_of = folding.view(site), partial(folding.node_of, opened=site)
    title += "" if site is None else f": {site}"
    period, states, flows, lanes = _Moment(period, {}, None, {})
    if isinstance(source, SamplePath):
        period, states, flows, lanes = _moment(source, period, graph, node_of)
        title += f", in {scenario.period_name} {period:,}"
    with drawing(ax, graph_size(scenario, site)) as ax:
        picture = GraphDrawing(ax, graph, lay_out(graph), site)
        fills = {name: STATES[raised[0]].colour for name, raised in states.items()}
        if shading is not None:
            fills = picture.shade(_by_node(shading, graph, node_of), str(shading.name or "value"))
        keys = picture.draw_agents(fills) | picture.draw_states(states)
        keys |= picture.draw_links(flows, lanes) | picture.draw_arrows(flows or {})
        picture.write_names(list(fills))
        heading(ax, title, keys)
    return ax


def graph_size(scenario: Scenario, site: str | None = None) -> Size:
    """The size of figure that suits a scenario's graph."""
    layout = lay_out(Folding(scenario.rules.graph(scenario)).view(site), thorough=False)
    return min(11, max(5.4, 1.9 * layout.tiers)), min(8, max(3, 1 + 0.62 * layout.rows))


class _Moment(NamedTuple):
    period: int | None
    states: dict[Node, list[str]]  # the flags that are raised
    flows: Flows | None
    lanes: dict[Link, str]  # the states of those that are not as usual


def _moment(
    path: SamplePath, period: int | None, graph: nx.DiGraph, node_of: Callable[[str], Node]
) -> _Moment:
    recording = Recording.of(path)
    period = recording.first_trouble() if period is None else period
    if period not in range(1, path.periods + 1):
        raise InputError.at("period", f"is {period}. Give a period from 1 to {path.periods}.")
    states: dict[Node, list[str]] = {}
    for state in STATES:
        raised = np.flatnonzero(recording.flagged(state)[:, period - 1])
        for node in dict.fromkeys(node_of(recording.agents[at]) for at in raised):
            if node in graph:
                states.setdefault(node, []).append(state)

    def rows(table: str, *columns: str) -> list[tuple]:
        """Those of the period that join two nodes in sight, or come to one from outside."""
        every = path.table(table).reindex(columns=["period", "source", "target", *columns])
        now = every[every["period"] == period].to_numpy()
        ends = [(None if pd.isna(a) else node_of(a), node_of(b), *more) for _, a, b, *more in now]
        return [(a, b, *more) for a, b, *more in ends if b in graph and a != b and a in shown]

    shown, flows, wide = {None, *graph}, {}, wide_flow(path)
    for source, target, via, units in rows("flows", "via", "units"):
        key = source, target, via
        flows[key] = max(flows.get(key, 0), min(1, units / wide) ** 0.5)
    worst_last = sorted(rows("lanes", "state"), key=lambda row: -list(LANE_STATES).index(row[2]))
    return _Moment(period, states, flows, {(a, b): state for a, b, state in worst_last})


def _by_node(
    values: pd.Series, graph: nx.DiGraph, node_of: Callable[[str], Node]
) -> dict[Node, float]:
    """The values of the nodes in sight, from the greatest down."""
    rising = [(str(name), value) for name, value in values.dropna().sort_values().items()]
    found = {node_of(name): value for name, value in rising}
    found |= {SiteNode(name): value for name, value in rising}
    return {node: found[node] for node in sorted(found, key=lambda n: -found[n]) if node in graph}
