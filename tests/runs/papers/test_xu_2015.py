"""The study of Xu et al., at its reduced size."""

import pytest

from support import reduced_rows


@pytest.fixture(scope="module")
def rows():
    return reduced_rows("xu-2015")


def test_every_claim_holds_but_the_idle_case_and_the_lead_with_cheap_stock(rows):
    missed = {item: row.cause for item, row in rows.items() if row.verdict == "not_reproduced"}
    assert set(missed) == {"Table 3, case #16", "§4.2 (3), low h"}
    assert all(missed.values())
    assert sum(row.verdict == "reproduced" for row in rows.values()) == 40


def test_the_baseline_has_no_published_number(rows):
    row = rows["Baseline, combined: defender's payoff"]
    # q·v·C − K·r with C = 10, K = 2.52 and r̄ = 200/33 is (vC)² / (4·K·r̄).
    assert (row.verdict, row.computed) == (
        "no_number",
        pytest.approx(400 / (4 * 2.52 * 200 / 33)),
    )
