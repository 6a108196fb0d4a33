"""With no disruption, the shop's profit is 10 periods × demand × (price − unit cost)."""

import pytest

from small_market import STOCK, market
from supplyshock.runs import sensitivity
from supplyshock.worlds import InputError

DEMAND, PRICE = "firms.shop.demand", "firms.shop.price"
CALM = {"suppliers.mill.disruption": None}


def test_a_tornado_ranks_the_swings():
    ranges = {STOCK: (0, 9), DEMAND: (8, 12), "firms.shop.unit_cost": (0, 2)}
    result = sensitivity(market(CALM), ranges, "shop.profit", 2)
    assert result.factors[["path", "at_low", "at_high", "effect"]].to_numpy().tolist() == [
        ["firms.shop.unit_cost", 300, 100, -200],
        [DEMAND, 240, 360, 120],
        [STOCK, 300, 300, 0],
    ]
    assert result.base["mean"] == 300
    assert result.findings()[1] == f"No clear effect comes from {STOCK}."


def test_sobol_indices_are_those_of_a_product():
    pytest.importorskip("SALib")
    # Demand has mean 10 and variance 12, and price has mean 3 and variance 3. So the variance
    # splits into 12 × 3² for demand, 3 × 10² for price, and 12 × 3 for the two together.
    ranges = {DEMAND: (4, 16), PRICE: (0, 6)}
    result = sensitivity(market(CALM), ranges, "shop.profit", 1, method="sobol", samples=250)
    assert list(result.factors["path"]) == [PRICE, DEMAND]
    assert list(result.factors["first"]) == pytest.approx([300 / 444, 108 / 444], abs=0.03)
    assert list(result.factors["total"]) == pytest.approx([336 / 444, 144 / 444], abs=0.03)
    assert len(result.points) == 256 * 4


def test_sobol_draws_whole_numbers_where_it_must_and_repeats_itself():
    pytest.importorskip("SALib")
    first, second = (
        sensitivity(market(CALM), {"periods": (1, 4)}, "profit", 1, method="sobol", samples=8)
        for _ in range(2)
    )
    assert set(first.points["periods"]) == {1, 2, 3, 4}
    assert first.factors.equals(second.factors)
    assert first.findings()[1] == "24 points, each over 1 disaster."
    assert "Give --samples 64 or more" in first.findings()[2]


def test_a_metric_that_never_moves_has_no_indices():
    pytest.importorskip("SALib")
    result = sensitivity(market(CALM), {STOCK: (0, 5)}, "profit", 1, method="sobol", samples=4)
    assert result.findings()[0] == "Shop's profit is the same at every point."


@pytest.mark.parametrize(
    ("ranges", "options", "message"),
    [
        ({STOCK: (5, 1)}, {}, "lower first"),
        ({STOCK: (-1, 1)}, {}, "0 or more"),
        ({STOCK: (0, 1)}, {"method": "sobel"}, 'Did you mean "sobol"'),
        ({STOCK: (0, 1)}, {"method": "sobol", "samples": 10**6}, "the limit is 100,000"),
    ],
)
def test_bad_input_is_refused(ranges, options, message):
    with pytest.raises(InputError, match=message):
        sensitivity(market(), ranges, "shop.profit", **options)
