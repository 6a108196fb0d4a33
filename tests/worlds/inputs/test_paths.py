"""Dotted paths, as `with_values`, `values_at` and `--set` take them."""

import numpy as np
import pytest
from hypothesis import example, given, strategies as st

from supplyshock.worlds import InputError, load
from supplyshock.worlds.inputs.paths import format_path, locate


@pytest.fixture(scope="module")
def japan():
    firm = {"suppliers": ["Merck"], "demand": 5}
    return load("japan-2011", {'firms."St. Louis"': firm, "suppliers.steady": {}})


def test_a_change_gives_a_copy_that_differs_there_alone(japan):
    changed = japan.with_values({"firms.Nissan.raw_stock": 48})
    assert (changed.firms["Nissan"].raw_stock, japan.firms["Nissan"].raw_stock) == (48, 24)
    assert changed.with_values({"firms.Nissan.raw_stock": 24}) == japan


@pytest.mark.parametrize("name", ['"St. Louis"', "'St. Louis'", "St. Louis"])
def test_a_name_may_hold_a_dot(japan, name):
    assert japan.with_values({f"firms.{name}.demand": 7}).firms["St. Louis"].demand == 7


def test_a_star_stands_for_every_name(japan):
    assert japan.with_values({"firms.*.demand": 7}).values_at("firms.*.demand") == {
        "firms.Detroit.demand": 7,
        "firms.ToyotaHonda.demand": 7,
        "firms.Nissan.demand": 7,
        'firms."St. Louis".demand': 7,
    }


def test_a_star_passes_over_agents_that_lack_the_table(japan):
    changed = japan.with_values({"suppliers.*.disruption.reopen_prob": 0.5})
    chances = [
        spec.disruption and spec.disruption.reopen_prob for spec in changed.suppliers.values()
    ]
    assert chances == [0.5, 0.5, 0.5, 0.5, None]


def test_list_items_count_from_1(japan):
    changed = japan.with_values(
        {"firms.Detroit.alternate_costs.2.1": 5, "firms.Detroit.alternate_costs.*.4": 20}
    )
    assert changed.firms["Detroit"].alternate_costs == [[3, 4, 6, 20], [5, 6, 8, 20]]


def test_none_removes_a_value_and_brings_back_its_default(japan):
    changed = japan.with_values(
        {"replications": None, "firms.Nissan": None, "firms.Detroit.suppliers.1": None}
    )
    assert changed.replications == 100
    assert "Nissan" not in changed.firms
    assert changed.firms["Detroit"].suppliers == ["Merck"]


def test_values_that_are_valid_only_together_may_be_set_together(japan):
    site = "suppliers.steady.relocation"
    changed = japan.with_values({f"{site}.fixed_cost": 9, f"{site}.unit_cost": 1})
    assert changed.values_at(f"{site}.theta") == {f"{site}.theta": 0.5}


def test_numpy_values_and_whole_floats_are_taken(japan):
    breaks = "firms.Nissan.alternate_breaks"
    changed = japan.with_values({"seed": np.int64(3), "periods": 20.0, breaks: np.arange(1, 4)})
    assert (changed.seed, changed.periods) == (3, 20)
    assert changed.values_at(breaks) == {breaks: [1, 2, 3]}


def test_a_scenario_is_rebuilt_from_its_document(japan):
    assert load(japan.document()) == japan


@example("*")
@example("1")
@example("a.b")
@example("'a'")
@example("a\n")
@given(st.text(min_size=1))
def test_the_path_in_a_message_leads_back_to_its_place(name):
    document = {"firms": {name: {"demand": [1, 2]}, "other": {}}}
    place = ("firms", name, "demand", 1)
    assert locate(document, format_path(place)) == [place]


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("firms.Nisan.demand", 'none of the firms is named "Nisan". Did you mean "Nissan"'),
        ("firms.Nissan.demnd", 'firms.Nissan.demnd: is not a known key. Did you mean "demand"'),
        ("firm.Nissan.demand", 'Did you mean "firms"'),
        ("firms.Nissan.demand.mean", "which has no parts"),
        ("firms.Nissan.alternate_breaks.0", "an item from 1 to 3"),
        ("firms.Nissan.alternate_breaks.4", "an item from 1 to 3"),
        ("events.*.hits", "matches nothing"),
        ("firms..demand", "is not a dotted path"),
        ("firms.", "is not a dotted path"),
        ("", "is not a dotted path"),
    ],
)
def test_a_path_to_nowhere_is_refused(japan, path, message):
    with pytest.raises(InputError, match=message):
        japan.with_values({path: 1})
