"""The figures of a run: what they draw, and that they leave names and matplotlib alone."""

import io

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from pictures import AWKWARD, assert_legible, awkward_market, words
from supplyshock.runs import replicate, run, sample_path
from supplyshock.viz import plot_bands, plot_distribution, plot_graph, plot_interaction
from supplyshock.viz.drawing import text as lettering
from supplyshock.viz.drawing.rows import name_rows
from supplyshock.viz.drawing.style import blank, drawing, heading, numbered
from supplyshock.viz.page.contents import ReportFigure
from supplyshock.viz.plots.graph import graph_size
from supplyshock.viz.plots.interaction import interaction_size
from supplyshock.worlds import InputError, load


@pytest.fixture(scope="module")
def japan():
    scenario = load("japan-2011")
    return run(scenario, replicate(scenario, 200))


def panel(figure, title):
    return next(ax for ax in figure.axes if ax.get_title("left").startswith(title))


def test_the_interaction_shows_each_agents_recorded_values(japan):
    path, ax = japan.path, Figure().add_subplot()
    assert plot_interaction(path, ax, periods=(1, path.periods)) is ax
    for title, table, variable in [
        ("Suppliers' belief", path.suppliers, "theta"),
        ("Plans", path.suppliers, "planned_move"),
        ("Purchases", path.firms, "purchases"),
        ("Demand satisfied", path.firms, "demand_satisfied"),
        ("Market share", path.firms, "market_share"),
    ]:
        part = panel(ax.figure, title)
        wide = table.pivot(index="period", columns="agent", values=variable).replace(np.inf, np.nan)
        drawn = zip(part.get_legend().get_texts(), part.lines, strict=True)
        lines = {text.get_text(): line.get_ydata() for text, line in drawn}
        np.testing.assert_equal(lines, {name: wide[name].to_numpy() for name in wide})
    bars = [bar for each in panel(ax.figure, "Closures").collections for bar in each.get_paths()]
    down = path.suppliers[["closed", "moved"]].to_numpy().sum()
    assert sum(bar.get_extents().width for bar in bars) == down
    assert_legible(ax.figure)


def test_the_figures_of_all_four_kinds_of_agent_are_legible():
    path = sample_path(load("contested-chain"), periods=60)
    assert_legible(plot_interaction(path, blank(interaction_size(path))).figure)
    graph = plot_graph(path, blank(graph_size(path.scenario)))
    assert_legible(graph.figure)
    assert len({dots.get_paths()[0].vertices.tobytes() for dots in graph.collections[:4]}) == 4


@pytest.mark.parametrize("fonts", ["installed", "none"])
def test_awkward_names_break_no_figure(fonts, monkeypatch):
    if fonts == "none":
        monkeypatch.setattr(lettering, "_FALLBACKS", lettering._FALLBACKS[-1:])
    figure = Figure((9, 4))
    plot_graph(awkward_market(), figure.add_subplot())
    for kind in ("png", "svg", "pdf"):
        figure.savefig(io.BytesIO(), format=kind)
    assert set(AWKWARD) <= set(words(figure))


def test_awkward_names_reach_legends_and_ticks_as_typed():
    path = sample_path(awkward_market())
    assert set(AWKWARD) <= set(words(plot_interaction(path, blank((11, 9))).figure))


def test_a_plot_makes_its_own_axes_and_changes_no_setting(japan):
    pyplot.switch_backend("agg")
    before = dict(mpl.rcParams)
    ax = plot_bands(japan, "Nissan", "market_share")
    assert ax.figure is pyplot.gcf()
    pyplot.close(ax.figure)
    assert dict(mpl.rcParams) == before
    own = japan.path.firms.query("agent == 'Nissan'")["market_share"]
    np.testing.assert_array_equal(ax.lines[1].get_ydata(), own)


def test_a_distribution_marks_its_worst_twentieth(japan, ax):
    plot_distribution(japan, "Detroit", "profit", ax)
    everything, worst = ([bar.get_height() for bar in bars] for bars in ax.containers)
    profit = japan.result.replications.query("agent == 'Detroit'")["profit"]
    assert sum(everything) == pytest.approx(1)
    assert sum(worst) == pytest.approx((profit <= profit.nsmallest(10).max()).mean())
    assert worst[0] > 0 == worst[-1]


@pytest.mark.parametrize(
    ("plot", "mend"),
    [
        (lambda run, ax: plot_bands(run, "Nisan", ax=ax), 'Did you mean "Nissan"'),
        (lambda run, ax: plot_distribution(run, metric="proft", ax=ax), 'Did you mean "profit"'),
        (lambda run, ax: plot_graph(run.path, ax, period=0), "from 1 to"),
        (lambda run, ax: plot_interaction(run.path, ax, periods=(5, 2)), "a first and a last"),
    ],
)
def test_asking_for_what_is_not_there_says_what_is(japan, ax, plot, mend):
    with pytest.raises(InputError, match=mend):
        plot(japan, ax)


@pytest.mark.parametrize(
    "name", ["Northern Precision Castings and Forgings Holdings plc", "W" * 48]
)
def test_long_names_of_rows_leave_room_for_the_whole_title(name):
    title = "Loss from a closure of 5 periods (worst 15 of 18)"

    def draw(ax):
        with drawing(ax):
            ax.barh(name_rows(ax, [name, "b"]), [2, 1])
            numbered(ax.xaxis, "extra cost")
            heading(ax, title)

    figure = ReportFigure("loss", draw).figure
    assert_legible(figure)
    assert title in [" ".join(text.split()) for text in words(figure)]
