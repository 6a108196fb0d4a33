"""Output names the unit of time and the currency, and flags take times with units."""

import json

import pytest

from pictures import assert_legible, words
from supplyshock import load, optimize, replicate, run, sample_path, sensitivity, solve, sweep
from supplyshock.viz.report.writer import page_of
from support import command, command_json

TIME, COST = "firms.shop.processing_time", "system.cost"
SHOP = {
    "demand": {"kind": "poisson", "mean": 4},
    "holding_cost": 1,
    "processing_time": 1,
    "policy": {"kind": "base_stock", "level": 150},
}
CHAIN = {"world": "network", "time_unit": "day", "currency": "EUR", "periods": 20, "warmup": 30}
CHAIN |= {"replications": 4, "firms": {"shop": SHOP}}


@pytest.fixture
def chain(tmp_path):
    (file := tmp_path / "chain.json").write_text(json.dumps(CHAIN))
    return file


@pytest.mark.parametrize(
    ("text", "days"),
    [("1w,10 days,3", [7, 10, 3]), ("1w:3w:1w", [7, 14, 21]), ("0:1w:4d", [0, 4, 7])],
)
def test_vary_takes_times(chain, text, days):
    rows = command_json("sweep", chain, "--vary", f"{TIME}={text}", "--metric", COST)["summary"]
    assert [row[TIME] for row in rows] == days


def test_set_ranges_and_lengths_take_times(chain):
    in_weeks = ["--set", "periods=2w", "--vary", f"{TIME}=1w:3w", "--metric", COST]
    in_days = ["--set", "periods=14", "--vary", f"{TIME}=7:21", "--metric", COST]
    assert command_json("sensitivity", chain, *in_weeks) == command_json(
        "sensitivity", chain, *in_days
    )
    assert sample_path(load(CHAIN), periods="2w").periods == 14


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--vary", "firms.shop.holding_cost=1w:3w:1w"], "holding_cost"),
        (["--vary", f"{TIME}=1w:3w:1w", "--set", "time_unit="], "has no time_unit"),
        (["--vary", f"{TIME}=1w,2w", "--set", "time_unit="], "has no time_unit"),
        (["--vary", f"{TIME}=3w:1w:1d"], "never gets from LOW to HIGH"),
    ],
)
def test_a_time_that_cannot_be_one_is_refused(chain, flags, message):
    result = command("sweep", chain, *flags, "--json")
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.parametrize(
    "experiment",
    [
        lambda scenario: run(scenario, replicate(scenario)),
        lambda scenario: sweep(scenario, {TIME: ["1w", "2w"]}, metrics=[COST]),
        lambda scenario: sensitivity(scenario, {TIME: ("1w", "2w")}, COST),
        lambda scenario: optimize(scenario, {TIME: ["1w", "2w"]}, minimize=COST),
    ],
    ids=["run", "sweep", "sensitivity", "optimize"],
)
def test_findings_tables_and_axes_name_the_day_and_the_currency(experiment):
    result = experiment(load(CHAIN))
    figure = page_of(result).figures[0].figure
    assert_legible(figure)
    tables = "".join(title + table.to_string() for title, table, _ in result.display_tables())
    for text in (" ".join(result.findings()), tables, " ".join(words(figure))):
        assert "per day" in text and "EUR" in text
        assert "period" not in text


def test_a_solution_speaks_of_weeks():
    solved = solve(load("advisory-one-supplier", {"time_unit": "week", "currency": "EUR"}))
    assert "a week" in repr(solved) and "EUR" in repr(solved)
    assert "period" not in repr(solved)
