"""Small networks to harden, and the best plans for them by exhaustive search."""

import random
from itertools import combinations, product

import numpy as np

from random_networks import quietly
from supplyshock.runs.resilience.arguments import closures_of
from supplyshock.runs.resilience.sets import worst_sets
from supplyshock.worlds.base.interface import Column


def network(suppliers, firms, **keys):
    document = {"world": "network", "periods": 40, "warmup": 12, **keys}
    return quietly({**document, "suppliers": suppliers, "firms": firms})


def store(*suppliers, demand=10, **keys):
    return {"suppliers": list(suppliers), "demand": demand, "stockout_cost": 5, **keys}


def small_network(seed, *, disrupted=False):
    """A scenario with two finished stocks, an input's stock and two options; and a budget."""
    rng = random.Random(seed)

    def stage(upstream):
        time, sources = rng.choice([0, 1, 2]), rng.sample(upstream, min(len(upstream), 2))
        links = {
            name: {"lead_time": rng.choice([0, 0, 1])} for name in sources[: rng.randint(1, 2)]
        }
        stock = rng.choice([{"safety_stock": rng.choice([0, 15])}, {"cover": rng.choice([0, 1])}])
        if rng.random() < 0.4:
            stock = {"policy": {"level": rng.choice([10, 20]) * (time + 1) + rng.choice([0, 15])}}
        return {"suppliers": links, "processing_time": time, **stock}

    suppliers = {}
    for name in "abcd"[: rng.randint(2, 4)]:
        suppliers[name] = stage(list(suppliers) if rng.random() < 0.6 else [])
        suppliers[name] |= {"recovery_time": rng.randint(3, 7)}
        if rng.random() < 0.25:
            suppliers[name]["capacity"] = 60
        if disrupted:
            chances = {"fail_prob": rng.choice([0.01, 0.05]), "repair_prob": rng.choice([0.2, 0.4])}
            suppliers[name]["disruption"] = {"kind": "markov", **chances}
    firms = {
        name: store(demand=rng.choice([5, 10]), shortage=rng.choice(["backorder", "lost"]), price=9)
        | stage(list(suppliers))
        | {"recovery_time": 1}
        for name in "fg"[: rng.randint(1, 2)]
    }
    stages = suppliers | firms
    links = [(buyer, source) for buyer in stages for source in stages[buyer]["suppliers"]]
    buyer, source = rng.choice(links)
    for each in (firms["f"], rng.choice([each for n, each in stages.items() if n != "f"])):
        each["holding_cost"] = rng.choice([0.1, 0.3, 0.5])
    stages[buyer]["suppliers"][source]["holding_cost"] = rng.choice([0.05, 0.1, 0.3])

    budget, (buyer, source) = rng.choice([4, 10, 20]), rng.choice(links)
    path = f"{'firms' if buyer in firms else 'suppliers'}.{buyer}.suppliers"
    second = {
        "suppliers.spare": {"capacity": rng.choice([4, 30]), "recovery_time": 3},
        f"{path}.{source}.item": "part",
        f"{path}.spare": {"item": "part", "lead_time": rng.choice([0, 2])},
    }
    key, value = ("disruption.repair_prob", 0.8) if disrupted else ("recovery_time", 2)
    quick = {f"suppliers.{rng.choice(list(suppliers))}.{key}": value}
    options = {
        name: {"cost": budget * rng.choice([0.1, 0.3, 0.6]), "set": values}
        for name, values in (("second source", second), ("spare tooling", quick))
    }
    return network(suppliers, firms, options=options), budget


def exhaustive(scenario, budget, steps, value):
    """The least value over all sets of options, and all ways to spend the rest in equal steps.

    `value` takes the scenario with the options, and gives a function of the units by store.
    """
    best = np.inf
    for count in range(len(scenario.options) + 1):
        for names in combinations(scenario.options, count):
            fixed = sum(scenario.options[name].cost for name in names)
            changed = scenario
            for name in names:
                changed = changed.with_values(scenario.options[name].set)
            measures = changed.rules.measures(changed, False)
            costs = np.array([each.holding_cost for each in measures.buffers])
            of_units = value(changed, measures, fixed)
            for parts in product(range(steps + 1), repeat=len(costs)) if fixed <= budget else ():
                if sum(parts) <= steps:
                    best = min(best, of_units((budget - fixed) * np.array(parts) / steps / costs))
    return best


def worst_loss(*, literal=False, **flags):
    """A `value` for `exhaustive`. Unless `literal`, stock is added to the state of the engine."""

    def value(scenario, measures, _):
        closures = closures_of(scenario, leave_out=lambda each: each.sells, **flags)

        def of_units(units):
            own = closures.on(measures.hardened(units)) if literal else closures
            run = own.model.calm_run(None if literal else measures.opening(units))
            return max(0, own.harm(worst_sets(own, [run]).sets[0].damage))

        return of_units

    return value


def mean_cost(replications):
    """A `value` for `exhaustive`, on the scenario's own seed."""

    def value(scenario, measures, fixed):
        column = scenario.rules.metrics(scenario).index(Column("system", "cost"))
        return lambda units: (
            fixed + measures.engine(units).replicate(scenario.seed, replications)[:, column].mean()
        )

    return value
