"""The study of Jin et al., at its reduced size."""

import numpy as np
import pytest

from supplyshock.runs import replicate
from supplyshock.runs.papers.jin_2010.policies import CYCLES, Experiment, stretched
from supplyshock.runs.papers.study import StudyScale
from support import reduced_rows

# Only 1 run in 200 is as far out as this published mean, so a small sample can fall either way.
NEAR_THE_LINE = "Table 4, ω_23 at λ = 1.5"


@pytest.fixture(scope="module")
def rows():
    return reduced_rows("jin-2010")


def test_all_but_the_last_entry_of_table_4_is_reproduced(rows):
    judged = {item: row.verdict for item, row in rows.items() if row.verdict != "no_number"}
    assert len(judged) == 10 + 5 + 7  # Means, valid intervals and observations.
    missed = {item for item, verdict in judged.items() if verdict != "reproduced"}
    assert missed - {NEAR_THE_LINE} == {f"{NEAR_THE_LINE}, interval"}


def test_it_says_where_omega_has_no_finite_mean(rows):
    assert {item for item, row in rows.items() if "no finite mean" in row.note} == {
        *(
            f"{name} at λ = {spread}"
            for name in ("Table 3, ω_A", "Table 4, ω")
            for spread in (1, 1.5)
        ),
        "Table 3, ω_B at λ = 1.5",
    }


def test_ranges_stretch_about_their_middle():
    outage = stretched(1.5).values_at("suppliers.main.disruption.down.*")
    assert [outage[f"suppliers.main.disruption.down.{key}"] for key in ("low", "mode", "high")] == [
        1,
        10,
        19,
    ]


@pytest.mark.parametrize(("days", "least", "most"), [(0, 40, 72), (10, 130, 290)])
def test_the_fitted_effort_does_as_well_as_any_that_is_played(days, least, most):
    def played(effort):
        plan = {"defenders.blue.effort": effort, "defenders.blue.stock": days * effort}
        cycles = replicate(stretched(1.5).with_values(plan), CYCLES, seed=0).replications
        return cycles.query("agent == 'blue'")["payoff"].mean()

    fitted = Experiment(1.5, runs=1, scale=StudyScale()).fixed_cover(days, least, most).mean()
    best = max(map(played, np.linspace(least, most, 17)))
    assert fitted == pytest.approx(best, rel=5e-4)  # The coarse grid's own error.
