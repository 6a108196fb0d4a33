"""What a first-time caller may hand to the Python functions."""

import pytest

from supplyshock import Firm, runs
from supplyshock.viz import write_report
from supplyshock.worlds import InputError, from_tables, load

VARY = {"seed": (1, 2)}
ARGUMENTS = {
    runs.compare: (),
    runs.harden: (2, 1),
    runs.optimize: (VARY,),
    runs.replicate: (),
    runs.run: (),
    runs.sample_path: (),
    runs.sensitivity: (VARY, "system.cost"),
    runs.solve: (),
    runs.stress: (2,),
    runs.sweep: (VARY,),
    runs.sweep_solutions: (VARY,),
}


@pytest.mark.parametrize("function", ARGUMENTS)
def test_a_name_in_place_of_a_scenario_is_sent_to_load(function):
    with pytest.raises(InputError, match=r'scenario: is "serial-chain"\. .*worlds\.load'):
        function("serial-chain", *ARGUMENTS[function])


def test_a_loaded_scenario_can_be_loaded_again():
    assert load(load("serial-chain"), {"periods": 7}).periods == 7


def test_a_count_in_place_of_replications_is_sent_to_replicate():
    with pytest.raises(InputError, match=r"result: is 50\. Give what `replicate` returns"):
        runs.run(load("serial-chain"), 50)


def test_only_an_outcome_is_saved(tmp_path):
    path = runs.sample_path(load("serial-chain", {"periods": 2, "warmup": 0}))
    with pytest.raises(InputError, match=r"is a SamplePath\. Give what `run`"):
        runs.save(path, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_only_a_result_is_reported(tmp_path):
    with pytest.raises(InputError, match=r"is a NetworkScenario\. Give what `run`"):
        write_report(load("serial-chain"), tmp_path)


def test_files_in_place_of_frames_are_read(tmp_path):
    (tmp_path / "n.csv").write_text("name,demand\na,\nb,1\n")
    (tmp_path / "l.csv").write_text("supplier,customer\na,b\n")
    scenario = from_tables(str(tmp_path / "n.csv"), str(tmp_path / "l.csv"))
    assert list(scenario.firms["b"].suppliers) == ["a"]


class Thrifty(Firm):
    def choose_purchase(self, need, costs, breaks):
        return 0.0


def test_a_run_takes_only_the_replications_of_its_own_scenario():
    japan = load("japan-2011", {"periods": 8})
    usual = runs.replicate(japan.with_values({"seed": 5}), 2, engine="mesa")
    assert runs.run(japan, usual).seed == 5
    with pytest.raises(InputError, match="result: is of another scenario"):
        runs.run(japan.with_values({"firms.Nissan.raw_stock": 1}), usual)
    with pytest.raises(InputError, match="result: was run with other classes"):
        runs.run(japan, usual, agents={"Nissan": Thrifty})


@pytest.mark.parametrize("again", [None, {"Nissan": Thrifty}])
def test_a_run_shows_the_classes_that_were_replicated(again):
    japan = load("japan-2011", {"periods": 8, "suppliers.*.relocation": None, "seed": 1})
    result = runs.replicate(japan, 2, agents={"Nissan": Thrifty})
    bought = runs.run(japan, result, agents=again).path.firms.groupby("agent")["purchases"].sum()
    assert bought["Nissan"] == 0 < bought["Detroit"]
