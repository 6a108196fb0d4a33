"""TOML and JSON: what is tolerated, what is refused, and in which words."""

import json

import pytest

from supplyshock.core import limits
from supplyshock.worlds import InputError, InputWarning, load
from supplyshock.worlds.inputs.documents import parse_value
from support import refusal

TOML = 'world = "network"\n[firms."São Paulo"]\ndemand = 20\n'
DOCUMENT = {"world": "network", "firms": {"São Paulo": {"demand": 20}}}
TEXTS = {"a.toml": TOML, "a.JSON": json.dumps(DOCUMENT, indent=1, ensure_ascii=False)}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_scenario_is_the_same_however_it_was_saved(tmp_path, name, encoding):
    (tmp_path / name).write_bytes(TEXTS[name].replace("\n", "\r").encode(encoding))
    assert load(tmp_path / name) == load(DOCUMENT)


def test_a_scenario_may_be_in_a_code_page(tmp_path):
    (tmp_path / "a.toml").write_bytes(TOML.encode("cp1252"))
    with pytest.warns(InputWarning, match="São"):
        assert load(tmp_path / "a.toml") == load(DOCUMENT)


REFUSED = {
    "comma": ("a.toml", "\nseed = 1,5", "line 2, column 9", "`seed = 1,5`", "decimal point"),
    "percent": ("a.toml", "x = 5%", "0.05"),
    "bare text": ("a.toml", "world = network", "in quotes"),
    "curly quotes": ("a.toml", "world = “network”", "straight quotes"),
    "backslash": ("a.toml", r'nodes = "C:\data\nodes.csv"', "backslash"),
    "bare name": ("a.toml", "[firms.São Paulo]", "Quote the name"),
    "table twice": ("a.toml", "[firms.a]\n[firms.a]", "line 2", "Keep one"),
    "unfinished": ("a.toml", "seed = [1,\n", "line 1"),
    "empty": ("a.toml", " \n", "is empty"),
    "toml nan": ("a.toml", "[firms.a]\ndemand = nan", "firms.a.demand: is nan"),
    "long number": ("a.toml", "seed = " + "9" * 5000, "digits"),
    "long hex": ("a.toml", "seed = 0x" + "f" * 5000, "seed", "digits"),
    "deep lists": ("a.toml", "x = " + "[" * 5000 + "]" * 5000, "nested over 32"),
    "deep key": ("a.toml", "a" + ".a" * 50_000 + " = 1", "nested over 32"),
    "key twice": ("a.json", '{"firms": {"a": {}, "a": {}}}', 'key "a" twice'),
    "json nan": ("a.json", '{"seed": NaN}', "seed: is nan"),
    "overflow": ("a.json", '{"seed": 1e999}', "seed: is inf"),
    "last comma": ("a.json", '{"seed": 1,}', "line 1", "comma"),
    "surrogate": ("a.json", r'{"title": "\ud800"}', "half of a Unicode character"),
    "deep json": ("a.json", '{"a":' * 40 + "1" + "}" * 40, "nested over 32"),
    "deeper json": ("a.json", "[" * 100_000, "nested over 32"),
    "many values": ("a.json", "[" + "0," * limits.CELLS + "0]", "5,000,000 values"),
    "a list": ("a.json", "[1]", "no table of keys"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_names_the_cause(tmp_path, case):
    name, text, *expected = REFUSED[case]
    (tmp_path / name).write_text(text, encoding="utf-8")
    message = refusal(tmp_path / name)
    assert all(part in message for part in [name, *expected]), message


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (1.2, "is 1.2. Give a probability from 0 to 1."),
        (-0.1, "is -0.1. Give a probability from 0 to 1."),
        (5, "For 5%, write 0.05."),
        ("0.5", "Give a number, without quotes."),
    ],
)
def test_a_bad_probability_is_explained(value, expected):
    markov = {"kind": "markov", "fail_prob": value, "repair_prob": 0.5}
    assert refusal(DOCUMENT, {"firms.*.disruption": markov}).endswith(expected)


def test_the_limits_on_periods_and_agents_are_stated():
    assert "10,000,000 or less" in refusal(DOCUMENT, {"periods": 10**12})
    crowd = {str(number): {} for number in range(limits.AGENTS + 1)}
    assert "over 250,000 agents" in refusal({"world": "network", "firms": crowd})


def test_a_dictionary_that_holds_itself_is_refused():
    document = {"world": "network"}
    document["firms"] = document
    assert "nested over" in refusal(document)


def test_a_typed_code_stays_text():
    assert [parse_value(text) for text in ("007", "NA", "7", ".5")] == ["007", "NA", 7, 0.5]


def test_the_largest_seed_is_stated_to_its_last_digit():
    with pytest.raises(InputError, match="9,223,372,036,854,775,807 or less"):
        load("serial-chain", {"seed": 2**63})
