"""What the server answers, in every world."""

import tomllib

import pytest

from app_client import CHAIN, ask, frames, sent, toml, upload
from supplyshock.explore.fields import fields
from supplyshock.explore.requests import Entry
from supplyshock.worlds import load
from supplyshock.worlds.base.levers import Asset

SUPPLIERS = {
    "japan-2011": "Merck",
    "advisory-one-supplier": "foundry",
    "xu-2015": "main",
    "contested-chain": "Refinery",
}


def agent(name):
    return {"kind": "agent", "names": [name]}


@pytest.mark.parametrize("example", SUPPLIERS)
def test_a_supplier_can_be_broken_in_every_world(address, example):
    chain, asset = ask(address, "open", example=example)["chain"], agent(SUPPLIERS[example])
    short = [{"path": "replications", "text": "8"}, {"path": "periods", "text": "60"}]
    outage = {"asset": asset, "dials": {}, "alone": True}
    asked = {"chain": chain, "changes": short, "outage": outage, "judged": "outage"}
    assert ask(address, "form", **asked, asset=asset)["outage"]["dials"]
    assert ask(address, "replay", **asked)["words"]["outage"].startswith(SUPPLIERS[example])
    assert ask(address, "compare", **asked)["rows"]


@pytest.mark.parametrize("example", SUPPLIERS)
def test_a_form_gives_back_the_values_that_it_shows(example):
    scenario = load(example)
    lanes = [Asset("lane", link) for link in list(scenario.rules.graph(scenario).edges)[:3]]
    values = {}
    for asset in [None, *(Asset("agent", (name,)) for name in scenario.agents()), *lanes]:
        for each in fields(scenario, asset):
            entry = Entry(path=each["path"], text=each["text"], literal=each.get("literal", False))
            values |= entry.change(scenario).values
    assert len(values) > 20
    assert scenario.with_values(values) == scenario


def test_intervals_tighten_as_replications_come_in(address):
    random = {
        "firms": {"shop": CHAIN["firms"]["shop"] | {"demand": {"kind": "poisson", "mean": 9}}}
    }
    chain = upload(address, {"a.toml": toml(CHAIN | random | {"replications": 256})})["chain"]
    outage = {"asset": agent("boards"), "dials": {}}
    with sent(address, "compare", {"chain": chain, "outage": outage, "judged": "outage"}) as answer:
        rounds = [each for each in frames(answer) if "cards" in each]
    widths = [high - low for low, _, high in (each["cards"][1]["bar"] for each in rounds)]
    assert [each["count"] for each in rounds] == [4, 16, 64, 256]
    assert widths[-1] < widths[1] / 2


def test_before_and_after_are_stored_with_one_warm_up(address):
    chain = upload(address, {"a.toml": toml(CHAIN)})["chain"]
    slower = [{"path": "firms.shop.suppliers.cases.lead_time", "text": "3 weeks"}]
    files = [
        ask(address, "scenario", chain=chain, changes=slower, earlier=e) for e in (True, False)
    ]
    before, after = (tomllib.loads(each["text"])["warmup"] for each in files)
    assert before == after > load(CHAIN).warmup


def test_the_template_opens_as_it_is(address):
    with sent(address, "template.xlsx") as response:
        assert upload(address, {"mine.xlsx": response.read()})["asks"] == ["stress"]
