"""The rows of the items whose orders are split, rerouted or rounded, and of their turns."""

import math

from ..structure import Input
from .rows import ALWAYS, Row, Rows, spans


class SourcingRows:
    """The tiers of a network, with the rounds in which each tier's buyers take room."""

    def __init__(self, rows: Rows) -> None:
        self._rows, chain = rows, rows.chain
        self.tiers = spans(map(len, chain.tiers))
        self.sourcings: list[Row] = []
        self.sources: list[Row] = []
        self.rounds: list[Row] = []
        self.turns: list[Row] = []
        self._stand_ins: list[list[int]] = []  # for each sourcing
        for names, tier in zip(chain.tiers, self.tiers, strict=True):
            first = len(self.sourcings)
            for name in names:
                first_item = rows.stages[rows.position[name]]["first_item"]
                for index, item in enumerate(chain.inputs[name], first_item):
                    if self._needs_sourcing(name, item):
                        self._add(name, item, index)
            tier["sourcings"] = {"first": first, "last": len(self.sourcings)}
            tier["rounds"] = self._add_rounds(range(first, len(self.sourcings)))

    def _needs_sourcing(self, buyer: str, item: Input) -> bool:
        rows = self._rows
        buys_on_spot = rows.stages[rows.position[buyer]].get("buys_on_spot")
        has_premium = any(link.premium for link in item.links.values())
        return bool(
            len(item.links) > 1
            or any(link.lot() for link in item.links.values())
            or (rows.chain.reroutes[buyer] and (buys_on_spot or has_premium))
        )

    def _add(self, buyer: str, item: Input, index: int) -> None:
        rows, chain, first = self._rows, self._rows.chain, len(self.sources)
        reroutes = bool(chain.reroutes[buyer])
        for supplier, spec in item.links.items():
            at, making_time = rows.link_to[supplier, buyer], chain.pipelines[supplier].making_time
            link = rows.links[at]
            link["source"] = len(self.sources)
            self.sources.append(
                {
                    "link": at,
                    "share": item.shares.get(supplier, 0),
                    "min_order": spec.min_order or 0,
                    "order_multiple": spec.order_multiple or 0,
                    "activation_time": spec.activation_time or 0,
                    "premium": link.pop("premium") if reroutes else 0,
                    "making_time": making_time,
                    # A backup has no record in a calm run, so it is allowed the time to make.
                    "calm_wait": 0 if supplier in item.shares else math.ceil(making_time),
                    "is_overloaded": chain.is_overloaded(supplier),
                }
            )
        self._stand_ins.append(item.stand_ins())
        is_derived = item.is_stocked or chain.stages[buyer].derives_level()
        rows.items[index]["sourcing"] = len(self.sourcings)
        self.sourcings.append(
            {
                "first": first,
                "last": len(self.sources),
                "item": index,
                "reroutes": reroutes,
                "has_shares": len(item.shares) > 1,
                "lots_from": 1 if is_derived else ALWAYS,
            }
        )

    def _add_rounds(self, sourcings: range) -> Row:
        """Sources with shares take their own parts, and their parts of what the others left.

        Then each in turn stands in for the rest.
        """
        rounds: dict[tuple[int, int], list[Row]] = {}
        for at in sourcings:
            sourcing = self.sourcings[at]
            first, has_shares = sourcing["first"], sourcing["has_shares"]
            sources = self.sources[first : sourcing["last"]]
            order = self._stand_ins[at]
            sharers = [each for each in order if sources[each]["share"]]
            # With lots, each further source that got a little would raise it to a whole lot.
            has_lots = any(sources[n]["min_order"] or sources[n]["order_multiple"] for n in sharers)
            spreads = len(sharers) > 2 and sharers == order[: len(sharers)] and not has_lots
            for rank, each in enumerate(order if len(order) > 1 else ()):
                turn = {"sourcing": at, "source": first + each}
                if has_shares and each in sharers:
                    rounds.setdefault((0, 0), []).append({**turn, "own_share": True})
                    if spreads:
                        rounds.setdefault((0, 1 + each), []).append({**turn, "pro_rata": True})
                rounds.setdefault((rank + has_shares, 0), []).append(turn)
        first = len(self.rounds)
        for _, turns in sorted(rounds.items()):
            self.rounds.append({"first": len(self.turns), "last": len(self.turns) + len(turns)})
            self.turns += turns
        return {"first": first, "last": len(self.rounds)}
