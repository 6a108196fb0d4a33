"""What a notebook shows of a scenario."""

from base64 import b64encode
from io import BytesIO
from typing import Any

from matplotlib.figure import Figure

from ..worlds import Scenario
from .plots.graph import graph_size, plot_graph

# A larger graph takes too long to draw unasked.
_MOST_AGENTS = 500


def graph_html(scenario: Scenario) -> str:
    """A scenario's graph as a picture, which leaves no figure open."""
    if len(scenario.agents()) > _MOST_AGENTS:
        return "<p>Its graph is large. <code>plot_graph(scenario)</code> draws it.</p>"
    figure: Any = Figure(graph_size(scenario), layout="constrained")
    plot_graph(scenario, figure.subplots())
    figure.savefig(picture := BytesIO(), format="png", dpi=90)
    data = b64encode(picture.getvalue()).decode()
    return f'<img alt="The supply graph" src="data:image/png;base64,{data}">'
