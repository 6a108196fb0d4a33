"""The figures and pages of every command but `run`."""

import shlex
from functools import cache
from html import unescape

import numpy as np
import pytest

from pictures import assert_legible, awkward_market
from supplyshock import runs, viz
from supplyshock.viz.report.writer import page_of
from supplyshock.worlds import InputError, load
from support import command

STOCK, SWITCH = "firms.Nissan.raw_stock", "firms.Nissan.switch_prob"
RANGES = {STOCK: (0, 96), "suppliers.Renesas.disruption.reopen_prob": (0.04, 0.2)}
SERVED = "Nissan.demand_satisfied"
PRICES = {"suppliers.nearby.price": [1.001, 1.1], "firms.buyer.holding_cost": [0.0005, 0.02]}
LINE = {
    "world": "network",
    "periods": 12,
    "suppliers": {"fab": {"holding_cost": 1}},
    "firms": {"shop": {"suppliers": ["fab"], "demand": 2, "holding_cost": 1, "stockout_cost": 9}},
}


def japan():
    return load("japan-2011", {"replications": 30})


def chain():
    return load("contested-chain", {"periods": 40, "replications": 4})


STUDIES = {
    "grid": lambda: runs.sweep(japan(), {STOCK: [0, 24, 96], SWITCH: [0.1, 0.9]}, metrics=[SERVED]),
    "words": lambda: runs.sweep(japan(), {"theta_basis": ["demand", "baseline"]}, metrics=[SERVED]),
    "strategies": lambda: runs.sweep_solutions(load("advisory-two-suppliers"), PRICES),
    "compare": lambda: runs.compare(japan(), vary={STOCK: [0, 96]}),
    "awkward": lambda: runs.compare(awkward_market(), vary={"firms.*.raw_stock": [20]}),
    "tornado": lambda: runs.sensitivity(japan(), RANGES, SERVED),
    "sobol": lambda: runs.sensitivity(japan(), RANGES, SERVED, method="sobol", samples=4),
    "optimize": lambda: runs.optimize(japan(), {STOCK: [0, 24, 48]}, maximize=SERVED),
    "solve": lambda: runs.solve(load("xu-2015")),
    "stress": lambda: runs.stress(chain(), 6),
    "harden": lambda: runs.harden(load(LINE), 3, 5),
}


@cache
def study(name):
    return STUDIES[name]()


@pytest.mark.parametrize("name", STUDIES)
def test_every_figure_is_legible(name):
    figures = page_of(study(name)).figures
    assert figures
    for figure in figures[:3]:
        assert_legible(figure.figure)


@pytest.mark.parametrize("name", ["grid", "awkward"])
def test_a_page_has_its_findings_and_figures_and_fits_a_phone(visit, tmp_path, name):
    result = study(name)
    page = visit(viz.write_report(result, tmp_path), width=360)
    assert page.locator(".findings li").all_text_contents() == result.findings()
    assert page.locator(".figure svg").count() == len(page_of(result).figures)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert name != "awkward" or "東京工場" in page.locator(".figure text").all_text_contents()


def test_the_command_on_a_page_repeats_its_numbers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command(
        "sweep",
        "japan-2011",
        "--vary",
        f"{STOCK}=0,24",
        "--metric",
        SERVED,
        "--seed",
        7,
        "--replications",
        20,
        "--out",
        "first",
    )
    page = (tmp_path / "first/report.html").read_text(encoding="utf-8")
    line, scenario = (
        unescape(page.split(tag)[1].split("</pre>")[0])
        for tag in ('<pre class="command">', "<pre>")
    )
    (tmp_path / "scenario.toml").write_text(scenario, encoding="utf-8")
    command(*shlex.split(line)[1:], "--out", "again")
    first, again = ((tmp_path / name / "summary.csv").read_bytes() for name in ("first", "again"))
    assert first == again
    assert (tmp_path / "first/sweep-1.png").read_bytes().startswith(b"\x89PNG")


def test_a_sweep_has_a_line_for_each_value_of_its_second_path(ax):
    means = study("grid").summary.pivot(index=SWITCH, columns=STOCK, values="mean")
    assert viz.plot_sweep(study("grid"), SERVED, ax) is ax
    np.testing.assert_array_equal([line.get_ydata() for line in ax.lines], means)


def test_a_heat_map_has_a_cell_for_each_point(ax):
    means = study("grid").summary.pivot(index=SWITCH, columns=STOCK, values="mean")
    viz.plot_heat_map(study("grid"), ax=ax)
    np.testing.assert_array_equal(ax.collections[0].get_array(), means)
    with pytest.raises(InputError, match="not a grid"):
        viz.plot_heat_map(study("words"), ax=ax)


def test_a_strategy_map_colours_each_cell_by_its_strategy(ax):
    viz.plot_strategy_map(study("strategies"), ax=ax)
    best = study("strategies").summary.pivot(
        index=ax.get_ylabel(), columns=ax.get_xlabel(), values="strategy"
    )
    legend = np.array([text.get_text() for text in ax.get_legend().get_texts()])
    assert len(legend) > 1
    np.testing.assert_array_equal(legend[ax.collections[0].get_array().astype(int)], best)


def test_a_comparison_of_shares_is_in_points(ax):
    viz.plot_comparison(study("compare"), SERVED, ax)
    rows = study("compare").differences.query("agent == 'Nissan' and metric == 'demand_satisfied'")
    drawn = [x for line in ax.lines[1:] for x in line.get_xdata()]
    assert sorted(drawn) == pytest.approx(sorted(100 * rows["mean"]))


def test_a_tornados_bars_end_at_the_means(ax):
    viz.plot_sensitivity(study("tornado"), ax)
    for bars, end in zip(ax.containers, ["at_low", "at_high"], strict=True):
        ends = [bar.get_x() + bar.get_width() for bar in bars]
        assert ends == pytest.approx(list(study("tornado").factors[end]))


def test_a_search_stars_the_chosen_point(ax):
    viz.plot_search(study("optimize"), STOCK, ax)
    assert list(ax.lines[-1].get_xdata()) == [study("optimize").best[STOCK]]


def test_a_stress_test_shows_the_worst_closure_on_top(ax):
    stages = study("stress").stages
    viz.plot_stress(study("stress"), ax)
    assert [bar.get_width() for bar in ax.containers[0]] == list(stages["loss"].clip(lower=0))
    assert ax.yaxis_inverted()
    assert ax.get_yticklabels()[0].get_text() == stages["agent"][0]
