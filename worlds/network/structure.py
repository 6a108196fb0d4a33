"""What follows from the shape of a network: inputs, tiers and mean demands."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, Self

from .specs import LinkSpec, StageSpec


class Input(NamedTuple):
    """An item that a stage needs, and where it comes from."""

    links: dict[str, LinkSpec]  # by supplier, in order of preference
    shares: dict[str, float]  # of the regular sources, adding up to 1. The others are backups.
    quantity: float

    @classmethod
    def of(cls, stage: StageSpec, suppliers: list[str]) -> Self:
        links = {name: stage.suppliers[name] for name in suppliers}
        stated = {name: link.share for name, link in links.items() if link.share}
        shares = {name: share / math.fsum(stated.values()) for name, share in stated.items()}
        return cls(links, shares or {suppliers[0]: 1.0}, links[suppliers[0]].quantity)

    @property
    def name(self) -> str:
        """What output calls it: its `item`, or else its first supplier."""
        first, link = next(iter(self.links.items()))
        return first if link.item is None else link.item

    @property
    def is_stocked(self) -> bool:
        """Whether the buyer keeps a stock of it."""
        return any(k.cover is not None or k.safety_stock is not None for k in self.links.values())

    @property
    def holding_cost(self) -> float | None:
        """The first that its links state."""
        costs = (link.holding_cost for link in self.links.values())
        return next((cost for cost in costs if cost is not None), None)

    def stand_ins(self) -> list[int]:
        """The positions of its links, in the order in which they take what another cannot.

        Sources with shares come before backups, unless their ranks say otherwise.
        """
        links = list(self.links.values())

        def place(at: int) -> float:
            rank = links[at].rank
            return rank if rank is not None else -math.inf if links[at].share else math.inf

        return sorted(range(len(links)), key=place if len(self.shares) > 1 else None)

    def holder(self, mean_demand: float) -> str:
        """The link whose stock key counts at a buyer with that demand: it asks for the most."""
        links, usage = self.links, mean_demand * self.quantity
        return max(links, key=lambda s: (links[s].floor(usage), bool(links[s].stated_stock())))

    def floor(self, mean_demand: float) -> float:
        """The stock of it at a buyer with that demand."""
        return self.links[self.holder(mean_demand)].floor(mean_demand * self.quantity)


class Structure:
    """The tiers, inputs and mean flows of some stages that form no cycle."""

    def __init__(self, stages: Mapping[str, StageSpec]) -> None:
        self.stages = stages
        self.inputs = {n: [Input.of(s, each) for each in s.items()] for n, s in stages.items()}
        self.customers: dict[str, list[str]] = {name: [] for name in stages}
        for name in sorted(stages):
            for supplier in stages[name].suppliers:
                self.customers[supplier].append(name)
        # By their longest path to a stage without customers, and then by name.
        self.tiers = list(self._tiers())
        self.downstream_first = [name for tier in self.tiers for name in tier]

        self.flows: dict[tuple[str, str], float] = {}  # mean units on each link to a regular source
        self.mean_demand: dict[str, float] = {}
        for name in self.downstream_first:
            outside = stages[name].outside_demand()
            ordered = (self.flows.get((name, customer), 0) for customer in self.customers[name])
            mean = math.fsum([outside.expectation() if outside else 0, *ordered])
            self.mean_demand[name] = mean
            for item in self.inputs[name]:
                for supplier, share in item.shares.items():
                    self.flows[supplier, name] = item.quantity * mean * share

    def _tiers(self) -> Iterator[list[str]]:
        waiting = {name: len(customers) for name, customers in self.customers.items()}
        tier = [name for name, count in waiting.items() if not count]
        while tier:
            yield sorted(tier)
            supplies = Counter(each for name in tier for each in self.stages[name].suppliers)
            for supplier, count in supplies.items():
                waiting[supplier] -= count
            tier = [supplier for supplier in supplies if not waiting[supplier]]

    def upstream_of(self, names: Iterable[str]) -> set[str]:
        """These stages, and all that supply them at any remove."""
        found = set(names)
        for name in self.downstream_first:
            if name in found:
                found.update(self.stages[name].suppliers)
        return found

    def downstream_of(self, names: Iterable[str]) -> set[str]:
        """These stages, and all that they supply at any remove."""
        found = set(names)
        for name in reversed(self.downstream_first):
            if name in found:
                found.update(self.customers[name])
        return found
