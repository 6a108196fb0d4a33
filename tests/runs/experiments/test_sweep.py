import pandas as pd
import pytest

from small_market import REOPEN, STOCK, market
from supplyshock.core import limits
from supplyshock.runs import replicate, solve, sweep, sweep_solutions
from supplyshock.runs.execution import simulation
from supplyshock.runs.experiments import sweep_solutions as solved_sweeps
from supplyshock.runs.experiments.factors import Span, parse_factor, typed, vary_options
from supplyshock.worlds import InputError, load
from supplyshock.worlds.inputs.documents import parse_value


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,2,5", [1, 2, 5]),
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("0:10:4", [0, 4, 8, 10]),
        ("1:-1:-1", [1, 0, -1]),
        ("5:5:1", [5]),
        ('lost, "007",true,', ["lost", "007", True, None]),
        ('[1,2],{kind="a,b", n=[3]}', [[1, 2], {"kind": "a,b", "n": [3]}]),
    ],
)
def test_vary_is_read_and_written_back(text, values):
    factor = parse_factor("x", text)
    assert list(factor) == values
    assert list(parse_factor(*vary_options({"x": factor})[0].split("=", 1))) == values


@pytest.mark.parametrize("text", ["", "1:5:0", "5:1:1", "1:2:3:4", "1:x"])
def test_a_bad_range_is_refused(text):
    with pytest.raises(InputError, match="LOW:HIGH:STEP"):
        parse_factor("x", text)


def test_each_point_gets_the_numbers_of_a_run_of_its_own():
    result = sweep(market(), {"firms.*.raw_stock": [0, 20], REOPEN: [0.1, 0.5]}, 30, seed=4)
    assert result.points.to_numpy().tolist() == [[0, 0.1], [0, 0.5], [20, 0.1], [20, 0.5]]
    for (stock, reopen), rows in result.summary.groupby(list(result.paths)):
        alone = replicate(market({STOCK: stock, REOPEN: reopen}), 30, seed=4).summary
        assert rows[alone.columns].reset_index(drop=True).equals(alone)


def test_cases_keep_their_labels_and_leave_blank_cells_alone(tmp_path):
    file = tmp_path / "cases.csv"
    file.write_text(f"case,{STOCK},{REOPEN}\n007,30,\nNA,,0.9\n")
    result = sweep(market(), {"firms.shop.price": [1, 2]}, 10, cases=file, metrics=["profit"])
    expected = [["007", 30, 0.2, 1], ["007", 30, 0.2, 2], ["NA", 0, 0.9, 1], ["NA", 0, 0.9, 2]]
    assert result.points.to_numpy().tolist() == expected
    frame = pd.DataFrame({"case": ["007", "NA"], STOCK: [30, None], REOPEN: [None, 0.9]})
    same = sweep(market(), {"firms.shop.price": [1, 2]}, 10, cases=frame, metrics=["profit"])
    assert list(same.summary["mean"]) == list(result.summary["mean"])


def test_a_point_may_set_its_own_count():
    assert sweep(market(), {"replications": [3, 7]}).counts == [3, 7]


def test_every_point_is_checked_before_any_runs(monkeypatch, tmp_path):
    monkeypatch.setattr(simulation, "_run_piece", lambda _: pytest.fail("A point was run."))
    with pytest.raises(InputError) as error:
        sweep(market(), {STOCK: [1, 2, -3], REOPEN: [0.5, 1.5]}, checkpoint=tmp_path / "out")
    assert len(error.value.problems) == 2
    assert f"With {STOCK}=-3, {REOPEN}=0.5" in str(error.value)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        (
            {STOCK: range(10**9), REOPEN: [0.1, 0.2]},
            "2,000,000,000 points, and the limit is 100,000",
        ),
        ({STOCK: Span(0, 5)}, "Give it a step"),
        ({STOCK: 5}, "Give a list"),
        ({STOCK: []}, "has no values"),
        ({}, "nothing to vary"),
        ({"firms.shop.raw_stok": [1]}, 'Did you mean "raw_stock"'),
    ],
)
def test_a_bad_grid_is_refused(grid, message):
    with pytest.raises(InputError, match=message):
        sweep(market(), grid)


def test_a_summary_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "SUMMARY_ROWS", 10)
    with pytest.raises(InputError, match=r"18 rows.*--metric"):
        sweep(market(), {STOCK: [1, 2]})


def test_a_summary_past_the_limit_is_refused_before_its_points_are_checked(monkeypatch):
    monkeypatch.setattr(limits, "SUMMARY_ROWS", 1000)
    monkeypatch.delattr("supplyshock.runs.experiments.sweep.checked_points")
    with pytest.raises(InputError, match="would give 900,000 rows"):
        sweep(market(), {STOCK: range(100_000)})


def test_a_solved_sweep_holds_each_solution_and_resumes(monkeypatch, tmp_path):
    scenario, price = load("advisory-two-suppliers"), "suppliers.nearby.price"
    result = sweep_solutions(scenario, {price: [1.001, 1.4]}, checkpoint=tmp_path)
    for row in result.summary.to_dict("records"):
        alone = solve(scenario.with_values({price: row[price]}))
        assert (row["strategy"], row["coverage.2"]) == (alone["strategy"], alone["coverage"][1])
    assert "Strategy cost runs from" in result.findings()[0]
    monkeypatch.setattr(solved_sweeps, "_solve", lambda *_: pytest.fail("It was solved again."))
    again = sweep_solutions(scenario, {price: [1.001, 1.4]}, checkpoint=tmp_path)
    assert again.summary.equals(result.summary)


def test_a_world_without_theory_has_no_solved_sweep():
    with pytest.raises(InputError, match="theory gives no optimal policy"):
        sweep_solutions(market(), {STOCK: [1]})


def test_a_table_with_any_names_is_typed_so_that_it_reads_back():
    table = {"São": {"lead_time": 0.1 + 0.2}, "a b": ["007", True], "007": 1}
    assert parse_value(typed(table)) == table
