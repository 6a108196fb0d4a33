"""A market with one supplier and one firm, whose means are known exactly."""

from supplyshock.worlds import load

PERIODS = 10
REOPEN = "suppliers.mill.disruption.reopen_prob"
STOCK = "firms.shop.raw_stock"


def market(values=None, firm="shop"):
    document = {
        "world": "market",
        "periods": PERIODS,
        "suppliers": {"mill": {"disruption": {"kind": "closure", "reopen_prob": 0.2}}},
        "firms": {firm: {"suppliers": ["mill"], "demand": 10, "price": 3}},
    }
    return load(document, values)


def uptime(reopen_prob):
    """The mill's mean share of open periods. It has had t - 1 chances to reopen by period t."""
    return sum(1 - (1 - reopen_prob) ** chances for chances in range(PERIODS)) / PERIODS
