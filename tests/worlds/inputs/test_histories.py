"""A series follows the dates or period numbers of its table."""

import datetime
import re

import pandas as pd
import pytest

from company_files import loaded
from supplyshock.worlds import InputError

DAYS = pd.date_range("2026-01-26", periods=10)
STORES = "date,store,units\n2026-01-05,A,1\n2026-01-05,B,10\n2026-01-12,A,2\n2026-01-12,B,20\n"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def played(text, values=None, key="demand", file="sales.csv", column="units", **keys):
    firm = {key: {"kind": "series", "file": file, "column": column}}
    document = {"world": "network", "periods": 1, "firms": {"shop": firm}, **keys}
    scenario, said = loaded(document, values, sales=text)
    return getattr(scenario.firms["shop"], key).values, said


def table(header, labels):
    return f"{header};units\n" + "".join(f"{label};{n}\n" for n, label in enumerate(labels, 1))


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("date", ["2025-12-29", "2026-01-05", "2026-01-12"]),
        ("posted", ["2025-12-29T08:00:00Z", "2026-01-05T08:00:00Z", "2026-01-12T08:00:00Z"]),
        ("Order date", ["29/12/2025", "05/01/2026", "12/01/2026"]),
        ("date", ["12/29/25", "1/5/26", "1/12/26"]),
        ("Datum", ["01.12.2025", "01.01.2026", "01.02.2026"]),
        ("date", ["29 Dec 2025", "January 5, 2026", "12-Jan-26"]),
        ("date", ["20251229", "20260105", "20260112"]),
        ("date", ["46020", "46027", "46034"]),
        ("week", ["2025-W52", "2026-W01", "2026-W02"]),
        ("week", ["202552", "202601", "202602"]),
        ("Week no", [8, 9, 10]),
        ("week", [52, 1, 2]),
        ("period", ["P9", "P10", "P11"]),
        ("month", ["2025-12", "2026-01", "2026-02"]),
        ("month", ["Dec", "Jan", "Feb"]),
        ("month", ["Dec-25", "Jan-26", "Feb-26"]),
        ("Monat", ["Okt 2025", "Nov 2025", "Dez 2025"]),
        ("Export date;week", ["2026-05-01;1", "2026-05-01;2", "2026-05-01;3"]),
        ("quarter", ["Q4 2025", "Q1 2026", "Q2 2026"]),
        ("year;month", ["2025;12", "2026;1", "2026;2"]),
    ],
)
def test_rows_are_played_in_order_however_they_are_sorted(header, labels):
    first, *rows = table(header, labels).splitlines(keepends=True)
    assert played("".join([first, *rows])) == ([1, 2, 3], "")
    values, said = played("".join([first, *rows[::-1]]))
    assert values == [1, 2, 3]
    assert "were sorted" in said


def test_the_dates_of_a_workbook_are_followed():
    dates = [datetime.date(2026, 1, day) for day in (19, 5, 12)]
    pd.DataFrame({"sold": dates, "units": [3, 1, 2]}).to_excel("s.xlsx", index=False)
    assert played("", file="s.xlsx")[0] == [1, 2, 3]


@pytest.mark.parametrize(
    ("text", "expected", "words"),
    [
        (table("week", [1, 2, 5]), [1, 2, 3], 'row 4, column week: follows a gap between "2" and'),
        (table("date", DAYS[[0, 1, 2, 6]]), [1, 2, 3, 4], "row 5, column date: follows a gap"),
        (table("quarter", [1, 2, 3, 4] * 2), list(range(1, 9)), "repeats, and each round"),
        (table("date", ["soon", "later"]), [1, 2], "holds no dates"),
        ("week,units\n1,1\n2,\n", [1], "row 3, column units: is blank"),
        ("units\n1\n\n2\n", [1, 2], "row 3: is blank"),
        ("month,units\nJan,1\nFeb,2\nQ1 total,3\nMar,4\n", [1, 2, 4], "row 4.*looks like a total"),
        ("week,units\n1,1\n2,2\nKokku,3\n", [1, 2], "looks like a total"),
        ("week,units\n1,1\n2,2\nSource: SAP\n", [1, 2], "looks like a note"),
        ("week,units\n,000s\n1,1\n2,2\n", [1000, 2000], "looks like a row of units"),
    ],
)
def test_a_gap_a_blank_or_a_row_that_is_no_period_is_named(text, expected, words):
    values, said = played(text)
    assert values == expected
    assert re.search(words, said)


def test_a_row_with_no_date_among_dated_ones_is_refused():
    with pytest.raises(InputError, match='row 4, column date: is "2026-02-30"'):
        played(table("date", ["2026-02-27", "2026-02-28", "2026-02-30"]))


def test_a_repeated_date_is_refused_picked_or_summed():
    with pytest.raises(InputError, match=r'row 3.* repeats the date .*where = { "store" = "A" }'):
        played(STORES)
    assert played(STORES, {"firms.shop.demand.where.store": "B"}) == ([10, 20], "")
    values, said = played(STORES, time_unit="week")
    assert values == [11, 22]
    assert "Such rows are summed" in said
    with pytest.raises(InputError, match='column store: holds no "C"'):
        played(STORES, {"firms.shop.demand.where": {"Store": "C"}})


@pytest.mark.parametrize(
    ("labels", "time_unit", "expected", "words"),
    [
        (DAYS, "week", [28, 27], "summed into 2 weeks from 2026-01-26. The dates cover only part"),
        (DAYS, "month", [21, 34], "10 rows were summed into 2 months"),
        (DAYS[[0, 1, 2, 5]], "day", [1, 2, 3, 0, 0, 4], "The time between counts as 0"),
        (
            ["2026-01-05", "2026-01-12", "2026-01-19"],
            "day",
            [n // 7 / 7 for n in range(7, 28)],
            "spread",
        ),
    ],
)
def test_dated_rows_become_periods(labels, time_unit, expected, words):
    values, said = played(table("date", labels), {"time_unit": time_unit})
    assert values == pytest.approx(expected)
    assert words in said


def test_times_are_put_in_order_and_converted_but_never_summed():
    text = "date,time (days)\n2026-01-06,21\n2026-01-05,7\n2026-01-05,14\n"
    values, _ = played(text, key="processing_time", column="time (days)", time_unit="week")
    assert values == [1, 2, 3]


def test_an_ambiguous_day_and_month_gets_a_message_and_a_key_settles_it():
    text = table("date", ["01/02/2026", "02/01/2026"])
    with pytest.raises(InputError, match=r"01 February 2026 or 02 January 2026\. Set day_first"):
        played(text)
    assert [played(text, day_first=each)[0] for each in (True, False)] == [[2, 1], [1, 2]]
    values, said = played(table("date", ["01/01/2026", "01/02/2026"]))
    assert values == [1, 2]
    assert "ambiguous date" in said


def test_the_scenario_chooses_among_columns_of_dates_or_none():
    text = "Order date,Ship date,units\n2026-01-05,2026-01-21,1\n2026-01-06,2026-01-20,2\n"
    assert "To go by Ship date" in played(text)[1]
    assert played(text, columns={"Ship date": "date"})[0] == [2, 1]
    assert played(STORES, columns={"date": ""}) == ([1, 10, 2, 20], "")


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("week;day", ["1;1", "1;2", "2;1", "2;2"]),
        ("month;week", ["1;1", "1;2", "2;1", "2;2"]),
        ("date;hour", ["2026-01-05;8", "2026-01-05;9", "2026-01-06;8", "2026-01-06;9"]),
        ("day;shift", ["1;late", "1;night", "2;late", "2;night"]),
        ("day", [6, 7, 1, 2]),
    ],
)
def test_the_parts_of_a_longer_time_are_no_repeats(header, labels):
    assert played(table(header, labels))[0] == [1, 2, 3, 4]


def test_the_days_of_each_week_are_summed_into_it():
    days = table("week;day", ["1;1", "1;2", "2;1", "2;2"])
    assert played(days, time_unit="week")[0] == [1 + 2, 3 + 4]


def test_the_parts_of_a_day_are_not_played_out_of_order():
    hours = ["2026-01-06;9", "2026-01-06;8", "2026-01-05;9", "2026-01-05;8"]
    with pytest.raises(InputError, match="repeats the date"):
        played(table("date;hour", hours))


def test_where_picks_every_row_that_looks_like_its_value():
    stores = ["São Paulo", "Rio", "São\xa0Paulo", "Sa\u0303o Paulo"]
    text = "store,units\n" + "".join(f"{store},{n}\n" for n, store in enumerate(stores, 1))
    assert played(text, {"firms.shop.demand.where.store": "São Paulo"})[0] == [1, 3, 4]


@pytest.mark.parametrize("slip", ["Rio.", "Ｒｉｏ"])
def test_a_row_that_where_misses_by_a_slip_is_told(slip):
    text = f"store,units\nRio,1\n{slip},2\nRio,3\n"
    values, said = played(text, {"firms.shop.demand.where.store": "Rio"})
    assert values == [1, 3]
    assert "row 3: differs only slightly from what `where` asks for" in said
