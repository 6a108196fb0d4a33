"""The numbers of a hardening: its plan, and what that does."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ...worlds import Scenario
from ...worlds.base.stress import Undisturbed
from ..outcome import Outcome
from .closures import Rank
from .wording import baseline_fields, harm_in_words


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class HardeningNumbers(Outcome):
    """The fields of `Hardening`, which explains them, and what follows from them."""

    duration: int | None
    plan: dict[str, float]
    hardened: Scenario
    additions: pd.DataFrame
    curve: pd.DataFrame
    losses: pd.DataFrame
    fresh: pd.DataFrame
    unstocked: list[str]

    objective: str = "worst"
    rank: Rank = "loss"
    input_plan: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["cost"]))
    chosen: dict[str, float] = field(default_factory=dict)
    paired: pd.DataFrame | None = None
    lower_bound: float | None = None
    stopped: str = "budget"
    undisturbed: Undisturbed | None = None
    left_out: Sequence[str] = ()  # closures that are not guarded against, since they sell outside
    suggests_parts: bool = False  # no input can be stocked, but with `parts` some could

    @property
    def cost(self) -> float:
        """The cost per period of the added stock and the options."""
        return math.fsum([*self.additions["cost"], *self.input_plan["cost"], *self.chosen.values()])

    @property
    def loss_before(self) -> float | None:
        """The worst loss from a closure, without the plan. None if nothing was closed on trial."""
        return _most(self.losses["before"])

    @property
    def loss_after(self) -> float | None:
        """The worst loss with the plan."""
        return _most(self.losses["after"])

    @property
    def cost_before(self) -> float | None:
        """The mean cost per period under the scenario's own disruptions, in fresh runs."""
        return None if self.paired is None else float(self.paired["before"].iloc[0])

    @property
    def cost_after(self) -> float | None:
        """The same with the plan, and with the cost of its options."""
        return None if self.paired is None else float(self.paired["after"].iloc[0])

    @property
    def break_even(self) -> float | None:
        """The most periods between worst closures at which the money saved covers the cost.

        That money is shortage cost and the margin on lost sales. Without any, this is None.
        """
        before, after = (_most(self.losses.get(f"at_stake_{side}")) for side in ("before", "after"))
        if not (before and before > 0 and self.cost):
            return None
        return max(0.0, before - max(0.0, after or 0.0)) / self.cost

    @property
    def baseline(self) -> dict[str, Any] | None:
        """The calm run with nothing closed: its `demand_satisfied`, `cost` and `revenue`."""
        return self.undisturbed and baseline_fields(self.undisturbed)

    def harm_in_words(self, loss: float) -> str:
        """One of its losses as output gives it. A saving is shown as 0."""
        return harm_in_words(self.scenario, self.rank, loss)


def _most(amounts: Any) -> float | None:
    return float(amounts.max()) if amounts is not None and amounts.notna().any() else None
