"""The sets of closures that cut off all the sources of an item."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from ...base.stress import Closable
from ..chain import Chain

_MOST_CUTS_OF_AN_ITEM = 200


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
