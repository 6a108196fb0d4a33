"""The figures of `sweep`."""

from collections.abc import Callable
from functools import partial

import pandas as pd
from matplotlib.axes import Axes

from ...core.errors import checked_choice
from ...core.formatting import Quantity, capitalized
from ...runs import SolvedSweep, Sweep
from ...runs.metrics import columns_named, described
from ...worlds.base.interface import Column
from ..drawing.rows import rows_size
from ..drawing.style import SIZE, Size, drawing
from ..drawing.surfaces import Surface, draw_heat_map, draw_lines, draw_rows, draw_word_map
from ..page.contents import Page, ReportFigure, glossed

Drawer = Callable[[Axes, Surface], None]

_CAPTIONS: dict[Drawer, str] = {
    draw_lines: "Shading is the 95% interval of each mean.",
    draw_rows: "A line is the 95% interval of its mean.",
}


def plot_sweep(
    sweep: Sweep | SolvedSweep, metric: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw one metric over a sweep, as lines with intervals or in a form that suits it better.

    Parameters
    ----------
    sweep
        What `sweep` or `sweep_solutions` gave.
    metric
        `AGENT.METRIC` or, for solutions, a column of the summary. By default, the main one.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    surface = _surface(sweep, metric)
    return _plot(_drawer(surface), surface, ax)


def plot_heat_map(
    sweep: Sweep | SolvedSweep, metric: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw one metric as a colour, over a grid of two paths.

    Parameters
    ----------
    sweep, metric
        As in `plot_sweep`.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    surface = _surface(sweep, metric)
    return _plot(draw_word_map if _is_words(surface.means) else draw_heat_map, surface, ax)


def plot_strategy_map(sweep: SolvedSweep, key: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw which choice is best at each point of a grid of solutions.

    Parameters
    ----------
    sweep
        What `sweep_solutions` gave.
    key
        A column of its summary. By default, the first main one that holds words.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    words = (key for key in sweep.leading if _is_words(sweep.summary.loc[:, key]))
    return _plot(draw_word_map, _surface(sweep, key or next(words, None)), ax)


def _plot(draw: Drawer, surface: Surface, ax: Axes | None) -> Axes:
    with drawing(ax, _size(draw, surface)) as ax:
        draw(ax, surface)
    return ax


def _size(draw: Drawer, surface: Surface) -> Size:
    if draw is draw_word_map and len(surface.axes()) == 1:
        return SIZE[0], 1.8
    return rows_size(len(surface.names)) if draw is draw_rows else SIZE


def _drawer(surface: Surface) -> Drawer:
    if _is_words(surface.means):
        return draw_word_map
    if surface.has_lines():
        return draw_lines
    return draw_heat_map if len(surface.axes()) > 1 else draw_rows


def _is_words(values: pd.Series) -> bool:
    return values.dtype.kind not in "iuf"


def _surface(sweep: Sweep | SolvedSweep, metric: str | None) -> Surface:
    if isinstance(sweep, SolvedSweep):
        keys = [str(key) for key in sweep.summary if key not in sweep.paths]
        if metric is not None:
            checked_choice("metric", metric, keys)
        return _solved_surface(sweep, metric or sweep.leading[0], [metric or sweep.leading[0]])
    if metric is None:
        return _simulated_surface(sweep, sweep.leading[0])
    columns = [
        Column(*pair) for pair in sweep.summary[["agent", "metric"]].drop_duplicates().values
    ]
    return _simulated_surface(sweep, columns_named([metric], columns, "metric")[0])


def _simulated_surface(sweep: Sweep, column: Column) -> Surface:
    title = capitalized(described(column, sweep.scenario))
    table = sweep.of(column).loc[:, ["mean", "low", "high"]].reindex(sweep.points.index)
    quantity = sweep.scenario.quantity(column.metric)
    return Surface(
        title, quantity.tabled, sweep.headed_points, sweep.design.names(), {title: table}
    )


def _solved_surface(sweep: SolvedSweep, name: str, keys: list[str]) -> Surface:
    is_known = name in sweep.scenario.rules.quantities
    quantity = sweep.scenario.quantity(name) if is_known else Quantity(_in_words(name))
    shared = set.intersection(*(set(key.split(".")) for key in keys)) - {name}
    series = {_series_name(key, shared): sweep.summary[key].to_frame("mean") for key in keys}
    return Surface(
        capitalized(quantity.label),
        quantity.tabled,
        sweep.headed_points,
        sweep.design.names(),
        series,
    )


def _series_name(key: str, shared: set[str]) -> str:
    """What tells a key from the others of its family: "backup", or "coverage 2"."""
    parts = [part for part in key.split(".") if part not in shared]
    return _in_words(" ".join(parts if key[-1].isdigit() else parts[:-1] or parts))


def _in_words(key: str) -> str:
    return key.replace("_", " ").replace(".", " · ")


def _surfaces(sweep: Sweep | SolvedSweep) -> list[Surface]:
    if isinstance(sweep, Sweep):
        return [_simulated_surface(sweep, column) for column in sweep.leading]
    # Along one path, keys such as `plans.backup.effort` and `plans.none.effort` share a chart.
    families: dict[str, list[str]] = {}
    for key in sweep.leading:
        alone = _solved_surface(sweep, key, [key])
        shares = _drawer(alone) is draw_lines and len(alone.axes()) == 1
        name = next(part for part in reversed(key.split(".")) if not part.isdigit())
        families.setdefault(name if shares else key, []).append(key)
    return [_solved_surface(sweep, name, keys) for name, keys in families.items()]


def page(sweep: Sweep | SolvedSweep) -> Page:
    """What its report shows."""
    surfaces = [surface for surface in _surfaces(sweep) if surface.means.count()]
    drawn = [(_drawer(surface), surface) for surface in surfaces]
    if drawn and drawn[0][0] is draw_lines and len(surfaces[0].axes()) == 2:
        drawn.insert(1, (draw_heat_map, surfaces[0]))
    glossary = sweep.scenario.rules.glossary
    drawn.sort(key=lambda pair: pair[0] is not draw_word_map)
    return Page(
        [
            ReportFigure(
                f"sweep-{number}",
                partial(_plot, draw, surface),
                _CAPTIONS.get(draw, "")
                if "low" in surface.main
                else glossed(surface.means, glossary),
                _size(draw, surface),
            )
            for number, (draw, surface) in enumerate(drawn, 1)
            if draw is not draw_word_map or surface.axes()
        ]
    )
