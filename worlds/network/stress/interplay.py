"""The sources that stand in for one another, and the closures that cut them all off."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from ...base.stress import Closable
from ..chain import Chain
from ..places import Lane

_MOST_CUTS_OF_AN_ITEM = 200


class Backups:
    """The sources with no stated capacity that stand in for others."""

    def __init__(self, chain: Chain) -> None:
        self._chain, limited = chain, set().union(*chain.sharing.values())
        limited.update(name for name, stage in chain.stages.items() if stage.capacity is not None)
        self._stand_ins = {
            (source, buyer): others
            for buyer, items in chain.inputs.items()
            for item in items
            for source in item.shares
            if (others := [each for each in item.links if each != source and each not in limited])
        }
        # Only a buyer that reroutes turns from a source that is starved.
        self._if_starved: dict[str, frozenset[Lane]] = {}
        for name in chain.downstream_first:
            lanes = ((name, buyer) for buyer in chain.customers[name] if chain.reroutes[buyer])
            own = frozenset(lane for lane in lanes if lane in self._stand_ins)
            self._if_starved[name] = own.union(
                *(self._if_starved[c] for c in chain.customers[name])
            )

    def unlimited(self, closed: Closable) -> list[str]:
        shut, customers = set(closed.stages), self._chain.customers
        lanes = {*closed.lanes, *((name, each) for name in shut for each in customers[name])}
        lanes.update(*(self._if_starved[buyer] for _, buyer in lanes))
        return sorted(
            {
                other
                for source, buyer in lanes
                for other in self._stand_ins.get((source, buyer), ())
                if other not in shut and (other, buyer) not in lanes
            }
        )


def cuts(chain: Chain, closables: Sequence[Closable], most: int) -> Iterator[frozenset[int]]:
    """Sets that close or starve all the sources of an item. Those nearest to it come first."""
    closers: dict[object, list[int]] = {}
    for at, closable in enumerate(closables):
        for thing in (*closable.stages, *closable.lanes):
            closers.setdefault(thing, []).append(at)

    def stoppers(source: str, buyer: str) -> list[int]:
        """Grows as it is read, and so goes upstream level by level."""
        lanes, seen = [(source, buyer)], {source}
        for supplier, _ in lanes:
            for item in chain.inputs[supplier]:
                if len(item.links) == 1 and (first := next(iter(item.links))) not in seen:
                    seen.add(first)
                    lanes.append((first, supplier))
        things = (thing for lane in lanes for thing in (lane, lane[0]))
        return list(dict.fromkeys(at for thing in things for at in closers.get(thing, ())))

    choices = [
        product(*(stoppers(source, buyer) for source in item.links))
        for buyer in chain.downstream_first
        for item in chain.inputs[buyer]
        if len(item.links) > 1
    ]
    for _ in range(_MOST_CUTS_OF_AN_ITEM):
        drawn = (frozenset(cut) for each in choices for cut in islice(each, 1))
        yield from (cut for cut in drawn if 1 < len(cut) <= most)
