"""What is closed, when, for how long, and by which measure it is ranked."""

import html
import json
import re

import pytest

from chains import chain, level
from supplyshock.runs import load_results, save, stress
from supplyshock.worlds import InputError, load
from support import command, command_json

# Two plants in one region feed a shop that holds 3 weeks of demand.
COMPANY = {
    "world": "network",
    "title": "Bicycles",
    "periods": 30,
    "time_unit": "week",
    "currency": "EUR",
    "sites": {
        "Brno": {"region": "Czechia", "recovery_time": "5 weeks"},
        "Zlin": {"region": "Czechia", "recovery_time": 2},
    },
    "suppliers": {"frames": {"site": "Brno"}, "forks": {"site": "Brno"}, "bells": {"site": "Zlin"}},
    "firms": {
        "shop": {
            "suppliers": ["frames", "forks", "bells"],
            "demand": 10,
            "price": 7,
            "recovery_time": 1,
            **level(30),
        }
    },
}


def rows(scenario, *arguments, **options):
    return stress(scenario, *arguments, **options).stages.set_index("agent").to_dict("index")


def test_each_site_closes_for_its_own_recovery_time():
    found = rows(load(COMPANY))
    assert {name: (row["duration"], row["exposed"]) for name, row in found.items()} == {
        "Brno": (5, True),
        "shop": (1, True),
        "Zlin": (2, False),
    }
    assert [row["revenue_at_risk"] for row in found.values()] == [7 * 20, 7 * 10, 0]


@pytest.mark.parametrize(
    ("close", "late"),
    [
        ("stages", {"shop": 40, "bells": 10, "forks": 10, "frames": 10}),
        ("regions", {"Czechia": 10}),
        ("lanes", {"bells → shop": 10, "forks → shop": 10, "frames → shop": 10}),
    ],
)
def test_every_kind_of_closure_is_a_row(close, late):
    found = rows(load(COMPANY), "28 days", close=close)
    assert {name: row["late_units"] for name, row in found.items()} == late


@pytest.mark.parametrize(
    ("options", "values", "expected"),
    [
        ({}, {"sites.Zlin.recovery_time": None}, "recovery_time for Zlin. Give --duration"),
        ({}, {"periods": 4}, "the recovery_time of Brno is 5 weeks. Raise periods"),
        ({"duration": "a while"}, {}, "Give a number of periods"),
        ({"duration": 0}, {}, "from 1 to the scenario's 30 weeks"),
        ({"close": "site"}, {}, 'Did you mean "sites"'),
        ({"close": "sites", "events": True}, {}, "Give one"),
        ({"close": "regions"}, {"sites.*.region": None}, "names no region"),
        ({"severity": 0}, {}, "above 0, and at most 1"),
        ({"start": 31}, {}, "start: is 31"),
        ({"together": 4}, {}, "only 3 sites"),
        ({"rank": "revenue"}, {"firms.shop.price": None}, "nothing has a price"),
    ],
)
def test_a_closure_that_cannot_be_tried_is_refused(options, values, expected):
    with pytest.raises(InputError, match=expected):
        stress(load(COMPANY, values), **options)


def test_a_partial_closure_loses_only_its_share():
    # The plant makes 2.5 of 10 for 4 periods, and the shop holds 10: 5 short in period 2.
    scenario = chain({"plant": {}}, suppliers=["plant"], shortage="lost", **level(10))
    row = rows(scenario, 4, severity=0.75)["plant"]
    assert (row["late_units"], row["time_to_survive"]) == (5 + 7.5 + 7.5, 1)


def test_a_stage_that_ships_its_stock_survives_on_it():
    scenario = chain({"plant": level(30)}, suppliers=["plant"])
    survives = [rows(scenario, 5, ships_stock=s)["plant"]["time_to_survive"] for s in (False, True)]
    assert survives == [0, 3]


@pytest.mark.parametrize("warmup", [20, 30, 39])
def test_the_worst_start_is_found_whatever_the_warmup(warmup):
    # Stock swings from 210 to 20. A closure that stops the order at 30 leaves 2 periods of cover.
    policy = {"kind": "s_S", "reorder_point": 30, "level": 230}
    keys = {"suppliers": {"mill": {"lead_time": 2}}, "policy": policy, "stockout_cost": 1}
    scenario = chain({"mill": {}}, 60, {"warmup": warmup}, **keys)
    row = rows(scenario, 10)["mill"]
    assert (row["time_to_survive"], row["late_units"]) == (2, 80)
    each = [rows(scenario, 10, start=start)["mill"] for start in (row["start"], row["start"] + 1)]
    assert [one["late_units"] for one in each] == [80, 0]


@pytest.mark.parametrize("replications", [None, 3])
def test_a_season_is_kept_and_its_peak_is_the_worst_start(replications):
    # Periods 5 to 7 need 120, and the shop has 70. Its order of period 5 comes in period 9.
    demand = {"kind": "series", "values": [0] * 4 + [40] * 3 + [0] * 5}
    keys = {"suppliers": {"mill": {"lead_time": 1}}, "stockout_cost": 1, **level(70)}
    test = stress(chain({"mill": {}}, 24, demand=demand, **keys), 3, replications=replications)
    row = test.stages.set_index("agent").loc["mill"]
    assert (row["start"], row["late_units"], row["time_to_survive"]) == (5, 50, 0)
    victims = test.victims.set_index(["agent", "firm"])
    assert victims.loc["mill", "shop"].to_dict() == {"late_units": 50, "first": 6, "last": 8}


def test_a_long_cycle_is_sampled_and_said_to_be():
    policy = {"kind": "s_S", "reorder_point": 0, "level": 400}
    test = stress(chain({"mill": {}}, 90, suppliers=["mill"], policy=policy), 3)
    assert "mill" in test.sampled
    assert "a sample of the possible starts" in " ".join(test.findings())
    assert test.stages.set_index("agent").loc["mill", "late_units"] == 20


def test_with_prices_alone_revenue_leads_and_saved_stock_is_no_gain():
    # The shop's 300 include a period in transit, so 2 of the 8 periods are covered.
    keys = {"demand": 100, "price": 500, "shortage": "lost", "holding_cost": 0.2, **level(300)}
    scenario = chain({"mill": {}}, 52, {"warmup": 20}, suppliers={"mill": {"lead_time": 1}}, **keys)
    test = stress(scenario, 8)
    row = test.stages.set_index("agent").loc["mill"]
    assert test.rank == "revenue"
    assert (row["late_units"], row["revenue_at_risk"], row["lost_revenue"]) == (600, 3e5, 3e5)
    assert row["loss"] < 0
    assert "300,000 of revenue at risk (600 units, all lost)" in repr(test)
    assert "-" not in repr(stress(scenario, 8, rank="loss")).replace("--", "").replace("h-u", "")
    assert test.baseline == pytest.approx({"demand_satisfied": 1, "cost": 40, "revenue": 5e4})


def test_inputs_that_pile_up_count_in_the_loss():
    links = {"chips": {"lead_time": 1}, "bodies": {"lead_time": 1, "holding_cost": 5}}
    scenario = chain({"chips": {}, "bodies": {}}, 40, {"warmup": 20}, suppliers=links, **level(30))
    assert rows(scenario, 30)["chips"]["loss"] == 5 * 10 * sum(range(1, 31))


def test_a_closure_that_harms_but_saves_stock_ranks_above_one_that_is_harmless():
    keys = {"suppliers": ["mill"], "holding_cost": 1, "stockout_cost": 0.1, **level(30)}
    stages = stress(chain({"mill": {}, "idle": {}}, **keys), 4).stages
    assert stages["agent"].tolist() == ["shop", "mill", "idle"]
    assert stages["loss"].tolist() == [10, 1 - (10 + 20 + 30 + 30), 0]


@pytest.mark.parametrize(("rank", "worst"), [(None, "a"), ("revenue", "b"), ("units", "c")])
def test_the_rank_sets_the_order_and_the_headline(rank, worst):
    firms = {
        "a": {"demand": 1, "stockout_cost": 100},
        "b": {"demand": 1, "price": 100},
        "c": {"demand": 9},
    }
    test = stress(load({"world": "network", "periods": 9, "firms": firms}), 2, rank=rank)
    assert test.stages["agent"][0] == test.findings()[0].split()[0] == worst


@pytest.mark.parametrize(
    ("values", "late", "resting"),
    [
        ({}, 200, {"primary": ["spare"]}),
        ({"reroute": True}, 10, {"fab": ["spare"], "primary": ["spare"]}),
        ({"suppliers.spare.capacity": 10}, 200, {}),
    ],
)
def test_it_says_which_numbers_rest_on_an_unlimited_backup(values, late, resting):
    suppliers = {"fab": {}, "primary": {"suppliers": ["fab"]}, "spare": {}}
    scenario = chain(suppliers, 30, values, suppliers=["primary", "spare"], sourcing="backup")
    test = stress(scenario, 20)
    assert test.stages.set_index("agent").loc["fab", "late_units"] == late
    assert test.unlimited_backups == resting


def test_the_course_follows_the_shortage_to_the_firm_that_it_hurts():
    suppliers = {"mine": {}, "mill": {"suppliers": ["mine"], **level(20)}, "other": {}}
    scenario = chain(suppliers, suppliers=["mill", "other"], **level(10))
    steps = stress(scenario, 5).course("mine")
    assert [(s.stage, s.first_short) for s in steps] == [("mine", 1), ("mill", 3), ("shop", 4)]
    assert steps[1].stock[:6].tolist() == [10, 0, 0, 0, 0, 20]
    assert steps[2].unserved[:6].tolist() == [0, 0, 0, 10, 20, 0]


def test_a_results_folder_holds_every_table_and_its_command_repeats_it(tmp_path, monkeypatch):
    options = {"close": "stages", "severity": 0.9, "start": 2, "together": 2, "rank": "units"}
    test = stress(load(COMPANY), "6w", **options)
    stored = load_results(save(test, tmp_path))
    assert stored.victims["late_units"].tolist() == test.victims["late_units"].tolist()
    assert stored.baseline.to_dict("records") == [test.baseline]
    assert len(stored.sets) == 6
    monkeypatch.chdir(tmp_path)
    again = command_json(*stored.manifest["repeat"].split()[1:])
    assert again["sets"] == test.sets.to_dict("records")
    assert again["stages"] == test.stages.to_dict("records")


def test_the_report_leads_with_what_is_exposed_in_the_users_units(tmp_path):
    name, file = "<b>Brno</b>", tmp_path / "company.json"
    file.write_text(json.dumps(COMPANY).replace("Brno", name), encoding="utf-8")
    idle = ["--set", "suppliers.idle={ recovery_time = 1 }"]
    assert command("stress", file, *idle, "--out", tmp_path / "out").exit_code == 0
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert name not in page
    top = html.unescape(re.sub(r"<[^>]*>", "", page.partition("<body>")[2].partition("Charts")[0]))
    assert f"{name} hurts most: closed for 5 weeks, it puts 140.0 EUR of revenue at risk" in top
    assert "bridge the gap of 2 weeks" in top
    assert "weeks 4 to 5" in top
    assert "idle: has no customers" in top
    assert not re.search(r"[a-z]\.[a-z]", top)
