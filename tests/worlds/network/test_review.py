"""What a closer look says of a chain with nothing closed. Each mend is tried."""

import subprocess
import sys

import pytest

from chains import chain, level
from random_networks import quietly
from supplyshock.core.errors import InputWarning
from supplyshock.runs import stress
from supplyshock.worlds import load

PLANT = {"suppliers": {"plant": {"lead_time": 2}}}
TWO = {"suppliers": ["a", "b"], "sourcing": "backup"}
PEAKS = {"kind": "series", "values": [40, 0, 0, 0]}


def said(scenario):
    return " ".join(map(str, scenario.rules.review(scenario)))


@pytest.mark.parametrize(
    ("suppliers", "keys", "values", "expected", "mend"),
    [
        (
            {"plant": {"processing_time": 3}},
            {**PLANT, "shortage": "lost"},
            {},
            ["only 0% of demand", "pipeline of 5 periods", "at least 50", "waiting for plant"],
            {"firms.shop.policy.level": 50},
        ),
        (
            {"plant": {}},
            {**PLANT, "policy": {"kind": "s_S", "reorder_point": 0, "level": 50}},
            {},
            ["shop has a reorder point of 0", "at least 20"],
            {"firms.shop.policy.reorder_point": 20},
        ),
        (
            {"raw": {"capacity": 8}, "a": {"suppliers": ["raw"]}, "b": {}},
            {**TWO, **level(30)},
            {},
            ["raw has a capacity of 8 a period", "at least 10"],
            {"suppliers.raw.capacity": 10},
        ),
        (
            {"a": {"capacity": 5}, "b": {"capacity": 3}},
            {**TWO, "shortage": "lost"},
            {},
            ["a and b have a capacity of 8 a period between them", "the 10 that shop needs"],
            {"suppliers.b.capacity": 5},
        ),
        (
            {"a": {"site": "Brno"}, "b": {"site": "Brno"}},
            {"suppliers": ["a", "b"]},
            {"sites.Brno": {"capacity": 15}},
            ["The site Brno has a capacity of 15", "at least 20"],
            {"sites.Brno.capacity": 20},
        ),
        (
            {"plant": {}},
            {**PLANT, "demand": PEAKS, **level(25)},
            {},
            ["only 62.5% of demand", "the peaks", "15 units more"],
            {"firms.shop.policy.level": 40},
        ),
        (
            {"plant": {}},
            {**PLANT, "initial_stock": 0, **level(30)},
            {"warmup": 0},
            ["The warm-up of 0 periods is too short", 'warmup = "auto"'],
            {"warmup": "auto"},
        ),
    ],
)
def test_a_failing_chain_is_told_its_fault_and_the_mend(suppliers, keys, values, expected, mend):
    scenario = chain(suppliers, 32, {"warmup": 20} | values, **keys)
    assert all(words in said(scenario) for words in expected), said(scenario)
    assert "With nothing closed" not in said(quietly(scenario, mend))


def test_a_stress_test_says_so_first_and_keeps_the_warning():
    scenario = chain({"plant": {}}, 30, {"warmup": 9}, **PLANT, shortage="lost")
    with pytest.warns(InputWarning, match="With nothing closed"):
        test = stress(scenario, 8)
    assert test.baseline["demand_satisfied"] == 0
    assert test.findings()[0].startswith("With nothing closed, only 0% of demand")
    assert "Nothing is exposed" not in repr(test)
    assert "shop has a level of 0" in test.warnings[0]


def test_a_low_capacity_is_reported_though_a_backup_takes_the_overflow():
    scenario = chain({"a": {"capacity": 8}, "b": {}}, **TWO)
    assert "suppliers.a.capacity: is 8 a period, below the mean demand of 10" in said(scenario)
    assert "With nothing closed" not in said(scenario)


@pytest.mark.parametrize(
    ("values", "is_said"),
    [({}, True), ({"reroute": False}, False), ({"firms.shop.reroute": True}, False)],
)
def test_a_second_source_that_would_stay_idle_is_named(values, is_said):
    scenario = chain({"raw": {}, "a": {"suppliers": ["raw"]}, "b": {}}, 30, values, **TWO)
    assert ("its second source b stays idle" in said(scenario)) == is_said


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"min_order": 40},
        {"review_period": 3},
        {"processing_time": {"kind": "uniform", "low": 1, "high": 3}},
    ],
)
def test_a_service_level_is_approximate_with_lots_reviews_or_random_times(keys):
    scenario = chain(demand={"kind": "poisson", "mean": 5}, service_level=0.9, **keys)
    assert ("service_level is approximate at shop" in said(scenario)) == bool(keys)


def test_loading_takes_no_closer_look():
    scenario = load({"world": "network", "firms": {"shop": {"demand": 5, "processing_time": 1}}})
    assert scenario.all_warnings() == []
    assert "With nothing closed" in said(scenario)


def test_check_warns_without_starting_the_compiler():
    script = (
        "import sys; from supplyshock.cli.app import app\n"
        "app(['check', 'serial-chain', '--set', 'firms.*.demand=99'], standalone_mode=False)\n"
        "print('numba' in sys.modules)"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "With nothing closed" in ran.stderr
    assert ran.stdout.endswith("False\n")
