"""Whatever we are given, the outcome is a scenario or an `InputError`."""

import io
import zipfile
from contextlib import suppress
from functools import cache

import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

from supplyshock.worlds import InputError, convert, examples, from_tables, load
from supplyshock.worlds.inputs.documents import parse_value, read_document
from supplyshock.worlds.inputs.paths import plain
from supplyshock.worlds.network.tables.layouts import link_layout, node_layout

pytestmark = pytest.mark.filterwarnings("ignore::supplyshock.worlds.InputWarning")
thorough = settings(max_examples=2 * settings().max_examples)

FILES = {
    "scenario.toml": b"""world = "network"
nodes = "nodes.csv"
links = "links.csv"
[firms.shop]
demand = { kind = "series", file = "sales.csv", column = "units" }
""",
    "nodes.csv": b"name,base_stock,fail_prob,repair_prob\nplant,1200,5%,0.5\nshop,3.5,,\n",
    "links.csv": b"supplier;customer;item;lead_time\nplant;shop;frame;1,5\n",
    "sales.csv": b"week,units\n1,20\n2,30\n",
    "scenario.json": b'{"world": "network", "firms": {"a": {"demand": 1.5, "suppliers": []}}}',
    "chain.xml": b"""<chain><stage stageName="a" stageCost="1" stageTime="2" StageTime_1_v="2"
StageTime_1_p="1"/><stage stageName="b" stageCost="0" stageTime="1" stDevStageTime="1"
avgDemand="3" stDevDemand="2"/><arc from="a" to="b"/></chain>""",
}
TOKENS = [*(bytes([byte]) for byte in b"\0\t\n\r \"%',-.0;<=[\\]{}\x81\xe9\xff"), b"e99", b"nan"]
edits = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 4), st.sampled_from(TOKENS) | st.binary(max_size=3)),
    min_size=1,
    max_size=3,
)

WORDS = ["", " ", "a", "b", "*", "system", "kind", "gamma", "series", "threat", "file", "[1", "{}"]
NUMBERS = [0, 1, -1, 2, 0.5, 1e-300, 1e15, 1e300, 10**30, "1,234", "5%"]
words = st.sampled_from(WORDS)
scalars = words | st.sampled_from(NUMBERS) | st.none() | st.booleans() | st.floats() | st.dates()
values = st.recursive(
    scalars,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=2),
    max_leaves=4,
)


def edited(data, changes):
    for where, length, new in changes:
        at = int(where * len(data))
        data = data[:at] + new + data[at + length :]
    return data


def locations(node, here=()):
    for key, item in node.items() if isinstance(node, dict) else enumerate(node):
        yield (*here, key)
        if isinstance(item, dict | list):
            yield from locations(item, (*here, key))


@cache
def example(name):
    """An example with its defaults spelt out, and as it is written."""
    return load(name).document(), read_document(examples()[name])


@thorough
@given(st.sampled_from(list(FILES)), edits)
def test_a_damaged_text_file(tmp_path_factory, name, changes):
    folder = tmp_path_factory.mktemp("fuzz")
    for each, data in FILES.items():
        (folder / each).write_bytes(edited(data, changes) if each == name else data)
    with suppress(InputError):
        if name == "chain.xml":
            scenario = load(convert(folder / name, folder / "out"))
        else:
            scenario = load(folder / name if name.startswith("scenario") else folder)
        assert load(scenario.document()) == scenario


@cache
def workbook_parts():
    with pd.ExcelWriter(stream := io.BytesIO(), engine="openpyxl") as book:
        pd.DataFrame({"name": ["a", "b"], "demand": [None, 2]}).to_excel(book, sheet_name="nodes")
        pd.DataFrame({"supplier": ["a"], "customer": ["b"]}).to_excel(book, sheet_name="links")
    with zipfile.ZipFile(stream) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@given(st.sampled_from(["sheet1.xml", "workbook.xml", "styles.xml", "the archive"]), edits)
def test_a_damaged_workbook(tmp_path_factory, part, changes):
    file = tmp_path_factory.mktemp("fuzz") / "chain.xlsx"
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in workbook_parts().items():
            archive.writestr(name, edited(data, changes) if name.endswith(part) else data)
    if part == "the archive":
        file.write_bytes(edited(file.read_bytes(), changes))
    with suppress(InputError):
        assert load(file).firms


@thorough
@given(st.data())
def test_any_cells_under_any_known_headers(data):
    def frame(layout, rows):
        names = st.sampled_from([column.name for column in layout.columns.values()])
        cells = st.dictionaries(names, values, max_size=3)
        return pd.DataFrame([row | data.draw(cells) for row in rows], dtype=object)

    nodes = frame(node_layout(), [{"name": "a"}, {"name": "b", "demand_mean": 1}])
    links = frame(link_layout(), [{"supplier": "a", "customer": "b"}])
    keys = st.dictionaries(st.sampled_from(["suppliers", "demand", "policy"]), values, max_size=1)
    with suppress(InputError):
        scenario = from_tables(nodes, links, {"firms": {"b": data.draw(keys)}})
        assert load(scenario.document()) == scenario


@thorough
@given(st.sampled_from(list(examples())), st.data())
def test_any_value_at_any_key_of_an_example(name, data):
    document = plain(data.draw(st.sampled_from(example(name))))
    *parents, last = data.draw(st.sampled_from(list(locations(document))))
    node = document
    for key in parents:
        node = node[key]
    node[last] = data.draw(values)
    with suppress(InputError):
        scenario = load(document)
        assert load(scenario.document()) == scenario


@thorough
@given(
    st.lists(words | st.sampled_from(["firms", "demand", "suppliers", "1", '"']), max_size=4),
    st.text('01.e-[]{}=",a \n', max_size=8),
)
def test_any_setting(keys, text):
    document = {"world": "network", "firms": {"a": {"demand": 1}, "b": {"suppliers": ["a"]}}}
    with suppress(InputError):
        assert load(document, {".".join(keys): parse_value(text)}).firms
