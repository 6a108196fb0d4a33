"""A series from a column of a file."""

import pandas as pd
import pytest

from supplyshock.worlds import InputWarning, load
from support import refusal

SCENARIO = """
world = "network"
periods = 2
firms.shop.demand = { kind = "series", file = 'data\\sales.csv', column = "units sold" }
"""


@pytest.fixture
def scenario(tmp_path):
    def with_sales(text):
        (tmp_path / "data").mkdir()
        (tmp_path / "data" / "sales.csv").write_text(text, encoding="utf-8")
        (tmp_path / "s.toml").write_text(SCENARIO, encoding="utf-8")
        return tmp_path / "s.toml"

    return with_sales


@pytest.mark.parametrize(
    "text",
    [
        "Sales\n\nweek;Units Sold;other\n1;1.200;1\n2;2,5;1\n3;;1\n",
        "units_sold\n1200\n2,5\n",
    ],
)
def test_the_column_becomes_the_values_and_the_file_is_no_longer_needed(scenario, text):
    file = scenario(text)
    loaded = load(file)
    (file.parent / "data" / "sales.csv").unlink()
    demand = loaded.with_values({"seed": 1}).document()["firms"]["shop"]["demand"]
    assert demand == {"kind": "series", "values": [1200, 2.5]}


def test_another_column_or_a_workbook_can_be_set(scenario):
    file = scenario("units sold,plan\n1,3\n2,4\n")
    assert load(file, {"firms.shop.demand.column": "plan"}).firms["shop"].demand.values == [3, 4]
    with pd.ExcelWriter(file.parent / "sales.xlsx") as book:
        for year, units in {"2025": [5, 6], "2026": [7, 8]}.items():
            pd.DataFrame({"units sold": units}).to_excel(book, sheet_name=year, index=False)
    values = {"firms.shop.demand.file": "sales.xlsx", "firms.shop.demand.sheet": "2026"}
    assert load(file, values).firms["shop"].demand.values == [7, 8]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("week,units sold\n1,5\n2,\n3,6\n", "sales.csv, row 3, column units sold: is empty"),
        ("week,units sold\n1,5\n2,-1\n3,NA\n", 'row 4, column units sold: is "NA"'),
        ("week,unit sold\n1,5\n", 'has no column "units sold". Did you mean "unit sold"?'),
        ("week,units sold\n1,\n", "column units sold: is empty"),
    ],
)
def test_a_bad_column_is_refused_at_its_cell(scenario, text, expected):
    message = refusal(scenario(text))
    assert "s.toml: firms.shop.demand: " in message
    assert expected in message


def test_a_missing_file_or_key_is_refused(scenario):
    file = scenario("units sold\n1\n2\n")
    assert 'mean "sales.csv"' in refusal(file, {"firms.shop.demand": series(file="data/sale.csv")})
    assert "column: is missing" in refusal(file, {"firms.shop.demand": series(column=None)})
    assert "values: cannot stand" in refusal(file, {"firms.shop.demand": series(values=[1])})


def series(**changes):
    keys = {"kind": "series", "file": "data/sales.csv", "column": "units sold"} | changes
    return {key: value for key, value in keys.items() if value is not None}


def test_a_total_at_the_foot_is_pointed_out(scenario):
    with pytest.warns(InputWarning, match="row 7, column units sold: is the sum of the rest"):
        load(scenario("units sold\n1\n2\n3\n4\n5\n15\n"))
