"""An invented company of any size, in planning tables."""

import csv
import random
from collections import defaultdict
from pathlib import Path

STAGES = 20_000
_KEYS = """\
world = "network"
time_unit = "week"
currency = "EUR"
holding_rate = 0.2
periods = 52
"""
_COLUMNS = {
    "sites": "site region recovery_time",
    "stock": "site part cover unit_cost processing_time",
    "bom": "part component quantity",
    "sources": "part supplier site lead_time share rank activation_time order_multiple",
    "demand": "site part demand_mean demand_sd price stockout_cost",
}


def write_company(folder: Path, stages: int = STAGES, seed: int = 0) -> Path:
    """Write the tables of a company with about that many stages, and a site for every 40.

    Plants make products of assemblies, and those of bought parts, which their products share.
    Distribution centres sell the products. Of the bought parts, one in five has two sources with
    shares, one in ten a backup, and one in three comes in lots.
    """
    company = _Company(max(10, stages // 40), random.Random(seed))
    while company.stages < stages:
        company.add_product()
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "scenario.toml").write_text(_KEYS, encoding="utf-8")
    for name, columns in _COLUMNS.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([columns.split(), *company.rows[name]])
    return folder


class _Company:
    def __init__(self, sites: int, chance: random.Random) -> None:
        self.chance, self.stages, self.parts = chance, 0, 0
        self.rows: dict[str, list[tuple]] = defaultdict(list)
        self.plants = [f"Plant {n}" for n in range(max(1, sites // 25))]
        self.centres = [f"DC {n}" for n in range(max(2, sites // 10))]
        own = self.plants + self.centres
        self.vendors = [f"Vendor {n}" for n in range(sites - len(own))]
        for site in own + self.vendors:
            self.rows["sites"].append(
                (site, f"Region {chance.randrange(12)}", chance.randint(2, 16))
            )
        self.made: dict[tuple[str, int], list[str]] = defaultdict(list)  # by plant and level

    def add_product(self) -> None:
        chance, plant = self.chance, self.chance.choice(self.plants)
        product, price = self._part(plant, 2), chance.randint(200, 2000)
        for centre in chance.sample(self.centres, 2):
            mean = chance.randint(5, 100)
            self.rows["demand"].append((centre, product, mean, mean / 4, price, price / 20))
            self.rows["sources"].append((product, plant, centre, chance.randint(1, 3)))
            self._stock(centre, product, price / 2, 0)

    def _part(self, plant: str, level: int) -> str:
        self.parts += 1
        part = f"{self.parts:06}"
        self._stock(plant, part, self.chance.randint(1, 20) * 5**level, min(level, 1))
        if level:
            components = {self._component(plant, level - 1): None for _ in range(3 + 3 // level)}
            self.rows["bom"] += [(part, each, self.chance.randint(1, 4)) for each in components]
        else:
            self._buy(part, plant)
        self.made[plant, level].append(part)
        return part

    def _component(self, plant: str, level: int) -> str:
        known = self.made[plant, level]
        is_shared = known and self.chance.random() < 0.6
        return self.chance.choice(known) if is_shared else self._part(plant, level)

    def _buy(self, part: str, plant: str) -> None:
        kind, lot = self.chance.random(), self.chance.choice(["", "", 100])
        terms = [(70, "", ""), (30, "", "")] if kind < 0.2 else [("", 1, "")]
        terms += [("", 2, 2)] if kind > 0.9 else []
        for vendor, each in zip(self.chance.sample(self.vendors, len(terms)), terms, strict=True):
            self.rows["sources"].append(
                (part, vendor, plant, self.chance.randint(1, 8), *each, lot)
            )
            self.stages += 1

    def _stock(self, site: str, part: str, cost: float, time: int) -> None:
        self.rows["stock"].append((site, part, self.chance.randint(1, 6), cost, time))
        self.stages += 1
