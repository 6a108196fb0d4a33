"""Classes in stress tests, and on the command line."""

import json
import shlex

import pandas as pd
import pytest
import tomli_w

from chains import chain, level
from supplyshock.agents import Firm, compiled
from supplyshock.runs import harden, stress
from support import command, command_json

RULE = """
from supplyshock.agents import Firm

class Hoarder(Firm):
    extra: float = 20.0

    def choose_order(self, position, reorder_point, level):
        return max(0.0, level + self.extra - position)
"""


def shop(stock):
    values = {"firms.shop.suppliers": {"mill": {"lead_time": 1}}, "warmup": 4}
    return chain({"mill": {}}, 14, values, holding_cost=1, stockout_cost=9, **level(stock))


class Hoarder(Firm):
    extra: float = 0.0

    def step(self):
        self.extra = min(20.0, self.extra + 10.0)

    def choose_order(self, position, reorder_point, level):
        return max(0.0, level + self.extra - position)


@pytest.mark.parametrize("kind", [Hoarder, compiled(type("Fast", (Hoarder,), {}))])
def test_a_rule_that_holds_20_more_is_stressed_and_hardened_as_a_level_20_higher(kind):
    scenario, same = shop(20).with_agents({"shop": kind}), shop(40)
    mine, theirs = (stress(each, 5, workers=1) for each in (scenario, same))
    pd.testing.assert_frame_equal(mine.tables()["summary.csv"], theirs.tables()["summary.csv"])
    assert mine.findings() == theirs.findings()
    mine, theirs = (harden(each, 8, 10, workers=1) for each in (scenario, same))
    pd.testing.assert_frame_equal(mine.tables()["curve.csv"], theirs.tables()["curve.csv"])


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rules.py").write_text(RULE)
    (tmp_path / "shop.toml").write_text(tomli_w.dumps(shop(20).document()))
    return tmp_path


def on_hand(rows):
    return next(r["mean"] for r in rows if (r["agent"], r["metric"]) == ("shop", "on_hand"))


def test_a_result_is_repeated_only_with_the_option_again(files):
    options = [
        "--agent",
        "sh*=rules.py:Hoarder",
        "--set",
        "firms.shop.extra=5",
        "--replications",
        2,
    ]
    assert (
        on_hand(command_json("compare", "shop.toml", *options, "--out", "out")["differences"]) == 5
    )
    _, name, file, *repeat = shlex.split(
        json.loads((files / "out/manifest.json").read_text())["repeat"]
    )
    assert on_hand(command_json(name, f"out/{file}", *repeat)["differences"]) == 5
    (files / "rules.py").write_text("raise SystemExit(9)")
    result = command("run", "out", "--json")
    assert on_hand(json.loads(result.stdout)["summary"]) == 10
    assert "--agent" in result.stderr


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("rules.py:Hoarder", "needs a name"),
        ("shop=rule.py:Hoarder", "no file"),
        ("shop=rules.py:Horder", 'Did you mean "Hoarder"'),
        ("shop=shop.toml:Hoarder", "line"),
    ],
)
def test_a_bad_option_is_explained(files, option, message):
    result = command("run", "shop.toml", "--agent", option, "--json")
    assert result.exit_code == 2
    assert message in " ".join(result.stderr.split())


def test_setting_a_field_without_a_type_says_how_to_declare_it(tmp_path):
    (tmp_path / "rule.py").write_text(RULE.replace("extra: float", "extra"))
    agent = f"store={tmp_path / 'rule.py'}:Hoarder"
    result = command("run", "serial-chain", "--agent", agent, "--set", "firms.store.extra=1")
    assert "Write it as `extra: float = 20.0`" in result.stderr
