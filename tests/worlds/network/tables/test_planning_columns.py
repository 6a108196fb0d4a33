"""The columns of a planner's keys, also in tables that use those headers for something else."""

import pytest

from company_files import network
from supplyshock.worlds import InputError

LINKS = "supplier,customer\nmill,shop\n"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_stage_with_no_figure_has_no_safety_stock_unless_the_table_has_levels():
    scenario, _ = network("name,demand,cover\nmill,,\nshop,10,2\n", LINKS)
    assert (scenario.suppliers["mill"].safety_stock, scenario.firms["shop"].safety_stock) == (
        0,
        None,
    )
    scenario, _ = network("name,demand,cover,base_stock\nmill,,,\nshop,10,2,\n", LINKS)
    assert scenario.suppliers["mill"].safety_stock is None


def test_a_level_wins_over_any_other_figures_in_its_row():
    nodes = "name,demand,base_stock,on_hand,service_level\nmill,,5,1,95\nshop,10,20,3,99\n"
    scenario, said = network(nodes, LINKS)
    assert scenario == network("name,demand,base_stock\nmill,,5\nshop,10,20\n", LINKS)[0]
    assert said.count("is ignored, since the row gives a level") == 2


@pytest.mark.parametrize(
    ("column", "cell", "given"),
    [
        ("base_stock", 9, {"cover": 2}),
        ("on_hand", 9, {"cover": 2}),
        ("cover", 2, {"policy": {"level": 9}}),
    ],
)
def test_the_scenario_file_replaces_a_stock_figure_of_another_kind(column, cell, given):
    scenario, said = network(f"name,demand,{column}\nshop,10,{cell}\n", firms={"shop": given})
    assert (scenario, said) == network("name,demand\nshop,10\n", firms={"shop": given})


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("priority", "High,Low"),
        ("on_hand", "yes,no"),
        ("reroute", "by sea,never"),
        ("cover", "tarp,"),
        ("Shortage (units)", "3,40"),
    ],
)
def test_a_column_of_another_kind_altogether_is_ignored(header, cells):
    scenario, said = network(
        "name,demand,{}\nmill,,{}\nshop,10,{}\n".format(header, *cells.split(",")), LINKS
    )
    assert scenario == network("name,demand\nmill,\nshop,10\n", LINKS)[0]
    assert f"column {header}: holds cells such as" in said


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("priority", "Low"),
        ("on_hand", "-5"),
        ("on_hand", "#N/A"),
        ("site", "#N/A"),
        ("MOQ", "-1"),
        ("review_period", "0"),
        ("recovery_time", "2.5"),
    ],
)
def test_a_cell_that_does_not_fit_counts_as_empty_unless_its_column_is_mapped(header, cell):
    nodes = f"name,demand,{header}\na,1,1\nb,1,{{}}\n"
    scenario, said = network(nodes.format(cell))
    assert scenario == network(nodes.format(""))[0]
    assert f"row 3, column {header}: " in said and "counts as empty" in said
    with pytest.raises(InputError, match=f"row 3, column {header}: "):
        network(nodes.format(cell), columns={header: header})


def test_a_link_with_half_a_disruption_has_none():
    nodes = "name,demand\nmill,\nshop,1\n"
    scenario, said = network(nodes, "supplier,customer,fail_prob\nmill,shop,0.1\n")
    assert scenario == network(nodes, LINKS)[0]
    assert "column fail_prob: repair_prob is missing" in said


@pytest.mark.parametrize(("header", "cell"), [("cover", "2 weeks"), ("Capacity (units)", "-1")])
def test_a_cell_that_is_plainly_ours_is_refused(header, cell):
    with pytest.raises(InputError, match="row 2, column"):
        network(f"name,demand,{header}\nshop,1,{cell}\n")


def test_their_units_are_converted():
    nodes = "name,demand,Safety stock (days),Review period (days),reroute\n"
    nodes += "mill,,7,,No\nshop,1,10.5,13,Y\n"
    links = "supplier,customer,Share (%),MOQ,Fail prob (%),repair_prob\nmill,shop,70,5,2,0.5\n"
    scenario, said = network(nodes, links, time_unit="week")
    shop = scenario.firms["shop"]
    link = shop.suppliers["mill"]
    assert (shop.cover, shop.review_period, shop.reroute) == (1.5, 2, True)
    assert (link.share, link.min_order, link.disruption.fail_prob) == (0.7, 5, 0.02)
    assert '"13 days" is 1.86 weeks, and is taken as 2' in said


def test_a_link_that_never_fails_has_no_disruption():
    links = "supplier,customer,fail_prob,repair_prob\nmill,shop,0,0\n"
    scenario, _ = network("name,demand\nmill,\nshop,1\n", links)
    assert scenario.firms["shop"].suppliers["mill"].disruption is None


@pytest.mark.parametrize(("shares", "is_named"), [(("100%", "100%"), True), ((70, 30), False)])
def test_whole_shares_that_make_needed_parts_alternatives_are_named(shares, is_named):
    links = "supplier,customer,share\nmill,shop,{}\nfarm,shop,{}\n".format(*shares)
    _, said = network("name,demand\nmill,\nfarm,\nshop,1\n", links)
    assert ("If all are needed, give each an item" in said) == is_named
