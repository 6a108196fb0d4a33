"""The one look of every figure. It never changes matplotlib's global settings."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

from .text import breadth, brief, keep_literal

Size = tuple[float, float]  # in inches
Keys = Mapping[str, Any]  # what a legend shows beside each of its labels

SIZE: Size = (5.1, 3.4)
INK, MUTED, GREY, FAINT = "#1c2430", "#566170", "#98a1ad", "#c5cbd3"
MOST_MARKERS = 25  # points on a line

_MARGINS = 0.2  # what new axes leave free to their sides, as a share of their width


@cache
def _settings() -> Any:
    file = Path(__file__).with_name("supplyshock.mplstyle")
    return mpl.rc_params_from_file(file, use_default_template=False)


COLOURS: list[str] = _settings()["axes.prop_cycle"].by_key()["color"]
BLUE, RED, GREEN, PURPLE, ORANGE, SKY = COLOURS[:6]


def shades(count: int) -> list[str]:
    """A colour for each of some series: distinct for a few, and graded in order for many."""
    if count <= len(COLOURS):
        return COLOURS[:count]
    return [to_hex(mpl.colormaps["viridis"](0.9 * at / (count - 1))) for at in range(count)]


def styled() -> AbstractContextManager[None]:
    """Our settings, for as long as the context lasts."""
    return mpl.rc_context(_settings())


def blank(size: Size = SIZE) -> Axes:
    """Axes on a figure that pyplot does not know of, for a file or a page."""
    with styled():
        return Figure(size, layout="constrained").add_subplot()


@contextmanager
def drawing(ax: Axes | None, size: Size = SIZE) -> Iterator[Axes]:
    """Around a plot function's body: gives the axes, or new ones, and applies the style."""
    if ax is None:
        from matplotlib import pyplot

        # Outside the style: a notebook changes settings on its first figure, and must keep them.
        figure = pyplot.figure(figsize=size, layout="constrained")
        with styled():
            ax = figure.add_subplot()
    before = set(ax.figure.axes) - {ax}
    with styled():
        yield ax
        for drawn in set(ax.figure.axes) - before:
            for text in drawn.findobj(Text):
                keep_literal(text)


def width_of(ax: Axes) -> float:
    """About how wide the axes are, in points."""
    return ax.bbox.width * 72 / ax.figure.dpi


def heading(ax: Axes, title: str, keys: Keys | None = None) -> None:
    """Put a title above the axes, and under it a legend of as many rows as it needs."""
    rows, room = 0, _room_above(ax)
    if keys:
        labels = [brief(label, 44) for label in keys]
        columns = _columns([4.7 * breadth(label) + 25 for label in labels], room)
        rows = math.ceil(len(labels) / columns)
        # Labels come afterwards, since a legend drops those that start with an underscore.
        legend = ax.legend(
            list(keys.values()),
            [" "] * len(labels),
            loc="lower left",
            bbox_to_anchor=(0, 1.02),
            borderaxespad=0,
            ncols=columns,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)
    title = brief(title, 200)
    lines = textwrap.fill(title, max(12, int(room / 6.2 * len(title) / breadth(title or " "))))
    ax.set_title(lines, pad=8 + 13.5 * rows + 2 * bool(rows))


def _room_above(ax: Axes) -> float:
    """About how wide the axes will be, once long names along the y axis have been given room."""
    if not isinstance(ax.yaxis.get_major_locator(), FixedLocator):
        return width_of(ax)
    names = ax.get_yticklabels()
    for name in names:
        keep_literal(name)
    widest = max((name.get_window_extent().width for name in names), default=0) * 72 / ax.figure.dpi
    return min(width_of(ax), (1 + _MARGINS) * width_of(ax) - widest)


def _columns(widths: list[float], room: float) -> int:
    """The most columns in which a legend's entries fit."""
    for count in range(len(widths), 1, -1):
        if sum(column.max() for column in np.array_split(widths, count)) <= room:
            return count
    return 1


class _Spaced(MaxNLocator):
    """As many ticks along an x axis as leave room between their labels."""

    def __call__(self) -> Sequence[float]:
        ticks: Sequence[float] = []
        if isinstance(axis := self.axis, Axis):
            for bins in (7, 5, 4, 3, 2):
                self.set_params(nbins=bins)
                ticks = super().__call__()
                widest = max(map(len, axis.get_major_formatter().format_ticks(list(ticks))))
                if bins * (5.7 * widest + 12) <= width_of(axis.axes):
                    break
        return ticks


def numbered(axis: Axis, label: str, *, share: bool = False, whole: bool = False) -> None:
    """Label an axis of numbers. A share is shown as a percentage."""
    axis.set_label_text(brief(label, 60 if isinstance(axis, XAxis) else 36))
    locator = _Spaced if isinstance(axis, XAxis) else MaxNLocator
    axis.set_major_locator(locator("auto", steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))
    axis.set_major_formatter(FuncFormatter(lambda value, _: tick_text(value, share)))


def tick_text(value: float, share: bool = False) -> str:
    """A round number, briefly."""
    if share:
        return f"{round(100 * value, 8):zg}%"
    for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M")):
        if abs(value) >= size:
            return f"{value / size:,.6g}{suffix}"
    return f"{round(value, 12):z,.7g}"
