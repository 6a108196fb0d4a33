"""The JSON Schema accepts what we accept, and catches the slips that an editor should."""

import json

import pytest
from jsonschema import Draft202012Validator

from supplyshock.worlds import examples, load
from supplyshock.worlds.inputs.documents import read_document
from support import command


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(command("schema").stdout)
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def network(**keys):
    return {"world": "network", "firms": {"shop": keys}}


@pytest.mark.parametrize("name", examples())
def test_an_example_fits_as_written_and_as_resolved(validator, name):
    validator.validate(read_document(examples()[name]))
    validator.validate(load(name).document())


def test_files_and_partial_overrides_of_tables_fit(validator):
    validator.validate(network(demand={"kind": "series", "file": "a.csv", "column": "units"}))
    validator.validate({**network(disruption={"fail_prob": 0.1}), "workbook": "chain.xlsx"})


def test_a_json_file_may_name_the_schema(validator, tmp_path):
    document = {"$schema": "schema.json", **network(demand=1)}
    validator.validate(document)
    (tmp_path / "a.json").write_text(json.dumps(document))
    assert load(tmp_path / "a.json") == load(network(demand=1))


@pytest.mark.parametrize(
    "document",
    [
        {},
        {"world": "netwrok"},
        {"world": "market", "nodes": "nodes.csv"},
        {**network(demand=1), "periods": 0},
        {**network(demnad=1), "nodes": "nodes.csv"},
        network(demand=-1),
        network(holding_cost=-1),
        network(disruption={"kind": "markov", "fail_prob": 0.1}),
        network(disruption={"kind": "markov", "fail_prob": 1.2, "repair_prob": 0.5}),
    ],
)
def test_a_slip_does_not_fit(validator, document):
    assert not validator.is_valid(document)
