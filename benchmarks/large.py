"""Networks of a company's size and beyond, and two shapes that are hard on a stress test."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from supplyshock.core import limits

from .invented_company import STAGES, write_company
from .measuring import Figure, supplyshock

_SHOP = {"demand": 10, "stockout_cost": 5, "holding_cost": 1, "cover": 4}


def star(suppliers: int) -> dict[str, Any]:
    """One firm, with an input from each of many suppliers."""
    names = {f"supplier {number}": number for number in range(suppliers)}
    stages = {name: {"processing_time": 1 + n % 3, "cover": n % 5} for name, n in names.items()}
    links = {name: {"lead_time": n % 7} for name, n in names.items()}
    return {
        "world": "network",
        "suppliers": stages,
        "firms": {"shop": _SHOP | {"suppliers": links}},
    }


def serial(depth: int) -> dict[str, Any]:
    """A chain in which each stage takes a period, and has a fifth of a period's stock to spare."""
    stage = {"processing_time": 1, "holding_cost": 0.1, "policy": {"level": 12}}
    stages = {str(n): stage | {"suppliers": [str(n - 1)] if n else []} for n in range(depth)}
    shop = _SHOP | {"suppliers": [str(depth - 1)]}
    return {"world": "network", "warmup": 10, "suppliers": stages, "firms": {"shop": shop}}


def figures(scratch: Path) -> Iterator[Figure]:
    shapes = {"a firm with 5,000 suppliers": star(5000), "a chain 3,000 deep": serial(3000)}
    (scratch / "shape.json").write_text(json.dumps(star(200)))
    supplyshock("stress", "shape.json", "--duration", 10, folder=scratch)  # Compiles.
    for name, document in shapes.items():
        (scratch / "shape.json").write_text(json.dumps(document))
        used = supplyshock("stress", "shape.json", "--duration", 10, folder=scratch)
        yield Figure(f"{name}: seconds to stress", used.seconds, at_most=120)

    if works := os.environ.get("ADVENTURE_WORKS_DIR"):
        stressing = ("stress", Path(works).resolve(), "--duration", "60 days", "--out", "works")
        seconds = min(supplyshock(*stressing, folder=scratch).seconds for _ in range(2))
        yield Figure("Adventure Works: seconds to stress", seconds, at_most=60)
    company = write_company(scratch / "large company")
    used = supplyshock("stress", company, "--duration", 30, folder=scratch)
    yield Figure(f"{STAGES:,} stages: seconds to stress by site", used.seconds, at_most=120)
    yield Figure("the same: megabytes of memory", used.megabytes, at_most=2000)

    largest = star(limits.AGENTS - 1) | {"periods": 52, "replications": 2}
    (scratch / "largest.json").write_text(json.dumps(largest, separators=(",", ":")))
    used = supplyshock("run", "largest.json", "--json", folder=scratch)
    yield Figure(f"{limits.AGENTS:,} agents, 2 runs of 52 periods: seconds", used.seconds)
    yield Figure("the same: megabytes of memory", used.megabytes)
