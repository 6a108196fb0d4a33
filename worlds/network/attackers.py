"""The keys of an attacker in a network scenario."""

from collections.abc import Iterable
from typing import Annotated, Literal

from ..disruptions.kinds import Targets
from ..inputs.distributions import Effort
from ..inputs.specs import Amount, Finding, Spec, named_in
from ..inputs.times import Duration


class Strike(Spec):
    """Outages that an attacker starts."""

    every: Duration
    """It strikes in this period, and in every multiple of it."""
    duration: Duration
    """The periods that each outage lasts."""
    targets: Targets
    """The stages that it may strike, as names or patterns."""
    choose: Literal["random", "busiest", "least_cover"] = "random"
    """How it picks one of the targets that are open."""


class AttackerSpec(Spec):
    """An attacker opposes a defender, strikes at stages, or does both."""

    opponent: Annotated[str, named_in("defenders")] | None = None
    """The defender that it contests. A defender has at most one attacker."""
    effort: Effort = "best_response"
    """Its effort in each period: the best response to the defender's, or a draw."""
    value: Amount = 0
    """What the whole contest is worth to it in a period."""
    effort_cost: Amount = 0
    """The cost of each unit of its effort."""
    strike: Strike | None = None
    """The outages that it starts."""

    def problems(self) -> Iterable[Finding]:
        if self.opponent is None and self.strike is None:
            yield (), "does nothing. Give it an opponent, a strike or both."
        elif self.opponent is None and (self.value or self.effort_cost):
            yield ("opponent",), "is missing. Name the defender that it contests with."
        elif self.opponent and self.effort == "best_response" and not self.effort_cost:
            yield (
                ("effort_cost",),
                "is 0, so the best response has no bound. Give a cost above 0, or fix the effort.",
            )
