"""Seeded random networks with every feature mixed in."""

import random
import warnings

from supplyshock.worlds import InputWarning, load

THREAT = {"kind": "threat", "transitions": [[0.7, 0.25], [0.2, 0.5]], "repair": [0.3, 0.1]}
TIMES = [0, 0, 0, 1, 2, 0.4, 2.3]
RANDOM_TIMES = [
    {"kind": "uniform", "low": 0, "high": 3},
    {"kind": "poisson", "mean": 1},
    {"kind": "exponential", "mean": 4},
]
DEMANDS = [
    {"kind": "gamma", "mean": 9, "sd": 12},
    {"kind": "normal", "mean": 12, "sd": 3, "round": True},
    {"kind": "series", "values": [0, 30, 4]},
]
DISRUPTIONS = [
    THREAT,
    {"kind": "markov", "fail_prob": 0.2, "repair_prob": 0.3},
    {"kind": "cycle", "up": 4, "down": {"kind": "uniform", "low": 1, "high": 6}},
    {"kind": "scripted", "down": [[2, 6], 7, [12, 13]]},
    {"kind": "closure", "reopen_prob": 0.1, "growth": 0.05, "start": 3},
]


def quietly(document, values=None):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return load(document, values)


def random_network(seed, calm=False):
    """A document with 3 to 8 stages. A `calm` one has no chance, outage or strike in it."""
    rng = random.Random(seed)
    names = rng.sample("abcdefghijk", rng.randint(3, 8))
    sinks = rng.randint(1, min(3, len(names) - 1))
    document = {
        "world": "network",
        "periods": 30,
        "warmup": rng.choice([0, 6]),
        "allocation": rng.choice(["oldest_first", "priority", "proportional"]),
        "customers": "expected" if calm else rng.choice(["binomial", "expected"]),
        **{group: {} for group in ("suppliers", "firms", "defenders", "attackers", "events")},
    }
    threatened = []
    for position, name in enumerate(names):
        stage = _stage(rng, names[:position], threatened, calm)
        if stage.get("disruption") == THREAT:
            threatened.append(name)
        if position < len(names) - sinks and rng.random() < 0.85:
            document["suppliers"][name] = stage
        elif rng.random() < 0.75:
            document["firms"][name] = stage | _selling(rng, calm)
        else:
            stage.pop("stockout_cost")
            document["defenders"][name] = stage | {"effort": 3.5, "value": 9, "shortage_cost": 2}
            effort = rng.choice(["best_response", 2, DEMANDS[0]])
            attacker = {"opponent": name, "effort": effort, "value": 9, "effort_cost": 0.7}
            document["attackers"][f"against {name}"] = attacker
    if not calm:
        hits = rng.sample(names, 2)
        document["events"]["storm"] = {"disruption": rng.choice(DISRUPTIONS[1:]), "hits": hits}
        choose = rng.choice(["random", "busiest", "least_cover"])
        strike = {"every": rng.randint(3, 9), "duration": 4, "targets": ["*"], "choose": choose}
        document["attackers"]["raider"] = {"strike": strike}
    return document


def _stage(rng, upstream, threatened, calm):
    times = TIMES if calm else TIMES + RANDOM_TIMES
    quantities = {"x": rng.choice([1, 2]), "y": 0.3}
    links = {}
    for supplier in rng.sample(upstream, min(len(upstream), rng.randint(1, 3))):
        item = rng.choice("xxy")
        links[supplier] = {
            "item": item,
            "rank": rng.random(),
            "quantity": quantities[item],
            "lead_time": rng.choice(times),
            "premium": rng.choice([0, 0.5]),
        }
    level = rng.choice([0, 15, 40, 90.5])
    policies = [
        {"kind": "base_stock", "level": level},
        {"kind": "base_stock", "level": level},
        {"kind": "s_S", "reorder_point": level / 2 - 3, "level": level},
        *({"kind": "threat", "watches": each, "levels": [level, 70]} for each in threatened),
    ]
    stage = {
        "suppliers": links,
        "processing_time": rng.choice(times),
        "policy": rng.choice(policies),
        "holding_cost": rng.choice([0.1, 0.4]),
        "stockout_cost": rng.choice([0, 3]),
        "order_cost": rng.choice([0, 5]),
        "price": 4,
        "unit_cost": 1,
    }
    if rng.random() < 0.3:
        stage["capacity"] = rng.choice([8, 25, 60])
    if rng.random() < 0.3:
        stage["relocation"] = {"fixed_cost": rng.choice([5, 60, 200]), "unit_cost": 2}
    if rng.random() < 0.5 and not calm:
        stage["disruption"] = rng.choice(DISRUPTIONS)
    return stage


def _selling(rng, calm):
    firm = {
        "demand": 10 if calm else rng.choice([10, *DEMANDS]),
        "shortage": rng.choice(["backorder", "lost"]),
        "stockout_cost": 3,
    }
    if rng.random() < 0.7:
        firm |= {"market": "all", "switch_prob": 0.5}
    if rng.random() < 0.5:
        firm |= {"alternate_costs": [[3, 6], [5, 9]], "alternate_breaks": [6]}
        firm["service_weight"] = rng.choice([0, 0.2])
    return firm


def company_network(seed, calm=False, derived=False):
    """A `random_network` with a company's keys mixed in as well.

    If `derived`, every stage that sells derives its level, and nothing limits it for good.
    """
    document, rng = random_network(seed, calm), random.Random(f"company {seed}")
    stages = document["suppliers"] | document["firms"] | document["defenders"]
    document["allocation"] = rng.choice([document["allocation"], "fair"])
    document |= {"reroute": rng.random() < 0.7, "warmup": rng.choice(["auto", 6])}
    document["sites"] = {"north": {"region": "up", "capacity": rng.choice([30, 90, 400])}}
    for name, stage in stages.items():
        _add_planning(rng, stage, must_derive=derived and name not in document["suppliers"])
        for link in stage["suppliers"].values():
            _add_buying(rng, link)
    for firm in document["firms"].values():
        firm |= _some(rng, 0.3, patience=rng.randint(0, 3), promised_time=2, priority=1)
    rng.choice(list(stages.values()))["site"] = "north"
    if derived:
        document |= {"warmup": "auto", "sites": {"north": {"capacity": 1e4}}}
        for stage in stages.values():
            stage |= (
                {"capacity": None, "switch_prob": 0} if "demand" in stage else {"capacity": None}
            )
    if not calm:
        _add_outages(rng, document, stages)
    return document


def _some(rng, chance, **keys):
    return {key: value for key, value in keys.items() if rng.random() < chance}


def _add_planning(rng, stage, must_derive):
    stock = rng.choice([{"safety_stock": 7}, {"cover": 1.5}, {"on_hand": 30}, {"safety_stock": 0}])
    if must_derive or rng.random() < 0.4:
        del stage["policy"]
        stage |= stock if must_derive or rng.random() < 0.8 else {"service_level": 0.9}
    elif rng.random() < 0.4:
        lots = {"kind": "r_Q", "reorder_point": 20, "quantity": 35}
        stage["policy"] = rng.choice([lots, {"kind": "forecast", "window": 3, "safety_stock": 9}])
    stage |= _some(rng, 0.15, review_period=rng.randint(2, 4), min_order=25, order_multiple=8)
    stage |= _some(rng, 0.3, site="north", capacity_use=rng.choice([0, 0.5, 2]))


def _add_buying(rng, link):
    link |= _some(rng, 0.4, share=rng.choice([30, 70]))
    link |= _some(rng, 0.2, holding_cost=0.2, priority=rng.randint(0, 2), activation_time=2)
    link |= _some(rng, 0.1, min_order=20, order_multiple=6)
    link |= _some(rng, 0.2, **rng.choice([{"cover": 2}, {"safety_stock": 11}]))


def _add_outages(rng, document, stages):
    def outage():
        partial = _some(rng, 0.4, severity=0.6, ramp=2, stock_lost=0.3, ships_stock=True)
        return rng.choice(DISRUPTIONS[1:]) | partial

    events = document["events"]
    events["flood"] = {"disruption": outage(), **rng.choice([{"sites": ["n*"]}, {"hits": ["*"]}])}
    if document["firms"]:
        events["boom"] = {"disruption": outage(), "hits": [*document["firms"]], "demand_factor": 2}
    customer = rng.choice([name for name, stage in stages.items() if stage["suppliers"]])
    events["canal"] = {"disruption": outage(), "lanes": [["*", customer]]} | _some(
        rng, 0.5, delay=2
    )
    rng.choice(list(stages[customer]["suppliers"].values()))["disruption"] = outage()
