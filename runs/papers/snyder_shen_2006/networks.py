"""The paper's networks, as scenario documents with the costs of its base cases."""

from typing import NamedTuple

from ....worlds.inputs.paths import Document

MEAN_DEMAND = 20
PERIODS = 10_000


class Risk(NamedTuple):
    """What is uncertain: demand, by its standard deviation, or supply, by α and β."""

    sd: float = 0
    fail_prob: float = 0
    repair_prob: float = 1

    def __str__(self) -> str:
        return f"({self.fail_prob:g}, {self.repair_prob:g})" if self.fail_prob else "DU"


DU = Risk(sd=5)
SU = Risk(fail_prob=0.05, repair_prob=0.5)
# Eq. 1: from rare and long to frequent and short.
PROFILES = (Risk(0, 0.001, 0.1), Risk(0, 0.01, 0.3), SU, Risk(0, 0.1, 0.7), Risk(0, 0.2, 0.9))


def unprepared(risk: Risk) -> Document:
    """Study 1: a retailer without safety stock."""
    retailer = _retailer(risk, ["plant"], 20) | _stock(MEAN_DEMAND, 1) | {"processing_time": 1}
    return _network({"plant": _failing(risk)}, {"retailer": retailer})


def ordering(risk: Risk, level: int, reorder_point: int | None, retailer_fails: bool) -> Document:
    """Study 2: batches with cheap stock, or without a reorder point one for one with dear stock."""
    plant = {"processing_time": 1}
    retailer = _retailer(risk, ["plant"], 100) | _stock(level, 2.85)
    if reorder_point is not None:
        policy = {"kind": "s_S", "reorder_point": reorder_point, "level": level}
        retailer |= {"policy": policy, "holding_cost": 0.1, "order_cost": 250}
    (retailer if retailer_fails else plant).update(_failing(risk))
    return _network({"plant": plant}, {"retailer": retailer})


def centralized(risk: Risk, level: float) -> Document:
    """Study 3: the stock and the disruptions are at the warehouse."""
    warehouse = {"processing_time": 1} | _stock(level, 1.5) | _failing(risk)
    retailers = {f"retailer{i}": _retailer(risk, ["warehouse"], 50) for i in (1, 2, 3)}
    return _network({"warehouse": warehouse}, retailers)


def decentralized(risk: Risk, level: float, retailers_process: bool = False) -> Document:
    """Study 3: the stock and the disruptions are at the three retailers."""
    retailer = _retailer(risk, ["warehouse"], 50) | _stock(level, 1.5) | _failing(risk)
    retailer["processing_time"] = 1 if retailers_process else 0
    warehouse = {"processing_time": 0 if retailers_process else 1}
    return _network({"warehouse": warehouse}, {f"retailer{i}": retailer for i in (1, 2, 3)})


def serial(risk: Risk, upstream: int = 0, downstream: int = 0) -> Document:
    """Studies 4 and 8: stock on either side of a stockless stage that can fail."""
    factory = {"processing_time": 1} | _stock(upstream, 1)
    packer = {"suppliers": ["factory"]} | _failing(risk)
    retailer = _retailer(risk, ["packer"], 50) | _stock(downstream, 2)
    return _network({"factory": factory, "packer": packer}, {"retailer": retailer})


def hub_and_spoke(risk: Risk, level: int) -> Document:
    """Study 5: two hubs hold the stock of three retailers each."""
    factory = {"processing_time": 4} | _failing(risk)
    hub = {"suppliers": ["factory"], "processing_time": 1} | _stock(level, 1) | _failing(risk)
    retailers = {f"retailer{i}": _retailer(risk, [f"hub{i // 3}"], 10) for i in range(6)}
    return _network({"factory": factory, "hub0": hub, "hub1": hub}, retailers)


def point_to_point(risk: Risk, level: int) -> Document:
    """Study 5: six retailers hold their own stock."""
    factory = {"processing_time": 5} | _failing(risk)
    retailer = _retailer(risk, ["factory"], 10) | _stock(level, 1)
    return _network({"factory": factory}, {f"retailer{i}": retailer for i in range(6)})


def backed_up(risk: Risk, level: int, *, retailers: int, links: int, capacity: int) -> Document:
    """Studies 6 and 7: each retailer buys from the next few plants of a ring, in that order."""
    ring = [f"plant{i}" for i in range(max(retailers, links))]
    plant = {"processing_time": 1, "capacity": capacity} | _failing(risk)
    backup = {"sourcing": "backup"} | _stock(level, 1)
    firms = {
        f"retailer{i}": _retailer(risk, (ring * 2)[i : i + links], 20) | backup
        for i in range(retailers)
    }
    return _network(dict.fromkeys(ring, plant), firms)


def _network(suppliers: Document, firms: Document) -> Document:
    frame = {"world": "network", "periods": PERIODS, "warmup": 100}
    return frame | {"suppliers": suppliers, "firms": firms}


def _retailer(risk: Risk, suppliers: list[str], stockout_cost: float) -> Document:
    normal = {"kind": "normal", "mean": MEAN_DEMAND, "sd": risk.sd, "round": True}
    demand = normal if risk.sd else MEAN_DEMAND
    return {"suppliers": suppliers, "demand": demand, "stockout_cost": stockout_cost}


def _stock(level: float, holding_cost: float) -> Document:
    return {"policy": {"kind": "base_stock", "level": level}, "holding_cost": holding_cost}


def _failing(risk: Risk) -> Document:
    markov = {"kind": "markov", "fail_prob": risk.fail_prob, "repair_prob": risk.repair_prob}
    return {"disruption": markov} if risk.fail_prob else {}
