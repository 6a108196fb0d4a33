"""The fast engine's sample path, against the one that Mesa's agents record."""

import numpy as np
import pytest

from random_networks import quietly, random_network
from supplyshock.runs import quick_path, sample_path
from supplyshock.worlds import InputError, load

LANES = {
    "world": "network",
    "periods": 14,
    "reroute": True,
    "suppliers": {"near": {"capacity": 20}, "far": {}},
    "firms": {
        "shop": {
            "demand": 10,
            "price": 3,
            "sourcing": "backup",
            "suppliers": {"near": {"cover": 1, "lead_time": 1}, "far": {"lead_time": 1}},
        }
    },
    "events": {
        name: {"disruption": {"kind": "scripted", "down": [down], "severity": severity}, **reach}
        for name, down, severity, reach in [
            ("shut", [2, 4], 1, {"lanes": [["near", "shop"]]}),
            ("slowed", [6, 7], 0.5, {"lanes": [["near", "shop"]], "hits": ["near"]}),
            ("delayed", [10, 11], 1, {"lanes": [["near", "shop"]], "delay": 2}),
        ]
    },
}


def rows(table):
    return sorted(map(tuple, table.astype(object).where(table.notna(), "").to_numpy()))


@pytest.mark.parametrize("document", [LANES, *map(random_network, range(6))])
def test_it_gives_the_numbers_of_the_sample_path(document):
    scenario = quietly(document)
    quick, full = (each(scenario, 3, replication=2) for each in (quick_path, sample_path))
    for group in ("suppliers", "firms", "defenders", "attackers", "system"):
        ours, theirs = (path.table(group).set_index(["period", "agent"]) for path in (quick, full))
        assert list(ours.index) == list(theirs.sort_index().index)
        for variable in ours.columns.intersection(theirs.columns):
            np.testing.assert_array_equal(ours[variable], theirs[variable].sort_index(), variable)
        for state in {"closed", "moved", "slowed", "short", "struck"} & set(theirs):
            assert state in ours or not theirs[state].any()
    assert rows(quick.flows) == rows(full.flows[full.flows["via"] != "rival"])
    assert rows(quick.table("lanes")) == rows(full.table("lanes"))
    if document is LANES:
        assert set(quick.table("lanes")["state"]) == {"shut", "slowed", "delayed", "rerouted"}


@pytest.mark.parametrize("scenario", [LANES, "xu-2015"])
def test_it_stops_where_it_is_asked_to_in_any_world(scenario):
    path = quick_path(load(scenario), periods=5)
    assert (path.periods, path.cut, path.suppliers["period"].max()) == (5, True, 5)


@pytest.mark.parametrize("path", [quick_path, sample_path])
@pytest.mark.parametrize(
    ("key", "value"),
    [("periods", -3), ("periods", np.nan), ("replication", -1), ("replication", 1.5)],
)
def test_a_length_or_a_replication_that_cannot_be_is_refused(path, key, value):
    with pytest.raises(InputError, match=f"{key}: is {value}"):
        path(load("serial-chain"), **{key: value})


@pytest.mark.parametrize("path", [quick_path, sample_path])
def test_a_period_that_is_begun_is_recorded(path):
    assert path(load("serial-chain"), periods=2.5).periods == 3
