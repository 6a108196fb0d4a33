"""What a kind of result adds to its page, beyond its findings and tables."""

import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, cast

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ..drawing.style import SIZE, Size, blank, styled
from .cards import Card


@dataclass(frozen=True)
class ReportFigure:
    """One figure of a result. It is drawn when it is first needed."""

    name: str  # of its file, without the suffix
    draw: Callable[[Axes], object]
    caption: str = ""  # how to read it
    size: Size = SIZE
    # Figures with the same section share a heading in the report. `None` keeps one out of it.
    section: str | None = "Charts"

    @cached_property
    def figure(self) -> Figure:
        ax = blank(self.size)
        self.draw(ax)
        figure = cast(Figure, ax.figure)
        # Laid out once, and not again with a trial drawing for each file.
        with styled():
            ConstrainedLayoutEngine().execute(figure)
            figure.set_layout_engine(None)
        return figure

    def save(self, file: Path) -> None:
        """Write it as a PNG."""
        self.figure.savefig(file, format="png", dpi=150, pil_kwargs={"compress_level": 3})

    def svg(self) -> str:
        """It as an element of a page, whose text stays text."""
        out = io.StringIO()
        with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "supplyshock"}):
            self.figure.savefig(out, format="svg")
        element = out.getvalue()[out.getvalue().index("<svg") :]
        # Its style sheet would apply to the whole page, and its metadata holds the date.
        return re.sub(r"<(metadata|style)\b.*?</\1>", "", element, flags=re.DOTALL)


def glossed(words: Iterable[object], glossary: Mapping[str, str]) -> str:
    """A caption that spells out the abbreviations among some words."""
    used = set(words)
    return " ".join(f"{word}: {meaning}." for word, meaning in glossary.items() if word in used)


class Page(NamedTuple):
    """What `page(result)` gives, in the module of `plots` that is named after its command."""

    figures: Sequence[ReportFigure] = ()
    cards: Sequence[Card] = ()
    averaged: str = "over all replications"  # what the means on the cards are taken over
    replay: Mapping[str, Any] | None = None  # see `replay_data`
    spread: Mapping[str, Any] | None = None  # see `spread_data`; it needs a replay
    # A kind with a layout of its own extends `report.html`, and names what that template calls.
    template: str = "report.html"
    helpers: Mapping[str, Any] = {}
    headlines: Sequence[str] = ()  # in place of all the findings, if that layout shows the others
