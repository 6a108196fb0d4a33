"""The chain on which simulators are compared. The peers' environment imports this too."""

from typing import Any

STAGES = 4
LEAD_TIME = 2
LEVEL = 230
DEMAND_MEAN, DEMAND_SD = 100, 10
HOLDING_COST, STOCKOUT_COST = 1, 5
# The second stage from the top fails.
FAILING, FAIL_PROB, REPAIR_PROB = 2, 0.05, 0.3
PERIODS = 1000


def serial_chain(stages: int = STAGES, periods: int = PERIODS) -> dict[str, Any]:
    """The chain as a scenario. Its stages are named 1, 2 and so on, from the top."""
    chain: dict[str, Any] = {
        str(number): {
            "suppliers": [str(number - 1)] if number > 1 else [],
            "processing_time": LEAD_TIME,
            "holding_cost": HOLDING_COST,
            "policy": {"kind": "base_stock", "level": LEVEL},
        }
        for number in range(1, stages + 1)
    }
    failing = {"kind": "markov", "fail_prob": FAIL_PROB, "repair_prob": REPAIR_PROB}
    chain[str(FAILING)]["disruption"] = failing
    store = chain.pop(str(stages)) | {
        "demand": {"kind": "normal", "mean": DEMAND_MEAN, "sd": DEMAND_SD},
        "stockout_cost": STOCKOUT_COST,
    }
    return {"world": "network", "periods": periods, "suppliers": chain, "firms": {"store": store}}


def check_work(who: str, demand: float, delivered: float, down_share: float | None) -> None:
    """Refuse a timing unless the demand came, was delivered, and met the outages."""
    expected_down = FAIL_PROB / (FAIL_PROB + REPAIR_PROB)
    if abs(demand / DEMAND_MEAN - 1) > 0.02 or abs(delivered / demand - 1) > 0.03:
        raise RuntimeError(f"{who} delivered {delivered:.1f} of a demand of {demand:.1f} a period")
    if down_share is not None and abs(down_share - expected_down) > 0.08:
        raise RuntimeError(f"{who} was down for {down_share:.1%}, not {expected_down:.1%}")
