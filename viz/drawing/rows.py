"""Charts with a named row for each of some things, from the top down."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes

from .style import SIZE, Size
from .text import breadth, brief, middle_break

MOST_ROWS = 15

_LINE = 24  # characters


def rows_size(count: int) -> Size:
    """The size of figure that suits some rows."""
    return SIZE[0], max(2.4, 1.3 + 0.33 * min(count, MOST_ROWS))


def name_rows(ax: Axes, names: Iterable[object]) -> np.ndarray:
    """Name the rows, and give their places on the y axis. A pair of names takes two lines."""
    labels = [
        "\n".join(brief(part, _LINE + 6) for part in name)
        if isinstance(name, tuple)
        else _wrapped(brief(name, 2 * _LINE + 4))
        for name in names
    ]
    ax.set_yticks(range(len(labels)), labels, linespacing=1, fontsize=8.5)
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.grid(visible=False, axis="y")
    ax.grid(visible=True, axis="x")
    ax.spines["left"].set_visible(False)
    return np.arange(len(labels))


def some_of(count: int, which: str = "first") -> str:
    """What a title adds when there are more things than rows."""
    return f" ({which} {MOST_ROWS} of {count:,})" if count > MOST_ROWS else ""


def _wrapped(label: str) -> str:
    """On two lines if it is long, broken within a word if that is the only way to fit."""
    if breadth(label) <= _LINE:
        return label
    middle = len(label) // 2
    at = middle_break(label) or middle
    at = at if max(at, len(label) - at) <= _LINE + 8 else middle
    return f"{label[:at].rstrip()}\n{label[at:]}"
