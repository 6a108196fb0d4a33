"""A header may have another name, a unit or a scale."""

import math
from pathlib import Path

import openpyxl
import pytest

from company_files import loaded, network
from supplyshock.worlds import InputError, load
from supplyshock.worlds.base.origin import Origin
from supplyshock.worlds.inputs.reading import Reading
from supplyshock.worlds.network.tables.columns import TableColumn, layout_of
from supplyshock.worlds.network.tables.opening import open_table
from supplyshock.worlds.network.tables.sheets import Sheet
from support import refusal

NODES = "name,demand\nmill,\nshop,10\n"
LINKS = "supplier,customer,lead_time\nmill,shop,2\n"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def shop(headers, cells, **keys):
    """The keys of a lone firm with these further columns, and what was said."""
    demand = ("", "") if "demand" in headers.lower() else (",demand", ",0")
    scenario, said = network(f"name,{headers}{demand[0]}\nshop,{cells}{demand[1]}\n", **keys)
    return scenario.document()["firms"]["shop"], said


@pytest.mark.parametrize(
    ("header", "cell", "key", "expected"),
    [
        ("Processing time (days)", "21", "processing_time", 3),
        ("processing_time_days", "21", "processing_time", 3),
        ("ProcessingTimeInDays", "21", "processing_time", 3),
        ("Processing time（d）", "2 weeks", "processing_time", 2),
        ("Processing time [months]", "3", "processing_time", 13),
        ("Processing time (periods)", "21", "processing_time", 21),
        ("Capacity (000s)", "1.1", "capacity", 1100),
        ("Capacity (units/day)", "10", "capacity", 70),
        ("capacity_k_units_per_year", "52", "capacity", 1000),
        ("Daily demand", "10", "demand", 70),
        ("Demand (per week)", "10", "demand", 10),
        ("Holding cost (EUR per unit p.a.)", "26", "holding_cost", 0.5),
        ("Price (EUR)", "12", "price", 12),
        ("Price (€m)", "2", "price", 2_000_000),
        ("Base stock (units)", "9", "policy", {"kind": "base_stock", "level": 9}),
        ("Switch prob (%)", "7", "switch_prob", 0.07),
        ("Switch prob (%)", "7%", "switch_prob", 0.07),
        ("Switch prob (% per day)", "10", "switch_prob", pytest.approx(1 - 0.9**7)),
    ],
)
def test_a_unit_is_converted_and_told_once(header, cell, key, expected):
    firm, said = shop(header, cell, time_unit="week")
    assert firm[key] == expected
    assert said.count(header) == 1


@pytest.mark.parametrize("spread", ["Demand SD (per day)", "demand_sd"])
def test_the_spread_of_demand_grows_with_the_root_of_time(spread):
    firm, _ = shop(f"Demand (per day),{spread}", "10,3", time_unit="week")
    assert firm["demand"] == {"kind": "gamma", "mean": 70, "sd": pytest.approx(3 * math.sqrt(7))}


def test_the_spread_of_a_time_grows_as_the_time_does():
    firm, _ = shop("Processing time (weeks),Processing time SD", "2,1", time_unit="day")
    assert firm["processing_time"] == {"kind": "gamma", "mean": 14, "sd": 7}


def test_a_cell_formatted_as_a_percentage_is_not_divided_again():
    book = openpyxl.Workbook()
    for row in (
        ["name", "demand", "market", "Switch prob (%)"],
        ["a", 1, "x", 0.07],
        ["b", 1, "x", 7],
    ):
        book.active.append(row)
    book.active["D2"].number_format = "0%"
    book.save("n.xlsx")
    scenario, _ = loaded({"world": "network", "nodes": "n.xlsx"})
    assert [firm.switch_prob for firm in scenario.firms.values()] == [0.07, 0.07]


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ("Processing time (hours)", 'unit "hours", which cannot be converted'),
        ("processing_time_working_days", "cannot be converted"),
        ("Capacity per shift", "cannot be converted"),
        ("Capacity (m)", "is a number of months, and capacity is not"),
        ("Base stock (days)", "is a number of days"),
        ("Base stock (EUR)", "is money"),
        ("Holding cost (% per year)", "is a percentage"),
        ("Price (per week)", "is an amount per week"),
        ("Price (EUR),Unit cost ($)", "another currency than column Price"),
        ("Capacity (pallets),Base stock (units)", "counts units, and column Capacity"),
        ("Capacity (per day),Capacity (per week)", "could be capacity, and so could"),
    ],
)
def test_a_unit_that_cannot_be_resolved_is_refused(headers, expected):
    with pytest.raises(InputError, match=expected):
        shop(headers, "1" + ",1" * headers.count(","), time_unit="week")


def test_a_unit_of_time_needs_a_time_unit_which_may_be_set_on_loading():
    links = LINKS.replace("lead_time", "Lead time (weeks)")
    with pytest.raises(InputError, match=r"column Lead time \(weeks\): .* no time_unit"):
        network(NODES, links)
    for keys in {}, {"time_unit": "month"}:
        scenario, _ = network(NODES, links, {"time_unit": "day"}, **keys)
        assert scenario.firms["shop"].suppliers["mill"].lead_time.value == 14


@pytest.mark.parametrize("ends", ["From,To", "source,target", "Origin,Destination"])
def test_the_usual_other_names_are_taken_and_told(ends):
    scenario, said = network(
        NODES.replace("name", "Node"), LINKS.replace("supplier,customer", ends)
    )
    assert scenario == network(NODES, LINKS)[0]
    assert 'nodes.csv: took column "Node" as name.' in said
    assert f'"{ends.split(",")[1]}" as customer' in said


def test_a_choice_may_have_any_case():
    firm, said = shop("shortage,demand.kind,demand.mean", "Lost,POISSON,5")
    assert (firm["shortage"], firm["demand"]["kind"]) == ("lost", "poisson")
    assert '"Lost" is "lost"' in said


@pytest.mark.parametrize("extra", ["Source", "Lead time (hours)", "Transit time"])
def test_our_own_name_wins_over_another_beside_it(extra):
    scenario, said = network(NODES, f"{extra},supplier,customer,lead_time\n9,mill,shop,2\n")
    assert scenario == network(NODES, LINKS)[0]
    assert f"column {extra}: is ignored, since column" in said


@pytest.mark.parametrize(
    "header", ["Capacity used (%)", "price_date", "Demand 2025", "Value (EUR)"]
)
def test_a_column_that_only_starts_like_ours_is_ignored(header):
    scenario, said = network(f"name,demand,{header}\nmill,,5\nshop,10,5\n", LINKS)
    assert scenario == network(NODES, LINKS)[0]
    assert "ignored" in said


def test_the_scenario_maps_any_other_header():
    nodes = "Standort,Bedarf,capacity\nmill,,big\nshop,10,small\n"
    links = "Standort,Kunde,WBZ\nmill,shop,14\n"
    columns = {"standort": "name", "Bedarf": "demand", "capacity": "", "Kunde": "customer"}
    columns["links"] = {"Standort": "supplier"}
    values = {"columns.WBZ": "lead_time (days)"}
    scenario, said = network(nodes, links, values, columns=columns, time_unit="week")
    assert scenario == network(NODES, LINKS, time_unit="week")[0]
    assert "ignored" not in said


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"columns": {"WBZ": "lead_tme"}}, 'columns.WBZ: .* Did you mean "lead_time"'),
        ({"columns": {"lead_time": "WBZ"}}, 'Put your header first: "WBZ" = "lead_time"'),
        ({"columns": {"WBZ": 1}}, "columns.WBZ: is 1"),
        ({"encoding": "klingon"}, "encoding: .* Give a code page"),
    ],
)
def test_a_bad_way_of_reading_is_refused(keys, expected):
    with pytest.raises(InputError, match=expected):
        network(NODES, LINKS, **keys)


@pytest.mark.parametrize(
    ("page", "name"), [("gbk", "深圳工厂"), ("cp1251", "ЗАВОД"), (1254, "Muğla")]
)
def test_an_encoding_settles_a_code_page(page, name):
    nodes, links = NODES.replace("mill", name).encode(str(page)), LINKS.replace("mill", name)
    assert "encoding = " in network(nodes)[1]
    scenario, said = network(nodes, links, {"encoding": page})
    assert (list(scenario.suppliers), said) == ([name], "")
    toml = f'world = "network"\nencoding = "{page}"\nfirms."{name}".demand = 1\n'
    Path("s.toml").write_bytes(toml.encode(str(page)))
    assert list(load("s.toml").firms) == [name]


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("holdng_cost", "holding_cost"),
        ("stock_out_costs", "stockout_cost"),
        ("max_stock", None),
        ("closing_stock", None),
        ("handling_cost", None),
        ("holding_rate", None),
    ],
)
def test_a_hint_is_given_only_for_a_slip(typed, hint):
    for said in shop(typed, "1")[1], refusal({"world": "network", "firms": {"a": {typed: 1}}}):
        assert f'Did you mean "{hint}"?' in said if hint else "Did you mean" not in said


def test_another_table_is_declared_with_its_synonyms_doubts_and_dates():
    layout = layout_of(
        "orders",
        ["part"],
        100,
        own=[TableColumn("date", ("date",), "date"), TableColumn("quantity", ("quantity",))],
        synonyms={"part": "MATNR", "quantity": "qty"},
        ambiguous={"amount": "quantity, price"},
        usual="date and quantity",
    )

    def entries(text, **reading):
        Path("o.csv").write_text(text, encoding="utf-8")
        table = open_table("o.csv", layout, "", Origin())
        return list(Sheet(table, layout, [], Reading(**reading)).entries().values())

    with pytest.warns(UserWarning, match='"MATNR" as part'):
        [order] = entries("MATNR,date,qty\n007,01/02/2026,5\n", day_first=True)
    assert (order["part"], f"{order['date']:%d %B}", order["quantity"]) == ("007", "01 February", 5)
    with pytest.raises(InputError, match="ambiguous date"):
        entries("part,date\n007,01/02/2026\n")
    with pytest.raises(InputError, match="column Amount: could mean quantity or price"):
        entries("part,Amount\n007,5\n")
