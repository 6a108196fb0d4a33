"""One figure of a sample path: what each agent did, period by period."""

import math
from itertools import product

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpecFromSubplotSpec
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...core.formatting import capitalized
from ...runs import SamplePath
from ...worlds import InputError
from ...worlds.base.interface import Panel
from ...worlds.base.scenario import SYSTEM
from ..drawing.recording import MOST_LINES, MOST_SPELLS, Recording
from ..drawing.style import COLOURS, FAINT, GREY, INK, MUTED, Size, drawing, heading, numbered
from ..drawing.symbols import STATES
from ..drawing.text import brief

_MOST_PERIODS = 200
_DASHES = ("-", (0, (3, 1.5)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)))
_MARKERS = "os^D"
# The other panels give the colours to agents.
_SPELL_GREYS = {"struck": INK, "closed": MUTED, "slowed": GREY}


def plot_interaction(
    path: SamplePath, ax: Axes | None = None, *, periods: tuple[int, int] | None = None
) -> Axes:
    """Draw the world's panels of a sample path, for the agents that were hit worst.

    The panels divide the place of `ax` among them, and `ax` holds the title. A figure that has
    nothing else on it grows to fit them.

    Parameters
    ----------
    path
        What `sample_path` gave.
    ax
        The axes to draw on. By default, those of a new pyplot figure.
    periods
        The first and the last period to show. By default it shows up to 200, from shortly
        before the first closure until nothing changes any more.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    recording = Recording.of(path)
    shown, panels = _shown_periods(recording, periods), recording.panels
    size = interaction_size(path)
    if ax and isinstance(figure := ax.figure, Figure) and figure.axes == [ax]:
        figure.set(
            size_inches=np.maximum(figure.get_size_inches(), size), layout_engine="constrained"
        )
    with drawing(ax, size) as ax:
        ax.set_axis_off()
        columns = 2 if len(panels) > 3 else 1
        rows = math.ceil(len(panels) / columns) or 1
        grid = _divided(ax, rows, columns)
        for at, (panel, agents) in enumerate(panels):
            part = ax.figure.add_subplot(grid[1 + at % rows, at // rows])
            draw = _draw_spells if panel.style == "spells" else _draw_lines
            draw(part, recording, panel, agents, shown)
            numbered(part.xaxis, path.scenario.period_name, whole=True)
            part.set_xlim(shown[0] - 0.5, shown[-1] + 0.5)
        title = brief(path.scenario.title or path.scenario.label, 60)
        span = f", {path.scenario.period_name}s {shown[0]:,} to {shown[-1]:,} of {path.periods:,}"
        about = f"One sample path: seed {path.seed}{span * (len(shown) < path.periods)}"
        ax.set_title(f"{title}\n{about}", fontsize=11, linespacing=1.4)
    return ax


def interaction_size(path: SamplePath) -> Size:
    """The size of figure that suits a path's panels."""
    count = len(Recording.of(path).panels)
    return (11, 0.6 + 2.3 * math.ceil(count / 2)) if count > 3 else (8, 0.6 + 2.3 * max(count, 1))


def _divided(ax: Axes, rows: int, columns: int) -> GridSpecFromSubplotSpec:
    """A grid in the place of some axes, which shrink to a sliver along its top."""
    left, bottom, right, top = ax.get_position().extents
    place = (
        ax.get_subplotspec()
        or ax.figure.add_gridspec(left=left, bottom=bottom, right=right, top=top)[0]
    )
    gaps = (0.08, 0.06) if ax.figure.get_layout_engine() else (0.9, 0.3)
    grid = place.subgridspec(
        rows + 1, columns, height_ratios=[1e-3] + [1] * rows, hspace=gaps[0], wspace=gaps[1]
    )
    ax.set_subplotspec(grid[0, :])
    return grid


def _shown_periods(recording: Recording, periods: tuple[int, int] | None) -> np.ndarray:
    last = recording.path.periods
    if periods is None:
        first = max(1, min(recording.first_trouble() - 20, last - _MOST_PERIODS + 1))
        periods = (
            first,
            min(max(recording.last_change() + 3, first + 11), first + _MOST_PERIODS - 1, last),
        )
    if not 1 <= periods[0] <= periods[1] <= last:
        raise InputError.at("periods", f"is {periods}. Give a first and a last from 1 to {last}.")
    return np.arange(periods[0], periods[1] + 1)


def _draw_spells(
    ax: Axes, recording: Recording, panel: Panel, agents: list[int], shown: np.ndarray
) -> None:
    flags = {name: recording.flagged(name)[:, shown - 1] for name in panel.variables}
    drawn = agents[:MOST_SPELLS]
    keys: dict[str, Artist] = {}
    for name, flagged in flags.items():
        look = STATES.get(name) or recording.path.scenario.quantity(name)
        label, colour = look.label, _SPELL_GREYS.get(name, FAINT)
        for row, agent in enumerate(drawn):
            edges = np.flatnonzero(np.diff(flagged[agent], prepend=False, append=False))
            spells = [(shown[0] + on - 0.5, off - on) for on, off in edges.reshape(-1, 2)]
            if spells:
                ax.broken_barh(spells, (row - 0.3, 0.6), color=colour, linewidth=0)
                keys[label] = Patch(color=colour)
    ax.set_yticks(range(len(drawn)), [brief(recording.agents[at], 20) for at in drawn])
    ax.set_ylim(len(drawn) - 0.4, -0.6)
    heading(ax, _title(panel, drawn, agents) + ("" if keys else ": none"), keys)


def _draw_lines(
    ax: Axes, recording: Recording, panel: Panel, agents: list[int], shown: np.ndarray
) -> None:
    scenario, drawn = recording.path.scenario, agents[:MOST_LINES]
    labels = [scenario.quantity(name).label for name in panel.variables]
    by_variable = len(drawn) == 1 and len(labels) > 1
    colours, keys = recording.colours, {}
    for (rank, agent), (kind, name) in product(enumerate(drawn), enumerate(panel.variables)):
        values = recording.values[name][agent, shown - 1]
        if np.isnan(values).all():
            continue
        colour = COLOURS[kind % len(COLOURS)] if by_variable else colours[agent]
        # Later lines are thinner, so that those that coincide all stay visible.
        thinning = 1 - 0.2 * (kind if by_variable else rank) / max(1, len(labels) / 4)
        line = _line(ax, shown, values, panel.style, rank, thinning)
        line.set_color(colour)
        if panel.style == "steps" and not by_variable:
            line.set_linestyle(_DASHES[kind % len(_DASHES)])
        keys.setdefault(labels[kind] if by_variable else _called(recording.agents[agent]), line)
    if len(labels) > 1 and not by_variable:
        for label, dashes in zip(labels, _DASHES, strict=False):
            keys[label] = Line2D([], [], color=MUTED, linestyle=dashes, linewidth=1.2)
    quantity = scenario.quantity(panel.variables[0])
    share = quantity.share
    whole = all((np.nan_to_num(line.get_ydata()) % 1 == 0).all() for line in ax.lines)
    numbered(ax.yaxis, panel.axis or quantity.tabled.label, share=share, whole=whole and not share)
    _from_zero(ax)
    title = _title(panel, drawn, agents)
    if by_variable and recording.agents[drawn[0]] != SYSTEM:
        title += f": {brief(recording.agents[drawn[0]])}"
    heading(ax, title, keys)


def _line(
    ax: Axes, shown: np.ndarray, values: np.ndarray, style: str, rank: int, thinning: float
) -> Line2D:
    values = np.where(np.isfinite(values), values, np.nan)
    if style == "points":
        marker = _MARKERS[rank % len(_MARKERS)]
        return ax.plot(shown, values, linestyle="", marker=marker, markersize=6.5 * thinning)[0]
    width = (2.4 if len(shown) < 150 else 1.5) * thinning
    line = ax.plot(shown, values, drawstyle="steps-mid", linewidth=width, solid_capstyle="butt")[0]
    # A step needs two periods, so a value between two gaps gets a dot.
    gaps = np.pad(np.isnan(values), 1, constant_values=True)
    if (alone := ~gaps[1:-1] & gaps[:-2] & gaps[2:]).any():
        line.set(marker="o", markersize=1.5 * width, markevery=alone)
    return line


def _from_zero(ax: Axes) -> None:
    low, high = ax.dataLim.intervaly if np.isfinite(ax.dataLim.intervaly).all() else (0, 0)
    low, high = min(low, 0), max(high, 0) if low or high else 1
    ax.set_ylim(low - 0.05 * (high - low), high + 0.06 * (high - low))


def _called(agent: str) -> str:
    return "all agents" if agent == SYSTEM else brief(agent, 26)


def _title(panel: Panel, drawn: list[int], agents: list[int]) -> str:
    some = f" (worst-hit {len(drawn)} of {len(agents):,})" if len(drawn) < len(agents) else ""
    return capitalized(panel.title) + some
