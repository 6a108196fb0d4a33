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
    duration: Duration
    targets: Targets
    choose: Literal["random", "busiest", "least_cover"] = "random"


class AttackerSpec(Spec):
    """Opposes a defender, strikes at stages, or both."""

    opponent: Annotated[str, named_in("defenders")] | None = None
    effort: Effort = "best_response"
    value: Amount = 0
    effort_cost: Amount = 0
    strike: Strike | None = None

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
