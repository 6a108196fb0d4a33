"""The sources that stand in for one another without limit."""

from ...base.stress import Closable
from ..chain import Chain
from ..places import Lane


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
