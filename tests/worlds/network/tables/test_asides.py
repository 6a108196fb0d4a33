"""Signs for nothing, totals, notes and units are told from stages, and no stage is lost."""

import pandas as pd
import pytest

from company_files import network
from support import refusal

NODES = "name,base_stock,processing_time,demand\nmill,20,1,\nnorth,25,,10\nsouth,30,,15\n"
LINKS = "supplier,customer,lead_time\nmill,north,1\nmill,south,2\n"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("sign", ["n/a", "N.A.", "NA", "-", "–", "None", "NULL", "TBD", "?"])
def test_a_sign_for_nothing_is_an_empty_cell(sign):
    nodes = f"name,capacity,demand,market\nframes,{sign},{sign},{sign}\nwheels\nbikes,,5,{sign}\n"
    links = f"supplier,customer,item\nframes,bikes,{sign}\nwheels,bikes,{sign}\n"
    scenario, said = network(nodes, links)
    assert scenario == network(nodes.replace(sign, ""), links.replace(sign, ""))[0]
    assert scenario.firms["bikes"].items() == [["frames"], ["wheels"]]
    assert ("has no value yet" in said) == (sign in ("TBD", "?"))


def test_such_a_sign_stays_where_it_is_a_name():
    scenario, _ = network("name,demand,suppliers,market\nTBD,,-,\nshop,5,TBD,NA\n")
    assert (list(scenario.firms["shop"].suppliers), scenario.firms["shop"].market) == (
        ["TBD"],
        "NA",
    )


@pytest.mark.parametrize(
    ("row", "kind"),
    [
        ("Summe,75,,25", "a row of totals"),
        ("Kokku,75,1,25", "a row of totals"),
        (",75,,25", "a row of totals"),
        ("合计,,,99", "a row of totals"),
        ("Total EMEA,,,25", "a row of totals"),
        ("Source: SAP, 2026", "a note"),
        ("* planned, not actual, see above, or ask us, please", "a note"),
        ("All figures are as of the last count", "a note"),
        ("\nDraft", "a note"),
        ("name,base_stock,processing_time,demand", "the header again"),
    ],
)
def test_a_row_that_is_no_stage_is_passed_over_and_named(row, kind):
    scenario, said = network(f"{NODES}{row}\n", LINKS)
    assert scenario == network(NODES, LINKS)[0]
    assert f"looks like {kind}" in said


def test_totals_are_known_at_the_top_between_sections_and_among_links():
    rows = "name,base_stock,demand\na,1,10\nb,2,20\nEast,3,30\nc,3,30\nd,4,40\nWest,7,70\n"
    links = "supplier,customer,lead_time\na,b,1\nc,d,2\nTotal,,3\nSource: SAP\n"
    assert list(network(rows, links)[0].stages()) == list("abcd")
    top = "name,base_stock,demand\nAll,3,30\na,1,10\nb,2,20\n"
    assert list(network(top, "supplier,customer\na,b\n")[0].stages()) == list("ab")


@pytest.mark.parametrize(
    ("nodes", "links", "name"),
    [
        (f"{NODES}Total,75,,25\n", f"{LINKS}mill,Total,1\n", "Total"),
        (f"{NODES}Total Energies,5,,7\n", LINKS, "Total Energies"),
        (f"{NODES}west,40,,25\n", LINKS, "west"),
        ("name,demand\na,1\nb,2\nc,3\n", "supplier,customer\n", "c"),
        ("name,demand,suppliers\nMill: Leeds,,\nshop,1,Mill: Leeds\n", "from,to\n", "Mill: Leeds"),
        ("name,demand\nShop: Leeds,\"{kind='poisson',mean=1}\"\n", "from,to\n", "Shop: Leeds"),
    ],
)
def test_a_stage_that_only_looks_like_one_is_kept(nodes, links, name):
    assert name in network(nodes, links)[0].stages()


def test_a_row_of_units_is_named_and_applied():
    nodes = NODES.replace("\n", "\n,000s,days,-\n", 1)
    scenario, said = network(nodes, LINKS, time_unit="week")
    mill = scenario.suppliers["mill"]
    assert (mill.policy.level, mill.processing_time.value) == (20_000, pytest.approx(1 / 7))
    assert "row 2: is a row of units" in said
    assert network(nodes, LINKS)[0].suppliers["mill"].processing_time.value == 1


def test_a_firm_with_no_link_and_a_name_in_another_case_are_told():
    _, said = network(f"{NODES}NORTH,25,,10\n", LINKS)
    assert 'row 5, column name: "NORTH" has no link' in said
    assert '"NORTH" differs only in case from "north" in row 3' in said
    assert network(NODES, LINKS)[1] == ""


def test_a_second_table_on_a_sheet_and_a_missing_sheet_are_explained():
    nodes = pd.DataFrame({"name": ["a", "b"], "demand": [None, 1]})
    nodes.to_excel("one.xlsx", index=False)
    assert "there is no sheet of links" in refusal("one.xlsx")
    with pd.ExcelWriter("two.xlsx") as book:
        nodes.to_excel(book, index=False)
        pd.DataFrame({"From": ["a"], "To": ["b"]}).to_excel(book, index=False, startrow=5)
    assert "row 6: starts a second table" in refusal("two.xlsx")
