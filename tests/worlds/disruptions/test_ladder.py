"""A threat that is built from its uptime, repair rate and risk ratio."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

from advisory_cases import THREAT, case, document
from supplyshock.agents.rules.coverage import level_shares
from support import refusal

BUILT = {
    "kind": "threat",
    "structure": "sequential",
    "level_count": 5,
    "uptime": 0.97,
    "repair_prob": 0.211,
    "risk_ratio": 3,
}


def chain(**keys):
    return case(BUILT | keys).suppliers["main"].disruption.matrices()


def test_the_matrices_of_the_papers_base_case():
    # From a separate implementation of Tomlin and Snyder's (2007) construction of these chains.
    sequential = chain(fail_prob=0.000725).transitions
    connected = chain(fail_prob=0.000725, structure="connected").transitions
    assert (sequential[0, 1], sequential[1, 0]) == pytest.approx((0.026321, 0.045587), abs=5e-7)
    assert [connected[1, 0], *connected[0, 1:]] == pytest.approx(
        [0.032473, 0.018749, 0.010826, 0.006251, 0.003609], abs=5e-7
    )


@given(
    st.sampled_from(["sequential", "connected"]),
    st.integers(2, 6),
    st.floats(0.95, 0.999),
    st.floats(0.01, 0.3),
    st.floats(1, 3),
    st.floats(0.001, 0.1),
)
def test_it_has_the_figures_that_it_was_built_from(structure, count, uptime, repair, ratio, rate):
    figures = {"uptime": uptime, "repair_prob": repair, "risk_ratio": ratio, "switch_rate": rate}
    built = chain(structure=structure, level_count=count, **figures)
    shares, fails = level_shares(*built, 0), 1 - built.transitions.sum(axis=1)
    moves = built.transitions - np.diag(built.transitions.diagonal())
    assert shares.sum() == pytest.approx(uptime)
    assert fails[1:] / fails[:-1] == pytest.approx(ratio)
    assert built.repair.sum(axis=2) == pytest.approx(repair)
    assert shares @ moves.sum(axis=1) / uptime == pytest.approx(rate)
    assert np.count_nonzero(moves) == (2 if structure == "sequential" else count) * (count - 1)


def test_one_level_is_a_markov_disruption():
    assert chain(level_count=1).transitions.item() == pytest.approx(1 - 0.211 * 0.03 / 0.97)


def test_the_document_keeps_the_figures_so_that_they_can_be_swept():
    scenario = case(BUILT).with_values({f"{THREAT}.risk_ratio": 2})
    expected = BUILT | {"risk_ratio": 2, "switch_rate": 0.05, "start_level": 1}
    assert scenario.values_at(THREAT) == {THREAT: expected}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"uptime": None}, "uptime: is missing"),
        ({"uptime": 0.1}, "uptime: is too low for repairs this quick. Give at least 0.1742"),
        ({"risk_ratio": 1e9}, "risk_ratio: gives the top level a chance of failing above 1"),
        ({"risk_ratio": 1, "fail_prob": 0.001}, "the uptime fixes it at 0.006525773"),
        ({"fail_prob": 0.01}, "Give a chance between 8.057e-05 and 0.006526"),
        ({"switch_rate": 0.9}, "switch_rate: is 0.9, which puts a level's chances above 1"),
        ({"start_level": 6}, "Give a level from 1 to 5"),
        ({"transitions": [[1]], "repair": [1]}, "Keep one form"),
        (dict.fromkeys(list(BUILT)[1:]), "transitions: is missing. Add it and repair, or build"),
    ],
)
def test_figures_that_fit_no_process_are_refused(keys, message):
    assert message in refusal(document(BUILT | keys))
