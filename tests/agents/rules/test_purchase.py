"""How much to buy elsewhere, against a search over a fine grid."""

from types import SimpleNamespace

import numpy as np
import pytest

from supplyshock.agents.rules.purchase import best_purchase, purchase_cost

DETROIT_BREAKS = [28, 55, 83]


def firm(price, service_weight):
    return SimpleNamespace(price=price, service_weight=service_weight)


def cost_of(units, costs, breaks):
    edges = np.array([0, *breaks, 1e6])
    return np.interp(units, edges, np.cumsum([0, *np.diff(edges) * costs]))


def test_no_other_quantity_is_worth_more():
    rng, shares = np.random.default_rng(2), []
    for _ in range(1000):
        breaks = np.cumsum(rng.uniform(1, 40, rng.integers(0, 4))).tolist()
        costs = np.sort(rng.integers(0, 10, len(breaks) + 1)).tolist()
        buyer = firm(rng.integers(0, 8), rng.choice([0, 10 ** rng.uniform(-3, 1)]))
        need = rng.uniform(0.1, 150)

        bought = best_purchase(buyer, need, costs, breaks)
        units = np.array([bought, *np.minimum(breaks, need), *np.linspace(0, need, 400)])
        spent = cost_of(units, costs, breaks)
        worth = buyer.price * units - spent - buyer.service_weight * (units - need) ** 2  # Eq. 11
        assert 0 <= bought <= need
        assert worth[0] >= worth.max() - 1e-7, (buyer, need, costs, breaks)
        assert purchase_cost(bought, costs, breaks, 0.0) == pytest.approx(spent[0])
        shares.append(bought / need)
    assert np.histogram(shares, [0, 0.01, 0.99, 1])[0].min() > 100


@pytest.mark.parametrize(("need", "units"), [(55, 0), (110, 10)])
def test_detroit_buys_as_in_section_4_2(need, units):
    bought = best_purchase(firm(3, 0.005), need, [4, 6, 8, 10], DETROIT_BREAKS)
    assert bought == pytest.approx(units)


def test_a_segment_that_only_breaks_even_is_bought_in_full():
    assert best_purchase(firm(3, 0), 55, [3, 4, 6, 8], DETROIT_BREAKS) == 28


def test_cost_above_a_level_leaves_out_the_cheaper_segments():
    # 28 units at 3 add nothing, 27 at 4 add 0.5 each, and 5 at 6 add 2.5 each.
    assert purchase_cost(60, [3, 4, 6, 8], DETROIT_BREAKS, 3.5) == 27 * 0.5 + 5 * 2.5
