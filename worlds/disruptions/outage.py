"""The keys that every kind of disruption shares: how hard its outages hit."""

from ..inputs.specs import Probability, Spec
from ..inputs.times import Wait


class Outage(Spec):
    """By default an outage closes what it hits. In a network it can also do less, or more."""

    severity: Probability | None = None
    """The share of capacity that is lost, by default 1. Below 1 the stage stays open."""
    ramp: Wait | None = None
    """The periods after the outage in which the lost capacity comes back, in equal steps."""
    stock_lost: Probability | None = None
    """The share of finished stock and inputs that is destroyed when the outage starts."""
    ships_stock: bool | None = None
    """Whether the stage still ships what it has while its production stops. By default it does
    not."""

    def lost_share(self) -> float:
        """The share of capacity that is lost while it is down."""
        return 1.0 if self.severity is None else self.severity

    def closes(self) -> bool:
        """Whether a stage that it hits can neither make nor ship."""
        return self.lost_share() == 1 and not self.ships_stock

    def partial_keys(self) -> list[str]:
        """The keys by which it does something other than close a stage."""
        stated = {"severity": self.lost_share() < 1}
        return [key for key in Outage.model_fields if stated.get(key, getattr(self, key))]
