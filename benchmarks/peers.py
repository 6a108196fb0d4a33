"""Runs the peers on the workload, in their own environment, and prints their rates as JSON.

Each function runs one simulator, checks its work, and gives the stage-periods that it did.
"""

import json
import random
from functools import partial

import numpy as np
import SupplyNetPy.Components as supplynetpy
from deepbullwhip.chain import EchelonConfig, VectorizedSupplyChain
from stockpyl.disruption_process import DisruptionProcess
from stockpyl.sim import simulation
from stockpyl.supply_chain_network import serial_system

from . import workload as w
from .measuring import fastest

PATHS = 1000


def run_supplynetpy() -> int:
    supplynetpy.set_seed(0)
    rng = np.random.default_rng(0)
    nodes = [{"ID": "0", "name": "0", "node_type": "infinite_supplier"}]
    for number in range(1, w.STAGES + 1):
        node = {
            "ID": str(number),
            "name": str(number),
            "node_type": "distributor",
            "capacity": 1e9,  # An order above its supplier's capacity would wait for ever.
            "initial_level": w.LEVEL,
            "inventory_holding_cost": w.HOLDING_COST,
            "replenishment_policy": supplynetpy.SSReplenishment,
            "policy_param": {"s": w.LEVEL - 1e-3, "S": w.LEVEL},
            "product_buy_price": 1,
            "product_sell_price": 1,
        }
        if number == w.FAILING:
            node["node_disrupt_time"] = lambda: int(rng.geometric(w.FAIL_PROB))
            node["node_recovery_time"] = lambda: int(rng.geometric(w.REPAIR_PROB))
        nodes.append(node)
    links = [
        {"ID": f"to {n + 1}", "source": str(n), "sink": str(n + 1), "cost": 0}
        | {"lead_time": lambda: w.LEAD_TIME}
        for n in range(w.STAGES)
    ]
    customers = {
        "ID": "customers",
        "name": "customers",
        "demand_node": str(w.STAGES),
        "order_arrival_model": lambda: 1,
        "order_quantity_model": partial(random.Random(0).gauss, w.DEMAND_MEAN, w.DEMAND_SD),
        "tolerance": float("inf"),
    }
    net = supplynetpy.create_sc_net(nodes, links, [customers])
    net = supplynetpy.simulate_sc_net(net, sim_time=w.PERIODS, logging=False)
    w.check_work(
        "SupplyNetPy",
        net["demand_by_customers"][1] / w.PERIODS,
        net["fulfillment_received_by_customers"][1] / w.PERIODS,
        1 - net["nodes"][str(w.FAILING)].stats.get_statistics()["availability"],
    )
    return w.STAGES * w.PERIODS


def run_deepbullwhip() -> int:
    echelons = [
        EchelonConfig(
            str(n), w.LEAD_TIME, w.HOLDING_COST, w.STOCKOUT_COST, initial_inventory=float(w.LEVEL)
        )
        for n in range(w.STAGES)
    ]
    demand = np.random.default_rng(0).normal(w.DEMAND_MEAN, w.DEMAND_SD, (PATHS, w.PERIODS))
    forecasts = (np.full_like(demand, w.DEMAND_MEAN), np.full_like(demand, w.DEMAND_SD))
    result = VectorizedSupplyChain(echelons).simulate(demand, *forecasts)
    result.mean_metrics()
    w.check_work("deepbullwhip", demand[:10].mean(), result.orders[:10, 0].mean(), None)
    return w.STAGES * w.PERIODS * PATHS


def run_stockpyl() -> int:
    network = serial_system(
        w.STAGES,
        node_order_in_system=list(range(1, w.STAGES + 1)),
        local_holding_cost=w.HOLDING_COST,
        stockout_cost={w.STAGES: w.STOCKOUT_COST},
        shipment_lead_time=w.LEAD_TIME,
        demand_type="N",
        mean=w.DEMAND_MEAN,
        standard_deviation=w.DEMAND_SD,
        policy_type="BS",
        base_stock_level=w.LEVEL,
    )
    failing, store = network.nodes_by_index[w.FAILING], network.nodes_by_index[w.STAGES]
    failing.disruption_process = DisruptionProcess(
        random_process_type="M",
        disruption_type="TP",
        disruption_probability=w.FAIL_PROB,
        recovery_probability=w.REPAIR_PROB,
    )
    simulation(network, w.PERIODS, rand_seed=1, progress_bar=False, consistency_checks="N")
    periods = store.state_vars[: w.PERIODS]
    w.check_work(
        "stockpyl",
        np.mean([each.get_inbound_order(successor=None) for each in periods]),
        np.mean([each.get_outbound_shipment(successor=None) for each in periods]),
        np.mean([each.disrupted for each in failing.state_vars[: w.PERIODS]]),
    )
    return w.STAGES * w.PERIODS


if __name__ == "__main__":
    peers = {
        "SupplyNetPy": run_supplynetpy,
        "deepbullwhip": run_deepbullwhip,
        "stockpyl": run_stockpyl,
    }
    seconds = fastest(*peers.values())
    print(
        json.dumps({name: peers[name]() / each for name, each in zip(peers, seconds, strict=True)})
    )
