"""The cost in every period against stockpyl 1.0.2, under scripted demand and outages.

stockpyl disrupts only a node's inbound side, so a stage becomes three nodes: a processor whose
pipeline pauses, then a buffer and a gate to which shipments pause. It serves customers in a fixed
order, which is our `priority` rule. It has no order cost, start capacity or backup sourcing.
"""

import importlib.util
import os
import random

import numpy as np
import pytest

from supplyshock.runs import replicate, sample_path
from supplyshock.worlds import load
from support import estimate

pytestmark = pytest.mark.skipif(
    not (importlib.util.find_spec("stockpyl") or os.environ.get("REQUIRE_STOCKPYL")),
    reason="needs: pip install --no-deps stockpyl==1.0.2 jsonpickle tabulate tqdm",
)

PERIODS = 40

# Each shape gives the (supplier, customer) links of a tree, as stage numbers.
SHAPES = {
    "serial": lambda rng, count: [(n - 1, n) for n in range(1, count)],
    "assembly": lambda rng, count: [(n, rng.randrange(max(1, n - 1))) for n in range(1, count)],
    "distribution": lambda rng, count: [(rng.randrange(max(1, n - 1)), n) for n in range(1, count)],
}


def random_stage(rng, suppliers):
    level = rng.choice([0, 10, 25, 60])
    policy = {"kind": "base_stock", "level": level}
    if level and rng.random() < 0.4:
        policy = {"kind": "s_S", "reorder_point": level - rng.randint(1, level), "level": level}
    starts = rng.sample(range(1, PERIODS), rng.randint(0, 2))
    down = sorted({first + later for first in starts for later in range(rng.randint(1, 5))})
    return {
        "suppliers": suppliers,
        "processing_time": rng.randint(0, 3),
        "policy": policy,
        "holding_cost": rng.randint(1, 5),
        "stockout_cost": rng.randint(0, 20),
        "disruption": {"kind": "scripted", "down": down},
    }


def random_network(shape, seed):
    rng = random.Random(f"{shape} {seed}")
    count = rng.randint(3, 6)
    links, groups = SHAPES[shape](rng, count), {"suppliers": {}, "firms": {}}
    for number in range(count):
        stage = random_stage(rng, [str(source) for source, target in links if target == number])
        if all(source != number for source, _ in links):
            stage["demand"] = {"kind": "series", "values": rng.choices(range(15), k=PERIODS)}
        groups["firms" if "demand" in stage else "suppliers"][str(number)] = stage
    return {"world": "network", "periods": PERIODS, "allocation": "priority", **groups}


def stockpyl_nodes(number, stage):
    from stockpyl.demand_source import DemandSource
    from stockpyl.disruption_process import DisruptionProcess
    from stockpyl.policy import Policy
    from stockpyl.supply_chain_node import SupplyChainNode

    # stockpyl reads a few periods past the last.
    down = [period in stage["disruption"]["down"] for period in range(1, 2 * PERIODS)]

    def node(offset, pause, policy, **keys):
        unset = {"shipment_lead_time": 0, "local_holding_cost": 0, "stockout_cost": 0}
        made = SupplyChainNode(
            3 * number + offset + 1,
            order_lead_time=0,
            in_transit_holding_cost=0,
            initial_inventory_level=policy["level"],
            disruption_process=DisruptionProcess(
                random_process_type="E", disruption_type=pause, disruption_state_list=down
            ),
            **unset | keys,
        )
        made.inventory_policy = (
            Policy(
                type="sS",
                reorder_point=policy["reorder_point"],
                order_up_to_level=policy["level"],
                node=made,
            )
            if "reorder_point" in policy
            else Policy(type="BS", base_stock_level=policy["level"], node=made)
        )
        return made

    processor = node(0, "TP", {"level": 0}, shipment_lead_time=stage["processing_time"])
    buffer = node(1, "SP", stage["policy"], local_holding_cost=stage["holding_cost"])
    gate = node(2, "SP", {"level": 0}, stockout_cost=stage["stockout_cost"])
    if not stage["suppliers"]:
        processor.supply_type = "U"
    if "demand" in stage:
        gate.demand_source = DemandSource(type="D", demand_list=stage["demand"]["values"])
    return processor, buffer, gate


def stockpyl_costs(document):
    from stockpyl.sim import simulation
    from stockpyl.supply_chain_network import SupplyChainNetwork

    stages = dict(sorted((document["suppliers"] | document["firms"]).items()))
    nodes = {name: stockpyl_nodes(int(name), stage) for name, stage in stages.items()}
    network = SupplyChainNetwork()
    for processor, buffer, gate in nodes.values():
        network.add_node(processor)
        network.add_successor(processor, buffer)
        network.add_successor(buffer, gate)
    for name, stage in stages.items():
        for supplier in stage["suppliers"]:
            network.add_edge(nodes[supplier][-1].index, nodes[name][0].index)
    simulation(network, PERIODS, progress_bar=False)
    return [
        sum(node.state_vars[period].total_cost_incurred for node in network.nodes)
        for period in range(PERIODS)
    ]


# stockpyl's own source has docstrings with invalid escapes.
@pytest.mark.filterwarnings("ignore:.*invalid escape sequence")
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shape", SHAPES)
def test_the_cost_in_every_period_equals_stockpyls(shape, seed):
    document = random_network(shape, seed)
    scenario, expected = load(document), stockpyl_costs(document)
    assert len(set(expected)) > 5
    np.testing.assert_allclose(sample_path(scenario).system["cost"], expected, atol=1e-9)
    fast = estimate(replicate(scenario, 1, engine="fast"), "system", "cost")
    assert fast["mean"] == pytest.approx(np.mean(expected))
