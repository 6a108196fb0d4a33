"""Draws a supply graph that has been laid out, layer by layer."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import networkx as nx
import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize, to_hex
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Transform, offset_copy

from .layout import GraphLayout
from .sites import Node, label_of
from .style import INK, numbered, width_of
from .symbols import CHANNELS, IDLE, KINDS, LANE_STATES, OUTLINE, STATES, WORKING
from .text import brief, on_two_lines

Flows = Mapping[tuple[Node | None, Node, str], float]  # by source, target and via, from 0 to 1
Link = tuple[Node, Node]

_MOST_NAMED_ROWS = 18
_NAMED_IN_A_CROWD = 5
_WIDEST = 4.5  # points


@dataclass
class GraphDrawing:
    """A graph on some axes. Each method draws a layer, and gives its entries for the legend."""

    ax: Axes
    graph: nx.DiGraph
    layout: GraphLayout
    opened: str | None

    def __post_init__(self) -> None:
        self.roomy = self.layout.rows <= _MOST_NAMED_ROWS
        row = 0.85 * self.ax.bbox.height * 72 / self.ax.figure.dpi / self.layout.rows
        self.size = float(np.clip(0.42 * row, 3, 17))  # across a symbol, in points
        self.two_lines = row > self.size + 15
        margin = 0.5 if self.roomy else 0.02 * self.layout.rows
        self.ax.set(
            xlim=(-0.5, self.layout.tiers - 0.5), ylim=(self.layout.rows - 0.9 + margin, -margin)
        )
        self.ax.set_axis_off()

    def shade(self, values: Mapping[Node, float], label: str) -> dict[Node, str]:
        """Draws the colour bar, and gives the agents' colours."""
        low, high = min([0, *values.values()]), max(values.values(), default=0)
        scale = ScalarMappable(Normalize(low, high or 1), colormaps["OrRd"])
        bar = self.ax.figure.colorbar(scale, ax=self.ax, shrink=0.7, aspect=25, pad=0.01)
        numbered(bar.ax.yaxis, label)
        bar.ax.spines["outline"].set_visible(False)
        colours = scale.to_rgba(np.array(list(values.values()), float))
        return {name: to_hex(tuple(each)) for name, each in zip(values, colours, strict=True)}

    def draw_agents(self, fills: Mapping[Node, str]) -> dict[str, Artist]:
        keys: dict[str, Artist] = {}
        # The first of the filled agents matter most, so they go on top.
        order = [*(name for name in self.graph if name not in fills), *reversed(list(fills))]
        for group, kind in KINDS.items():
            if names := [name for name in order if self.graph.nodes[name]["group"] == group]:
                marker = (
                    Path([*kind.corners, kind.corners[0]], closed=True) if kind.corners else "o"
                )
                self.ax.scatter(
                    *np.transpose([self.layout.places[name] for name in names]),
                    s=self.size**2,
                    marker=marker,
                    c=[fills.get(name, WORKING) for name in names],
                    edgecolors=OUTLINE,
                    linewidths=1 if self.roomy else 0.15,
                    zorder=3,
                )
                keys[kind.label] = Line2D(
                    [], [], ls="", marker=marker, ms=7, mfc=WORKING, mec=OUTLINE
                )
        return keys

    def draw_states(self, states: Mapping[Node, list[str]]) -> dict[str, Artist]:
        for name, raised in states.items() if self.roomy else ():
            place, glyph = self.layout.places[name], STATES[raised[0]].glyph
            self.ax.text(
                *place,
                glyph,
                color="white",
                size=0.62 * self.size,
                weight="bold",
                ha="center",
                va="center_baseline",
                zorder=4,
            )
            if "struck" in raised:
                self.ax.plot(
                    *place, "*", color=INK, ms=9, transform=self._beside(0.55, 0.55), zorder=4
                )
        shown = {raised[0] for raised in states.values()} | {
            s for r in states.values() for s in r if s == "struck"
        }
        return {
            look.label: Line2D(
                [], [], ls="", marker="s" if look.glyph else "*", ms=7, color=look.colour
            )
            for state, look in STATES.items()
            if state in shown
        }

    def draw_links(self, flows: Flows | None, lanes: Mapping[Link, str]) -> dict[str, Artist]:
        """Supply links, as wide as their flows. Without flows, all are alike."""
        links = [(a, b) for a, b, contest in self.graph.edges(data="contest") if not contest]
        if not links:
            return {}
        shares = np.array(
            [0.3 if flows is None else flows.get((*link, "link"), 0) for link in links]
        )
        colour = CHANNELS["link"].colour
        lines = LineCollection(
            [self._curve(link) for link in links],
            colors=[colour if share else IDLE for share in shares],
            linewidths=np.maximum(_WIDEST * shares, 0.8) * (1 if self.roomy else 0.25),
            linestyles=["-" if share or not self.roomy else ":" for share in shares],
            alpha=float(np.clip(1000 / len(links), 0.08, 1)),
            rasterized=len(links) > 500,
        )
        self.ax.add_collection(lines, autolim=False)
        places = self.layout.places
        for head, side in ((">", -1), ("<", 1)) if self.roomy else ():
            ends = {places[b] for a, b in links if side * (places[a][0] - places[b][0]) > 0}
            style = {"color": colour, "ms": 0.45 * self.size, "ls": "", "marker": head}
            self.ax.plot(*zip(*ends, strict=True), transform=self._beside(0.78 * side, 0), **style)
        keys: dict[str, Artist] = {CHANNELS["link"].label: Line2D([], [], color=colour, lw=2.5)}
        for link, state in lanes.items():
            if link in self.graph.edges:
                look = LANE_STATES[state]
                (keys[look.label],) = self.ax.plot(*self._curve(link).T, "--", color=look.colour)
        return keys

    def draw_arrows(self, flows: Flows) -> dict[str, Artist]:
        """What is not a supply link: purchases elsewhere, sales by rivals, and contests."""
        keys: dict[str, Artist] = {}
        contests = {
            (a, b, "contest"): 0 for a, b, is_one in self.graph.edges(data="contest") if is_one
        }
        for (source, target, via), share in {**flows, **contests}.items():
            if via == "link":
                continue
            label, colour = CHANNELS.get(via, ("contest", INK))
            style = {
                "color": colour,
                "linewidth": max(1, _WIDEST * share),
                "linestyle": "-" if via in CHANNELS else "--",
            }
            start, end = self.layout.places.get(source or ""), self.layout.places[target]
            bow = 0.9 * np.sign(start[1] - end[1]) if start and via == "rival" else 0
            gaps = {"shrinkA": 0.7 * self.size if start else 0, "shrinkB": 0.65 * self.size}
            self.ax.annotate(
                "",
                end,
                start or (1.8 * self.size, self.size),
                textcoords="data" if start else "offset points",
                arrowprops={"arrowstyle": "-|>", "connectionstyle": f"arc3,rad={bow}"}
                | gaps
                | style,
            )
            keys[label] = Line2D([], [], color=colour, linestyle=style["linestyle"])
        return keys

    def write_names(self, notable: list[Node]) -> None:
        """Every name where there is room, and else those of the first few notable agents."""
        room = max(6, int(width_of(self.ax) / self.layout.tiers / 5.2))
        written: list[tuple[float, float]] = []
        for node in self.graph if self.roomy else notable[:_NAMED_IN_A_CROWD]:
            (tier, row), name = self.layout.places[node], label_of(node, self.opened)
            if not self.roomy and any(
                t == tier and abs(r - row) < self.layout.rows / 25 for t, r in written
            ):
                continue
            written.append((tier, row))
            backing = {"boxstyle": "square,pad=0.1", "facecolor": "white", "alpha": 0.8}
            self.ax.text(
                tier,
                row,
                on_two_lines(name, room) if self.two_lines else brief(name, room),
                size=8,
                linespacing=1,
                ha="center",
                va="top",
                bbox=backing,
                transform=self._beside(0, -0.72),
                zorder=5,
            )

    def _curve(self, link: Link) -> np.ndarray:
        """Points along a link, which is level at both ends and at each bend."""
        places = self.layout.places
        left, right = sorted(link, key=places.__getitem__)
        way = np.array([places[left], *self.layout.bends[left, right], places[right]])
        if not self.roomy:
            return way
        along = np.linspace(0, 1, 24)
        rise = np.clip((along - 0.06) / 0.8, 0, 1)
        shape = np.column_stack([along, rise**2 * (3 - 2 * rise)])
        return np.concatenate([start + (end - start) * shape for start, end in pairwise(way)])

    def _beside(self, right: float, up: float) -> Transform:
        """Data coordinates, moved by so many symbols."""
        figure = self.ax.get_figure(root=True)
        return offset_copy(self.ax.transData, figure, right * self.size, up * self.size, "points")
