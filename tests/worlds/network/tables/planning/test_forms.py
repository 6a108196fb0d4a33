"""Wherever the planning tables are, they give the same network, which can be read by site."""

import io
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from company_files import loaded
from planning_tables import TABLES, company, written
from supplyshock.runs import load_results, replicate, save
from supplyshock.worlds import InputError, from_tables, load
from support import command, estimate, refusal

FRAMES = {name: pd.read_csv(io.StringIO(text)) for name, text in TABLES.items()}


def workbook(path, **sheets):
    Path(path).parent.mkdir(exist_ok=True)
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        for title, frame in sheets.items():
            frame.to_excel(book, sheet_name=title, index=False)
    return path


def test_files_sheets_and_frames_agree():
    scenario, _ = company()
    titles = {"bom": "Bill of Materials", "stock": "Inventory"}
    book = workbook("book/plan.xlsx", **{titles.get(n, n.upper()): f for n, f in FRAMES.items()})
    Path("other").mkdir()
    Path("other/s.toml").write_text('world = "network"\ntables = ".."\n')
    for form in book, "book", "other/s.toml", {"world": "network", **FRAMES}:
        assert load(form) == scenario
    assert from_tables(**FRAMES) == load(scenario.document()) == scenario


def test_a_workbook_takes_its_keys_from_a_file_beside_it_and_then_from_its_sheet():
    keys = pd.DataFrame({"key": ["periods", "sites.Acme.region"], "value": [20, "Asia"]})
    book = workbook("book/plan.xlsx", **FRAMES, scenario=keys)
    assert load(book).periods == 20
    Path("book/scenario.toml").write_text("periods = 30\n")
    for form in book, "book":
        scenario, _ = loaded(form)
        assert (scenario.periods, scenario.sites["Acme"].region) == (30, "Asia")


def test_sites_may_be_a_frame_and_keys_at_once():
    sites = pd.DataFrame({"site": ["Acme"], "region": ["Asia"]})
    scenario = from_tables(**FRAMES, sites=sites, keys={"sites": {"Acme": {"capacity": 50}}})
    assert scenario.document()["sites"] == {"Acme": {"region": "Asia", "capacity": 50}}


def test_a_network_of_its_own_ignores_the_tables_beside_it():
    scenario, _ = company('world = "network"\n[firms.shop]\ndemand = 3\n')
    assert list(scenario.stages()) == ["shop"]
    assert "cannot go with nodes" in refusal({"world": "network", "nodes": "x.csv", **FRAMES})


def test_the_example_as_a_workbook_loads_again_and_explains_its_columns():
    assert command("examples", "pumps", "--out", "pumps.xlsx").exit_code == 0
    assert load("pumps.xlsx") == load("pumps")
    sheets = pd.read_excel("pumps.xlsx", sheet_name=None, engine="openpyxl")
    guide = sheets.pop("guide").dropna()
    explained = set(zip(guide["sheet"], guide["column"], strict=True))
    assert {(name, column) for name, sheet in sheets.items() for column in sheet} <= explained
    assert "is there already" in command("examples", "e-bikes", "--out", "pumps.xlsx").stderr


def test_the_example_meets_its_demand_when_calm():
    scenario = load("pumps")
    assert scenario.rules.review(scenario) == []


def test_check_describes_what_it_built():
    said = command("check", written('time_unit = "week"\ncurrency = "EUR"\n'), "--levels").stdout
    assert "3 parts at 5 sites" in said
    assert "10.00 units per week, which is a revenue of 4,000 EUR" in said
    assert "2 have a single source: Bike from Plant and Frame from Acme" in said
    # Its 30 on hand, and three weeks of 10 on their way.
    assert (
        next(line for line in said.splitlines() if "Frame @ Plant" in line).split()[-1] == "60.00"
    )


def test_loading_imports_neither_mesa_nor_pandas():
    code = "import supplyshock, sys, json; supplyshock.load('.'); print(json.dumps([*sys.modules]))"
    written()
    assert not {"mesa", "pandas", "scipy"} & set(
        json.loads(subprocess.check_output([sys.executable, "-c", code]))
    )


def test_results_are_read_by_site_and_by_part_also_from_a_folder():
    demand = "site,part,demand_mean,demand_sd,price\nShop,Bike,10,9,400\nShop,Wheel,30,9,50\n"
    scenario, _ = company(demand=demand, sources=TABLES["sources"] + "Wheel,Plant,Shop,1,\n")
    result = replicate(scenario, 3)

    def mean(agent, metric):
        return estimate(result, agent, metric)["mean"]

    shop, parts = result.by_site.set_index("site").loc["Shop"], result.by_part.set_index("part")
    served = mean("Bike @ Shop", "demand_satisfied"), mean("Wheel @ Shop", "demand_satisfied")
    assert shop["demand_satisfied"] == pytest.approx((10 * served[0] + 30 * served[1]) / 40)
    assert shop["revenue"] == pytest.approx(mean("system", "revenue"))
    assert parts.loc["Frame", "stock_value"] == pytest.approx(90 * mean("Frame @ Plant", "on_hand"))
    assert list(parts["stages"]) == [2, 2, 4]
    reopened = load_results(save(result, "out"))
    pd.testing.assert_frame_equal(reopened.by_part, result.by_part, check_dtype=False)
    assert [each.title for each in result.display_tables()][1:] == ["By site", "By part"]
    with pytest.raises(InputError, match="has no sites"):
        _ = replicate(load("serial-chain"), 1).by_site


def test_names_and_regions_take_plain_spaces_and_a_slip_in_a_region_is_told():
    sites = "site,region\nAcme,South\xa0Korea\nBolt,South Korea\nCog,south korea\n"
    renamed = {name: text.replace("Bike", "City\xa0bike") for name, text in TABLES.items()}
    scenario, said = company(sites=sites, **renamed)
    assert list(scenario.firms) == ["City bike @ Shop"]
    assert scenario.sites["Acme"].region == scenario.sites["Bolt"].region == "South Korea"
    assert 'row 4, column region: "south korea" differs only slightly from "South Korea"' in said
