"""The tables and the sample path of MacKenzie, Barker and Santos (2014).

Expected values are percentages from a separate implementation of the model as we read it, over
400,000 replications (100,000 for sections 4.5 and 4.6). A test allows four standard errors of the
difference, plus the rounding of the expected value.
"""

import math

import numpy as np
import pytest

from supplyshock.runs import replicate, sample_path
from supplyshock.worlds import load
from support import assert_near, estimate

COUNT = 20_000
SUPPLIERS = ["Renesas", "Merck", "ToyotaHondaJapan", "NissanJapan"]
FIRMS = ["Detroit", "ToyotaHonda", "Nissan"]
SHARES = ["demand_satisfied", "demand_lost", "demand_unmet", "demand_gained"]
NO_ALTERNATE = {"suppliers.*.relocation": None}
BASELINE = {"theta_basis": "baseline"}
NEVER, NO_PLAN = math.inf, math.nan


def simulate(values):
    return replicate(load("japan-2011", values), COUNT)


def assert_percent(result, agent, metric, percent, source_count=400_000, rounding=0.005):
    errors = 4 * math.sqrt(1 + COUNT / source_count)
    assert_near(estimate(result, agent, metric), percent / 100, errors, rounding / 100)


@pytest.mark.parametrize(
    ("values", "percents"),
    [
        (NO_ALTERNATE, [55.45, 67.26, 27.29, 52.85]),
        ({}, [67.51, 71.68, 65.55, 64.75]),
        (BASELINE, [69.71, 73.92, 67.24, 65.98]),
    ],
    ids=["no alternate", "alternate", "baseline"],
)
def test_suppliers_meet_demand_as_in_table_5(values, percents):
    result = simulate(values)
    for supplier, percent in zip(SUPPLIERS, percents, strict=True):
        assert_percent(result, supplier, "demand_satisfied", percent)


@pytest.mark.parametrize("customers", ["binomial", "expected"])
@pytest.mark.parametrize(
    ("values", "rows"),
    [
        (
            NO_ALTERNATE | {"firms.*.service_weight": 0},
            [[88.97, 0.01, 11.02, 2.49], [68.40, 5.97, 25.63, 0.10], [80.85, 3.00, 16.15, 1.37]],
        ),
        (
            NO_ALTERNATE,
            [[96.06, 0.01, 3.93, 2.48], [86.57, 5.92, 7.50, 0.10], [91.35, 3.01, 5.63, 1.36]],
        ),
        ({}, [[97.54, 0.01, 2.46, 0.88], [93.65, 2.07, 4.27, 0.04], [95.62, 1.20, 3.18, 0.55]]),
        (BASELINE, [[98.42], [94.96], [96.86]]),
    ],
    ids=["table 6", "table 7", "table 8", "table 8, baseline"],
)
def test_firms_share_demand_as_in_tables_6_to_8(values, rows, customers):
    result = simulate(values | {"customers": customers})
    # The two ways of counting switchers differ by about 0.01 points.
    rounding = 0.005 if customers == "binomial" else 0.015
    for firm, row in zip(FIRMS, rows, strict=True):
        for metric, percent in zip(SHARES, row, strict=False):
            assert_percent(result, firm, metric, percent, rounding=rounding)


@pytest.mark.parametrize(
    ("basis", "reopen_prob", "fixed_cost", "percent", "rounding"),
    [
        ("baseline", 0.1, 512, 68.75, 0.005),
        ("demand", 0.1, 512, 65.26, 0.005),
        ("baseline", 0.4, 64, 86.6, 0.05),
        ("demand", 0.4, 64, 86.6, 0.05),
        ("demand", 0.1, 32, 100, 0),
        ("demand", 0.1, 256, 100, 0),
        ("demand", 0.33, 64, 100, 0),
    ],
)
def test_renesas_meets_demand_as_in_section_4_5(basis, reopen_prob, fixed_cost, percent, rounding):
    result = simulate(
        {
            "theta_basis": basis,
            "suppliers.Renesas.disruption.reopen_prob": reopen_prob,
            "suppliers.Renesas.relocation.fixed_cost": fixed_cost,
        }
    )
    assert_percent(result, "Renesas", "demand_satisfied", percent, 100_000, rounding)


@pytest.mark.parametrize(
    ("path", "value", "percent"),
    [
        ("firms.ToyotaHonda.service_weight", 10, 99.99),
        ("firms.ToyotaHonda.finished_stock", 0, 69.52),
        ("firms.ToyotaHonda.finished_stock", 252, 92.93),
        ("firms.ToyotaHonda.raw_stock", 0, 81.92),
        ("firms.ToyotaHonda.raw_stock", 84, 89.43),
        ("suppliers.ToyotaHondaJapan.disruption.reopen_prob", 1 / 3, 94.73),
    ],
)
def test_toyota_and_honda_satisfy_demand_as_in_section_4_6(path, value, percent):
    result = simulate(NO_ALTERNATE | {path: value})
    assert_percent(result, "ToyotaHonda", "demand_satisfied", percent, 100_000)


@pytest.fixture(scope="module")
def narrated():
    """Section 4.3: Merck reopens after period 7, and the others after period 12."""
    lengths = {"suppliers.*.disruption.lasts": 15, "suppliers.Merck.disruption.lasts": 7}
    return sample_path(load("japan-2011", BASELINE | lengths | {"customers": "expected"}))


@pytest.mark.parametrize(
    ("period", "thetas", "waits", "purchases"),
    [
        (1, [0.5, 0.5, 0.5], [1, 1, 1], [0, 0, 0]),
        *((period, [0, 0, 0], [NEVER] * 3, [0, 0, 0]) for period in range(2, 8)),
        (8, [0, 0, 0], [NEVER] * 3, [28, 0, 0]),
        (9, [0.333, 0, 0], [2, NEVER, NEVER], [28, 0, 0]),
        (10, [0.333, 0, 0], [1, NEVER, NEVER], [28, 2.83, 0]),
        (11, [0.367, 0.135, 0], [0, 5, NEVER], [0, 21, 4]),
        (12, [0.367, 1, 0.5], [NO_PLAN, 0, 0], [0, 0, 0]),
    ],
)
def test_the_path_of_section_4_3(narrated, period, thetas, waits, purchases):
    suppliers = narrated.suppliers.set_index(["period", "agent"]).loc[period]
    suppliers = suppliers.loc[["Renesas", "ToyotaHondaJapan", "NissanJapan"]]
    firms = narrated.firms.set_index(["period", "agent"]).loc[period].loc[FIRMS]
    np.testing.assert_allclose(suppliers["theta"], thetas, atol=0.0005)
    np.testing.assert_array_equal(suppliers["planned_move"], waits)
    np.testing.assert_allclose(firms["purchases"], purchases, atol=0.005)


def test_merck_drops_its_plan_and_reopens_in_section_4_3(narrated):
    merck = narrated.events.query("agent == 'Merck'")
    assert list(zip(merck["period"], merck["decision"], strict=True)) == [
        (1, "closes"),
        (1, "plans to move"),
        (2, "stays put"),
        (8, "reopens"),
    ]


def test_the_event_log_gives_each_move_with_the_numbers_behind_it(narrated):
    moves = narrated.events.query("decision == 'moves'").set_index("agent")
    assert dict(moves["period"]) == {"Renesas": 11, "NissanJapan": 12, "ToyotaHondaJapan": 12}
    numbers = moves.loc["Renesas", ["theta", "reopen_prob", "fixed_cost"]]
    assert list(numbers) == pytest.approx([0.367, 1 / 12, 475], abs=0.0005)
