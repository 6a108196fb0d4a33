"""What a buyer knows of its sources and a seller of its claims, and the usual answers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...core.compiling import rule


class Source(NamedTuple):
    """A supplier of the item that is being ordered. Units are those of the item."""

    name: str
    usual: float  # what the built-in rule would order from it now
    room: float  # what it can take now without falling behind
    lead_time: float  # the mean, with any delay of its lane
    premium: float  # for each unit
    share: float  # 0 for a backup
    closed: bool  # it, or its lane
    late: bool
    owed: float  # ordered earlier, and not yet shipped
    activation_time: int  # the periods for which it must still be asked before it takes an order


class Claim(NamedTuple):
    """What one customer is waiting for. Outside customers go by the name "outside"."""

    name: str
    usual: float  # what the built-in rule would ship to it now
    units: float  # all that it is owed
    ordered: float  # in this period
    age: int  # of its oldest order, in periods
    priority: int  # from 0, which is served first
    mean_demand: float
    limit: float  # the most that its lane can still carry in this period


@rule
def total_usual(rows: Sequence[Any]) -> float:
    """What the built-in rule gives to all."""
    total = 0.0
    for row in rows:
        total += row.usual
    return total


def as_usual(rows: Sequence[Source] | Sequence[Claim], units: float) -> list[float]:
    """Some units, shared in the proportions of the built-in rule."""
    total = total_usual(rows)
    return [row.usual * (units / total) if total > 0.0 else 0.0 for row in rows]
