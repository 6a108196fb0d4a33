"""A network in tables is the network that its scenario file would spell out."""

from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from supplyshock.worlds import InputError, InputWarning, from_graph, from_tables, load
from supplyshock.worlds.network.places import Places
from support import command, refusal

NODES = """name,processing_time,base_stock,fail_prob,repair_prob,demand_mean,demand_sd
007,2,40,0.05,0.5,,
NA,,,,,,
São Paulo,1.5,60,,,20,5
St. Louis,,10,,,8,
"""
LINKS = """supplier,customer,item,rank,quantity,lead_time,premium
NA,São Paulo,1E5,2,2,,0.5
007,São Paulo,1E5,1,2,3,
São Paulo,St. Louis,,,,1,
"""
SPELT_OUT = {
    "world": "network",
    "suppliers": {
        "007": {
            "processing_time": 2,
            "policy": {"level": 40},
            "disruption": {"kind": "markov", "fail_prob": 0.05, "repair_prob": 0.5},
        },
        "NA": {},
    },
    "firms": {
        "São Paulo": {
            "processing_time": 1.5,
            "policy": {"level": 60},
            "demand": {"kind": "gamma", "mean": 20, "sd": 5},
            "suppliers": {
                "NA": {"item": "1E5", "rank": 2, "quantity": 2, "premium": 0.5},
                "007": {"item": "1E5", "rank": 1, "quantity": 2, "lead_time": 3},
            },
        },
        "St. Louis": {
            "policy": {"level": 10},
            "demand": 8,
            "suppliers": {"São Paulo": {"lead_time": 1}},
        },
    },
}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def chain(nodes=NODES, links=LINKS, keys=""):
    Path("nodes.csv").write_text(nodes, encoding="utf-8")
    Path("links.csv").write_text(links, encoding="utf-8")
    toml = f'world = "network"\nnodes = "nodes.csv"\nlinks = "links.csv"\n{keys}'
    Path("chain.toml").write_text(toml, encoding="utf-8")
    return "chain.toml"


def frames():
    chain()
    texts = dict.fromkeys(["name", "supplier", "customer", "item"], str)
    return [
        pd.read_csv(file, dtype=texts, keep_default_na=False, na_values=[""])
        for file in ("nodes.csv", "links.csv")
    ]


def firm(row):
    """The keys of the one stage in a table that is given as a dictionary."""
    return from_tables(pd.DataFrame([{"name": "shop", **row}])).document()["firms"]["shop"]


def test_csv_tables_give_the_scenario_that_is_spelt_out():
    assert load(chain()) == load(SPELT_OUT)


def test_headers_may_have_any_case_and_spacing_and_names_any_unicode_form():
    nodes = NODES.replace("base_stock", " Base Stock").replace("name", "NAME")
    links = LINKS.replace("lead_time", "LeadTime").replace("São P", "Sa\u0303o\xa0P")
    assert load(chain(nodes, links)) == load(SPELT_OUT)


@pytest.mark.parametrize("keys", [["workbook"], ["nodes"], ["nodes", "links"], []])
def test_a_workbook_gives_it_however_it_is_named(keys):
    with pd.ExcelWriter("chain.xlsx") as book:
        for sheet, frame in zip(["Nodes", "LINKS "], frames(), strict=True):
            frame.to_excel(book, sheet_name=sheet, index=False, startrow=2)
    named = {"world": "network", **dict.fromkeys(keys, "chain.xlsx")} if keys else "chain.xlsx"
    assert load(named) == load(SPELT_OUT)


def test_a_folder_of_tables_and_two_frames_give_it():
    nodes, links = frames()
    Path("chain.toml").unlink()
    assert load(".") == from_tables(nodes, links) == load(SPELT_OUT)
    assert from_tables(nodes.set_index("name"), links, {"seed": 3}) == load(SPELT_OUT, {"seed": 3})


def test_a_graph_gives_it():
    graph = nx.DiGraph()
    for name, keys in (SPELT_OUT["suppliers"] | SPELT_OUT["firms"]).items():
        graph.add_node(name, **{key: value for key, value in keys.items() if key != "suppliers"})
        graph.add_edges_from((each, name, link) for each, link in keys.get("suppliers", {}).items())
    assert from_graph(graph) == load(SPELT_OUT)


def test_a_bad_graph_is_refused_by_node_and_edge():
    graph = nx.DiGraph([(1, 2, {"lead_time": -1})])
    graph.add_node(2, demand=5, capacity="lots")
    with pytest.raises(InputError) as error:
        from_graph(graph)
    places = {problem.place for problem in error.value.problems}
    assert places == {'nodes, row "2", column capacity', 'links, row "1 -> 2", column lead_time'}
    with pytest.raises(InputError, match="DiGraph"):
        from_graph(graph.to_undirected())


@pytest.mark.parametrize(
    ("row", "key", "expected"),
    [
        ({"demand": 5, "demand_sd": 2}, "demand", {"kind": "gamma", "mean": 5, "sd": 2}),
        ({"demand_mean": 5, "Demand.Kind": "poisson"}, "demand", {"kind": "poisson", "mean": 5}),
        ({"demand": '{ kind = "poisson", mean = 5 }'}, "demand", {"kind": "poisson", "mean": 5}),
        ({"demand": 5, "market": "007"}, "market", "007"),
        ({"demand": 5, "fail_prob": 0, "repair_prob": 0}, "disruption", None),
        (
            {"demand": 5, "base_stock": 9, "policy.reorder_point": 3},
            "policy",
            {"kind": "s_S", "reorder_point": 3, "level": 9},
        ),
        (
            {"demand": 5, "disruption.kind": "scripted", "disruption.down": "[[3, 5]]"},
            "disruption",
            {"kind": "scripted", "down": [[3, 5]]},
        ),
    ],
)
def test_any_dotted_key_is_a_column(row, key, expected):
    assert firm(row).get(key) == expected


def test_the_nodes_can_name_suppliers_and_defenders():
    nodes = "name,suppliers,suppliers.a.lead_time,demand,effort,value\na\nb,a,,5\nc,,2,,3,9\n"
    loaded = load(chain(nodes, "supplier,customer\n"))
    assert list(loaded.firms["b"].suppliers) == ["a"]
    assert loaded.defenders["c"].suppliers["a"].lead_time.value == 2


def test_a_demand_of_zero_does_not_make_a_supplier_a_firm():
    assert load(chain(NODES.replace("0.5,,", "0.5,0,0"))) == load(SPELT_OUT)


def test_the_scenario_file_overrides_the_tables():
    keys = """
    [suppliers.007]
    disruption.fail_prob = 0.2
    [firms."São Paulo"]
    demand = { kind = "poisson", mean = 7 }
    suppliers = ["007"]
    [firms.NA]
    demand = 1
    [firms."St. Louis".suppliers."São Paulo"]
    premium = 4
    """
    loaded = load(chain(keys=keys))
    failures, louis = loaded.suppliers["007"].disruption, loaded.firms["St. Louis"]
    assert (failures.fail_prob, failures.repair_prob) == (0.2, 0.5)
    assert loaded.firms["São Paulo"].demand.kind == "poisson"
    assert {n: at.quantity for n, at in loaded.firms["São Paulo"].suppliers.items()} == {"007": 2}
    assert loaded.group_of("NA") == "firms"
    assert [(link.lead_time.value, link.premium) for link in louis.suppliers.values()] == [(1, 4)]


@pytest.mark.parametrize("name", ["007", "NA", "1E5", "São Paulo", "St. Louis", "Acme Inc.", "=A1"])
def test_a_name_stays_as_typed_in_a_path_with_or_without_quotes(name):
    file = chain(f"name,demand\nSt,1\n{name},2\n", "supplier,customer\n")
    for path in (f"firms.{name}.demand", f'firms."{name}".demand'):
        assert load(file, {path: 9}).firms[name].demand.value == 9


def test_another_table_can_be_set():
    Path("other.csv").write_text(NODES.replace("8,", "9,"), encoding="utf-8")
    assert load(chain(), {"nodes": "other.csv"}).firms["St. Louis"].demand.value == 9


def test_every_problem_is_refused_at_once_with_file_row_and_column():
    nodes = NODES.replace("0.05,0.5", "1.2,").replace("1.5,60", "soon,-1") + "NA\n,4\n"
    links = LINKS + "St. Louis,007\nNB,St. Louis\nNA,St Louis\nNA,São Paulo\nNA,007,,,0\n"
    result = command("check", chain(nodes, links, "[suppliers.NA]\ncapacity = -1"))
    assert result.exit_code == 2
    found = dict(line.split(": ", 1) for line in result.stderr.splitlines())
    expected = {
        "nodes.csv, row 2, column fail_prob": "probability from 0 to 1",
        "nodes.csv, row 2, column repair_prob": "is missing",
        "nodes.csv, row 4, column processing_time": 'is "soon"',
        "nodes.csv, row 4, column base_stock": "is -1",
        "nodes.csv, row 6, column name": '"NA" is also in row 3',
        "nodes.csv, row 7, column name": "is empty",
        "links.csv, row 5, column supplier": "cycle: 007 -> São Paulo -> St. Louis -> 007",
        "links.csv, row 6, column supplier": 'no stage is named "NB"',
        "links.csv, row 7, column customer": 'Did you mean "St. Louis"?',
        "links.csv, row 8, column supplier": "is also in row 2",
        "links.csv, row 9, column quantity": "is 0",
        "chain.toml": "suppliers.NA.capacity: is -1",
    }
    assert found.keys() == expected.keys()
    assert all(words in found[place] for place, words in expected.items()), found


@pytest.mark.parametrize(
    ("nodes", "expected"),
    [
        ("names,demand\na,1\n", 'nodes.csv, row 1: has no column "name"'),
        ("name,demand,Demand\na,1,2\n", "column Demand: is there twice"),
        ("name,demand,base_stock,policy.level\na,1,2,3\n", "policy.level: says what column base"),
        ("name,demand,shortage\na,1,\nb,,lost\n", "row 3, column shortage: is for firms"),
        ("name,demand\nsystem,1\n", "row 2, column name: is the name of the totals"),
        ("name,demand,fail_prob\na,1,0.1\n", "row 2: disruption.repair_prob: is missing"),
        ("name\n" + "a\n" * 250_001, "over the limit of 250,000 rows"),
    ],
    ids=range(7),
)
def test_a_table_that_cannot_be_meant_is_refused(nodes, expected):
    assert expected in refusal(chain(nodes, "supplier,customer\n"))


@pytest.mark.parametrize(
    ("path", "mend"),
    [
        ("suppliers.007.base_stock", "Write policy.level."),
        ("suppliers.007.fail_prob", "Write disruption.fail_prob."),
        ("007.capacity", "Write suppliers.007.capacity."),
    ],
)
def test_a_path_in_the_words_of_a_table_is_spelt_out(path, mend):
    assert refusal(chain(), {path: 1}).endswith(mend)


def test_a_missing_table_is_refused_at_its_key():
    message = refusal(chain(), {"links": "link.csv"})
    assert message.startswith('chain.toml: links: there is no file "link.csv"')
    assert 'Did you mean "links"?' in refusal({**SPELT_OUT, "link": "links.csv"})


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"nodes": NODES.replace("sd\n", "sd,Holding costs\n")},
            'ignored. Did you mean "holding_c',
        ),
        ({"nodes": NODES.replace("sd\n", "sd,Lead time\n")}, "ignored. It belongs in links"),
        ({"links": LINKS.replace("um\n", "um,Capacity\n")}, "ignored. It belongs in nodes"),
        ({"nodes": NODES.replace("sd\n", "sd,Inventory\n")}, "could mean on_hand or safety_stock"),
        ({"nodes": NODES + "Total,,110,,,28,\n"}, "row 6, column name: looks like a row of totals"),
        ({"links": LINKS.replace("1E5,1", "1e5,1")}, "row 3, column item: .* another item"),
        ({"keys": '[firms."St Louis"]\ndemand = 9'}, 'new firm .* Did you mean "St. Louis"'),
    ],
)
def test_what_may_be_a_slip_is_told(changes, expected):
    with pytest.warns(InputWarning, match=expected):
        load(chain(**changes))


def test_names_stay_text_in_the_terminal_and_in_results_and_place_no_file():
    names = ["=1+1", "[red]x[/]", "\x1b[2Jx", "../../up"]
    file = chain("name,demand\n" + "".join(f"{n},1\n" for n in names), "supplier,customer\n")
    options = ["--replications", 2, "--set", "periods=3", "--engine", "mesa"]
    result = command("run", file, *options, "--out", "a/b/out")
    assert "[red]x[/]" in result.stdout
    assert "\x1b" not in result.stdout
    assert set(pd.read_csv("a/b/out/summary.csv").agent) == {"system", "'=1+1", *names[1:]}
    assert not list(Path().rglob("up*"))


def test_a_pattern_fits_a_name_with_a_no_break_space():
    nodes = "name,demand\nTaiwan gears,1\nTaiwan\xa0frames,1\nItaly brakes,1\n"
    event = '[events.storm]\nhits = ["Taiwan *"]\n'
    scenario = load(chain(nodes, "supplier,customer\n", event), {'firms."Taiwan *".demand': 7})
    taiwanese = ["Taiwan gears", "Taiwan\xa0frames"]
    assert [name for name, firm in scenario.firms.items() if firm.demand.value == 7] == taiwanese
    assert Places(scenario.stages(), {}).reach(scenario.events["storm"]).stages == taiwanese


def test_sites_that_look_the_same_are_one_and_a_slip_is_told():
    nodes = "name,demand,site\na,1,Brno\xa0plant\nb,1,Brno plant\nc,1,BRNO PLANT\n"
    with pytest.warns(InputWarning, match='row 4, column site: "BRNO PLANT" differs only slightly'):
        scenario = load(chain(nodes, "supplier,customer\n"))
    assert [firm.site for firm in scenario.firms.values()] == [*["Brno plant"] * 2, "BRNO PLANT"]
