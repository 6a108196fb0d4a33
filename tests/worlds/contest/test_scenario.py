"""What a contest scenario refuses, and what it warns of."""

import pytest

from supplyshock.worlds import InputWarning, load
from support import refusal

DISRUPTION = "suppliers.main.disruption"
CYCLE = {"kind": "cycle", "up": 1, "down": 1}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"defenders.green": {"value": 1}}, "defenders: has 2 agents"),
        ({"attackers": {}}, "attackers: has 0 agents"),
        ({"suppliers.third": {"delay": 1}}, "suppliers: needs one main supplier"),
        ({"suppliers.main": None}, "suppliers: needs one main supplier"),
        ({"suppliers.backup.delay": None}, "backup.delay: is missing"),
        ({DISRUPTION: None}, "main.disruption: is missing"),
        ({DISRUPTION: {"kind": "scripted", "down": [2]}}, 'must be a "cycle" or "markov"'),
        ({DISRUPTION: {"kind": "markov", "fail_prob": 0, "repair_prob": 1}}, "never ends"),
        ({DISRUPTION: {**CYCLE, "up": 1e9}}, "has cycles of over"),
        ({DISRUPTION: {**CYCLE, "up": 1e-9, "down": 0}}, "has cycles of under"),
        ({f"{DISRUPTION}.up": {"kind": "series", "values": [1]}}, "disruption.up: is a series"),
        ({"suppliers.backup.disruption": CYCLE}, "closes the backup"),
        ({"events.flood": {"disruption": CYCLE, "hits": ["main"]}}, "is a second disruption"),
        ({"defenders.blue.stock": 1}, "blue.effort: is missing"),
        ({"defenders.blue.effort": 1, "defenders.blue.protection": "none"}, "Remove one"),
        ({"suppliers.backup": None, "defenders.blue.protection": "backup"}, "there is none"),
        ({"attackers.red.effort_cost": 0}, "the best response has no bound"),
        ({"attackers.red.planned_effort": 1}, "is unused against a best response"),
        ({"attackers.red.effort": "best"}, 'Give "best_response", a number or a distribution'),
        ({"attackers.red.effort": {"kind": "gamma", "mean": 1}}, "red.effort.sd: is missing"),
    ],
)
def test_the_daily_game_refuses(values, message):
    assert message in refusal("xu-2015", values)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"defenders.blue.protection": "combined"}, "protection: joins stock and backup"),
        ({"defenders.blue": {"value": 1, "effort": 1, "stock": 1, "backup": True}}, "stock: joins"),
        ({"defenders.blue.effort_cost": 1}, "has no part in the per-cycle game"),
        ({"attackers.red.effort": None}, "must be a number or a distribution"),
    ],
)
def test_the_per_cycle_game_refuses(values, message):
    assert message in refusal("jin-2010", values)


@pytest.mark.parametrize(
    ("values", "message"),
    [({"warmup": 5}, "has no effect"), ({"attackers.red.value": 1}, "has no payoff")],
)
def test_unused_keys_get_a_warning(values, message):
    with pytest.warns(InputWarning, match=message):
        load("jin-2010", values)
