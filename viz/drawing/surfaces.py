"""Draws a value over the points of a sweep: as lines, a heat map, a map of words, or rows."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import Colormap, ListedColormap
from matplotlib.patches import Patch

from ...core.formatting import Quantity, amount, cell, listed
from ...worlds import InputError
from .charts import categories, few
from .rows import MOST_ROWS, name_rows, some_of
from .style import BLUE, COLOURS, INK, MOST_MARKERS, heading, numbered, shades, tick_text
from .text import brief

_MOST_WRITTEN = (7, 10)  # columns and rows


class Surface(NamedTuple):
    """Values at the points of a sweep."""

    title: str
    quantity: Quantity
    points: pd.DataFrame  # a column for each path
    names: list[str]  # of the points
    # Each table has the index of `points`, a `mean`, and perhaps its interval `low` to `high`.
    series: Mapping[str, pd.DataFrame]

    @property
    def main(self) -> pd.DataFrame:
        """The first series."""
        return next(iter(self.series.values()))

    @property
    def means(self) -> pd.Series:
        """The values of the first series."""
        return self.main.loc[:, "mean"]

    def axes(self) -> list[str]:
        """The paths that span a grid, numeric and finely divided ones first. None, for cases."""
        counts = {str(path): len(set(values)) for path, values in self.points.items()}
        paths = [path for path, count in counts.items() if count > 1]
        if math.prod(counts.values()) != len(self.points) or self.points.isna().any(axis=None):
            return []
        return sorted(paths, key=lambda path: (not _is_numeric(self.points, path), -counts[path]))

    def has_lines(self) -> bool:
        """Whether it makes few enough lines, along a numeric path."""
        axes = self.axes()
        lines = math.prod(len(set(self.points[path])) for path in axes[1:])
        return bool(axes) and _is_numeric(self.points, axes[0]) and lines <= len(COLOURS)


def draw_lines(ax: Axes, surface: Surface) -> None:
    """A line along the first path, for each series and each combination of the other paths."""
    along, *others = surface.axes()
    points = surface.points.sort_values(along, kind="stable")
    groups = list(points.groupby(others, sort=False)) if others else [((), points)]
    lines = {
        ", ".join([*[name] * (len(surface.series) > 1), *_settings(others, at)]): (table, group)
        for name, table in surface.series.items()
        for at, group in groups
    }
    keys: dict[str, Artist] = {}
    for (label, (table, group)), colour in zip(lines.items(), shades(len(lines)), strict=True):
        x, rows = group[along].to_numpy(float), table.loc[group.index].astype(float)
        marker = "o" if len(x) <= MOST_MARKERS else ""
        keys[label] = ax.plot(x, rows["mean"], color=colour, marker=marker)[0]
        if "low" in rows:
            ax.fill_between(x, rows["low"], rows["high"], color=colour, alpha=0.18, linewidth=0)
    numbered(ax.xaxis, along, whole=bool((points[along] % 1 == 0).all()))
    numbered(ax.yaxis, surface.quantity.tabled.label, share=surface.quantity.share)
    heading(ax, surface.title, few(keys) if len(keys) > 1 else None)


def draw_rows(ax: Axes, surface: Surface) -> None:
    """A row for each point, with its interval."""
    shown = surface.main.head(MOST_ROWS).astype(float)
    names = surface.names[:MOST_ROWS]
    places = name_rows(ax, [tuple(n.split(", ", 1)) if ", " in n else n for n in names])
    if "low" in shown:
        ax.hlines(places, shown["low"], shown["high"], color=BLUE)
    ax.plot(shown["mean"], places, "o", color=BLUE, markersize=6)
    numbered(ax.xaxis, surface.quantity.tabled.label, share=surface.quantity.share)
    heading(ax, surface.title + some_of(len(surface.names)))


def draw_heat_map(ax: Axes, surface: Surface) -> None:
    """The value as a colour over the first two paths, averaged over any others."""
    axes, quantity = _map_axes(surface, least=2), surface.quantity
    cells = _cells(surface.means.astype(float), surface.points, axes[:2], "mean")
    mesh = _draw_cells(ax, cells, cells.to_numpy(float), "cividis")
    bar = ax.figure.colorbar(mesh, ax=ax, aspect=25, pad=0.03)
    numbered(bar.ax.yaxis, quantity.tabled.label, share=quantity.share)
    bar.ax.spines["outline"].set_visible(False)
    if cells.shape[1] <= _MOST_WRITTEN[0] and cells.shape[0] <= _MOST_WRITTEN[1]:
        for (row, column), value in np.ndenumerate(cells.to_numpy(float)):
            text = amount(value, quantity) if abs(value) < 1e5 else tick_text(float(f"{value:.3g}"))
            colour = "white" if np.less(mesh.norm(value), 0.55) else INK
            ax.text(column, row, text, ha="center", va="center", fontsize=7.5, color=colour)
    averaged = f", averaged over {listed(_ends(axes)[2:])}" if axes[2:] else ""
    heading(ax, surface.title + averaged)


def draw_word_map(ax: Axes, surface: Surface) -> None:
    """A word as a colour over the first path or two: the commonest one, over any others."""
    axes = _map_axes(surface, least=1)
    codes, words = pd.factorize(surface.means, sort=True)
    coded = pd.Series(codes, surface.points.index).where(codes >= 0)
    cells = _cells(coded, surface.points, axes[:2], lambda codes: codes.mode().min())
    colours = shades(len(words))
    mesh = _draw_cells(ax, cells, cells.to_numpy(float), ListedColormap(colours))
    mesh.set_clim(-0.5, len(words) - 0.5)
    for (row, column), code in np.ndenumerate(cells.to_numpy(float)):
        text = "" if np.isnan(code) else cell(words.tolist()[int(code)])
        if cells.shape[0] <= _MOST_WRITTEN[1] and (len(text) + 1) * cells.shape[1] <= 55:
            ax.text(column, row, text, ha="center", va="center", fontsize=8, color="white")
    keys = {cell(word): Patch(color=c) for word, c in zip(words.tolist(), colours, strict=True)}
    commonest = f", commonest over {listed(_ends(axes)[2:])}" if axes[2:] else ""
    heading(ax, surface.title + commonest, few(dict(keys)))


def _map_axes(surface: Surface, least: int) -> list[str]:
    if len(axes := surface.axes()) < least:
        needed = "two paths" if least > 1 else "one path"
        raise InputError.at("sweep", f"is not a grid over at least {needed}. Use plot_sweep.")
    return axes


def _cells(values: pd.Series, points: pd.DataFrame, axes: list[str], how: Any) -> pd.DataFrame:
    """Values with the first axis as columns, and the second, if there is one, as rows."""
    numeric = all(_is_numeric(points, path) for path in axes)
    cells: Any = values.groupby([points[path] for path in axes[::-1]], sort=numeric).agg(how)
    return cells.unstack(sort=numeric) if len(axes) > 1 else cells.to_frame("").T


def _draw_cells(
    ax: Axes, cells: pd.DataFrame, values: np.ndarray, colours: Colormap | str
) -> QuadMesh:
    rows, columns = cells.shape
    mesh = ax.pcolormesh(
        np.arange(columns + 1) - 0.5,
        np.arange(rows + 1) - 0.5,
        np.ma.masked_invalid(values),
        cmap=colours,
        edgecolors="white" if max(rows, columns) <= 25 else "face",
        linewidth=0.5,
        rasterized=values.size > 2_500,
    )
    categories(ax.xaxis, list(cells.columns), str(cells.columns.name))
    categories(ax.yaxis, list(cells.index), str(cells.index.name or ""))
    ax.grid(visible=False)
    ax.spines[:].set_visible(False)
    return mesh


def _settings(paths: list[str], values: Any) -> list[str]:
    texts = (tick_text(v) if isinstance(v, float) else brief(v, 20) for v in values)
    return [f"{path} = {text}" for path, text in zip(_ends(paths), texts, strict=True)]


def _ends(paths: list[str]) -> list[str]:
    """The last key of each path, unless those would not tell the paths apart."""
    ends = [path.rpartition(".")[2] for path in paths]
    return ends if len(set(ends)) == len(ends) and not any(map(str.isdigit, ends)) else paths


def _is_numeric(points: pd.DataFrame, path: str) -> bool:
    return points[path].dtype.kind in "iuf"
