"""The report of `run` in a real browser, against the tables that lie beside it."""

import json
import math
import os
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from pictures import AWKWARD, awkward_market, two_way_sites
from supplyshock.runs import replicate, run, sample_path, save
from supplyshock.viz import write_report
from supplyshock.viz.page import replay
from supplyshock.worlds import load
from support import command

EXAMPLES = ["japan-2011", "contested-chain", "advisory-two-suppliers", "jin-2010"]
STATES = ["closed", "moved", "slowed", "short", "struck"]


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    made = {example: tmp_path_factory.mktemp(example) for example in EXAMPLES}
    for example, folder in made.items():
        result = replicate(load(example), 30)
        save(run(result.scenario, result), folder, write_report)
    return made


def recorded(folder):
    files = (folder / f"{name}.csv" for name in ("suppliers", "firms", "defenders", "attackers"))
    return pd.concat(pd.read_csv(file) for file in files if file.exists())


def assert_shows(text, value):
    """A number on the page is the table's, to the last digit that it shows."""
    if text in ("–", "∞", "yes", "no"):
        assert {"–": pd.isna(value), "∞": value == math.inf, "yes": value, "no": not value}[text]
    elif text.endswith("%"):
        assert float(text[:-1]) == pytest.approx(100 * value, abs=0.0501)
    else:
        assert float(text.replace(",", "")) == pytest.approx(value, rel=5.01e-4, abs=1e-9)


def read(page, selector, *attributes):
    """The text of each matching element, followed by some of its data attributes."""
    script = "(all, names) => all.map(e => [e.textContent, ...names.map(n => e.dataset[n])])"
    return page.eval_on_selector_all(selector, script, list(attributes))


def find(page, name):
    page.fill("#search", name)
    page.press("#search", "Enter")


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_numbers_shown_are_those_of_the_tables(visit, folders, example):
    folder = folders[example]
    page, table = visit(folder / "report.html"), recorded(folder).set_index(["period", "agent"])
    events, flows = pd.read_csv(folder / "events.csv"), pd.read_parquet(folder / "flows.parquet")
    decided = events[events.iloc[:, 3:].notna().any(axis=1)]
    period, agent = decided[["period", "agent"]].iloc[len(decided) // 4]
    places = page.eval_on_selector_all(".node", "all => all.map(e => e.getAttribute('transform'))")

    page.fill("#slider", str(period))
    for _, name, states in read(page, ".node", "agent", "states"):
        row = table.loc[period, name]
        assert states.split() == [state for state in STATES if row.get(state) == 1]
    readouts = read(page, "#charts output:not([data-agent=system])", "agent", "variable")
    for text, name, variable in readouts:
        assert_shows(text, table.loc[(period, name), variable])
    bands = pd.read_csv(folder / "bands.csv").set_index(["period", "agent", "variable"])
    means = read(page, "[data-band]", "of", "band")
    for text, name, variable in means:
        assert_shows(text, bands.loc[(period, name, variable), "mean"])

    page.click(f'.node[data-agent="{agent}"] .symbol')
    numbers = read(page, "#dossier [data-variable]", "variable")
    for text, variable in numbers:
        assert_shows(text, table.loc[(period, agent), variable])
    logged = events[(events["period"] == period) & (events["agent"] == agent)].iloc[:, 3:]
    reasons = [pair for _, row in logged.iterrows() for pair in row.dropna().items()]
    shown = read(page, "#log .now [data-variable]", "variable")
    for (text, variable), (name, value) in zip(shown, reasons, strict=True):
        assert variable == name
        assert_shows(text, value)
    own = flows[(flows["period"] == period) & flows[["source", "target"]].eq(agent).any(axis=1)]
    units = [float(text.replace(",", "")) for (text,) in read(page, "#dossier [data-via]")]
    assert sorted(filter(None, units)) == pytest.approx(sorted(own["units"]), rel=1e-3)

    assert readouts and means and numbers and shown
    assert places == page.eval_on_selector_all(
        ".node", "all => all.map(e => e.getAttribute('transform'))"
    )


def test_keys_buttons_and_charts_move_the_one_cursor(visit, folders):
    page = visit(folders["japan-2011"] / "report.html")
    table = recorded(folders["japan-2011"]).set_index(["agent", "period"])

    def period():
        assert page.inner_text("#log .now h4").lower() == f"period {page.input_value('#slider')}"
        return int(page.inner_text("#period"))

    for key, expected in [("ArrowLeft", 1), ("ArrowRight", 2), ("Shift+ArrowRight", 12)]:
        page.keyboard.press(key)
        assert period() == expected
    find(page, "nissanjapan")
    page.click("#next")
    closed = table.loc["NissanJapan", "closed"].astype(bool)
    assert period() == closed.index[~closed][0]
    page.locator("#charts .plot").first.click(position={"x": 2, "y": 50})
    assert period() == 1
    page.click("#play")
    page.wait_for_selector("#period:text-is('2')")
    page.click("#play")
    assert page.get_attribute("#play", "aria-pressed") == "false"
    page.keyboard.press("Escape")
    assert page.is_hidden("#dossier")


def test_choosing_an_agent_shows_its_neighbours_and_its_own_charts(visit, folders):
    page = visit(folders["japan-2011"] / "report.html")
    find(page, "Merck")
    lit = {name for _, name in read(page, ".node:not(.faded)", "agent")}
    assert lit == {"Merck", "Detroit", "Nissan", "ToyotaHonda"}
    assert {name for _, name in read(page, "output[data-variable=theta]", "agent")} == {"Merck"}


@pytest.mark.parametrize("example", EXAMPLES[:2])
def test_nothing_sticks_out_on_a_phone(visit, folders, example):
    page = visit(folders[example] / "report.html", width=360)
    find(page, "a")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_names_appear_as_typed(visit, tmp_path):
    scenario = awkward_market()
    (tmp_path / "names.json").write_text(json.dumps(scenario.document()))
    command("run", tmp_path / "names.json", "--out", tmp_path / "out")
    assert (tmp_path / "out/interaction.png").read_bytes().startswith(b"\x89PNG")
    page = visit(tmp_path / "out/report.html")
    assert page.inner_text("h1") == scenario.title
    assert sorted(page.locator(".node .name").all_text_contents()) == sorted(AWKWARD)
    for name in AWKWARD:
        find(page, name)
        assert page.inner_text("#dossier h3") == name
    with page.expect_download() as download:
        page.click("button.save")
    saved = tomllib.loads(Path(download.value.path()).read_text(encoding="utf-8"))
    assert load(saved) == scenario


def test_a_path_of_one_period_with_no_links_or_events_has_a_replay(visit, tmp_path):
    scenario = load({"world": "network", "periods": 1, "firms": {"shop": {"demand": 0}}})
    for result in (sample_path(scenario), replicate(scenario, 1, engine="mesa")):
        page = visit(write_report(result, tmp_path))
        find(page, "shop")
        assert page.inner_text("#dossier h3") == "shop"


def test_a_replay_that_is_too_large_stops_early_and_says_so(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(replay, "_MOST_TEXT", 8_000)
    path = sample_path(load("contested-chain"))
    page = visit(write_report(path, tmp_path))
    last = int(page.get_attribute("#slider", "max"))
    assert last < path.periods
    assert f"first {last} periods" in page.inner_text("#replay .lead")


def test_a_large_network_can_be_searched_and_zoomed(visit, tmp_path):
    closure = {"kind": "scripted", "down": [[2, 5]]}
    suppliers = {f"part {at}": {"disruption": closure} if at == 77 else {} for at in range(200)}
    firms = {
        f"shop {at}": {"demand": 1, "suppliers": [f"part {(2 * at + k) % 200}" for k in range(7)]}
        for at in range(100)
    }
    scenario = load({"world": "network", "periods": 8, "suppliers": suppliers, "firms": firms})
    page = visit(write_report(sample_path(scenario), tmp_path))
    # Part 77 goes to shops 36 to 38, since 2 × shop + k = 77 with k from 0 to 6.
    assert page.locator(".chip b").all_inner_texts()[:4] == [
        "part 77",
        "shop 36",
        "shop 37",
        "shop 38",
    ]
    name = page.locator('.node[data-agent="part 150"] .name')
    assert not name.text_content()
    find(page, "part 150")
    assert name.text_content() == "part 150"
    assert name.is_visible()
    page.click("#zoom-fit")
    assert not name.text_content()


@pytest.mark.skipif("WILLEMS_DIR" not in os.environ, reason="WILLEMS_DIR is not set")
def test_a_real_chain_has_every_stage_on_its_graph(visit, tmp_path):
    command("convert", Path(os.environ["WILLEMS_DIR"], "08.xml"), "--out", tmp_path)
    scenario = load(tmp_path / "scenario.toml", {"periods": 10, "warmup": 0})
    page = visit(write_report(sample_path(scenario), tmp_path / "report.html"))
    assert {name for _, name in read(page, ".node", "agent")} == set(scenario.agents())


def test_sites_are_drawn_whole_and_open_to_show_their_parts(visit, tmp_path):
    page = visit(write_report(sample_path(two_way_sites()), tmp_path))
    page.fill("#slider", "3")
    shown = {site: states for _, site, states in read(page, ".node", "site", "states")}
    assert shown == {"Works": "short", "Coater": "closed short", "Mill": "slowed", None: ""}
    assert page.text_content('[data-site="Works"] .doing') == "1 of 2 short"
    page.dblclick('[data-site="Works"] .symbol')
    assert sorted(page.locator(".node .name").all_text_contents()) == sorted(
        ["blank", "gear", "Coater", "Mill", "Spare"]
    )
    page.click("#open-site")
    find(page, "steel @ Mill")
    assert page.input_value("#scenes") != "0"
    assert page.is_visible('.node.chosen[data-agent="steel @ Mill"]')


def test_a_shut_lane_a_rerouted_order_and_an_inputs_stock_are_shown(visit, tmp_path):
    path = sample_path(two_way_sites())
    page = visit(write_report(path, tmp_path))
    assert {"slowed", "lane shut", "orders rerouted"} <= set(
        page.locator("#symbols li").evaluate_all("all => all.map(e => e.lastChild.textContent)")
    )
    page.fill("#slider", "8")
    find(page, "blank @ Works")
    assert "lane shut, orders rerouted" in page.inner_text("#dossier")
    find(page, "gear @ Works")
    stocks = path.table("inputs").query("agent == 'gear @ Works'").set_index("period")["on_hand"]
    for period in (1, 2, 3):
        page.fill("#slider", str(period))
        assert_shows(page.inner_text("#dossier [data-item]"), stocks[period])
    assert stocks[1] > stocks[3]
