"""The study of Tomlin and Snyder, at its reduced size."""

import pytest

from supplyshock.runs.papers.study import StudyScale, run_part, study_of

PAPER = "tomlin-snyder-2007"


@pytest.fixture(scope="module")
def parts():
    return [run_part(PAPER, title, StudyScale("reduced")) for title in study_of(PAPER).parts]


def test_every_claim_holds_but_figure_5_and_single_sourcing(parts):
    rows = [row for part in parts for row in part.rows]
    missed = {row.item: row.cause for row in rows if row.verdict == "not_reproduced"}
    assert set(missed) == {"Figure 5", "Figure 8, single sourcing"}
    assert all(missed.values())
    assert len({row.item for row in rows if row.verdict == "reproduced"}) == 28


def test_each_of_the_nine_figures_is_drawn(parts):
    numbers = {chart.title.removeprefix("Figure ")[0] for part in parts for chart in part.charts}
    assert numbers == set("123456789")
