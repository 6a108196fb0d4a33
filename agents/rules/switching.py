"""How rivals take over customers who were left waiting (MacKenzie, Barker and Santos 2014)."""

from collections.abc import Sequence

from ...core.arithmetic import ratio
from ...core.compiling import rule


class Rival:
    """A firm's side of the exchange in one period, in units."""

    switchers: float  # its unserved customers who would buy from a rival
    spare: float  # finished stock that it can sell to rivals' customers
    handed: float  # what rivals sold to its customers
    gained: float  # what it sold to theirs


@rule
def exchange_customers(firms: Sequence[Rival], members: Sequence[int]) -> None:
    """Match the switchers of the `members` with their spare stock, each side in proportion."""
    switchers, spare = 0.0, 0.0
    for member in members:
        switchers += firms[member].switchers
        spare += firms[member].spare
    sold = min(switchers, spare)
    found_stock, found_buyers = ratio(sold, switchers, 0.0), ratio(sold, spare, 0.0)
    for member in members:
        firm = firms[member]
        firm.handed = firm.switchers * found_stock
        firm.gained = firm.spare * found_buyers
