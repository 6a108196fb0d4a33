"""The result of hardening."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import tomli_w

from ..outcome import DisplayTable
from . import advice
from .hardening_numbers import HardeningNumbers
from .plan_tables import HARDENED, evidence_tables, plan_table

_FIELDS = [
    "objective",
    "rank",
    "plan",
    "input_plan",
    "cost",
    "loss_before",
    "loss_after",
    "lower_bound",
    "cost_before",
    "cost_after",
    "break_even",
    "stopped",
    "baseline",
    "curve",
    "fresh",
    "paired",
    "left_out",
    "unstocked",
    "warnings",
]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Hardening(HardeningNumbers):
    """A plan of stock and options, and what it does for the worst closure or the mean cost.

    Attributes
    ----------
    plan
        The units of finished stock to add, by stage.
    additions
        The same as a table of `agent`, `units`, `periods_of_cover` and `cost`.
    input_plan
        The stock of inputs to add: `customer`, `supplier`, `item`, `units`, `periods_of_cover`
        and `cost`.
    chosen
        The scenario's options that it takes, with their costs. `options` holds the command's
        flags.
    hardened
        The scenario with the plan in place.
    cost
        What the plan costs in each period.
    loss_before, loss_after
        The worst loss without the plan and with it, in the measure that `rank` names.
    lower_bound
        An estimate of the least `loss_after` of any plan within the budget, or `None`.
    break_even
        The most periods between worst closures at which the plan still pays, or `None`.
    stopped
        Why it spends no more: "budget", "nothing_late" or "cannot_help". Or why the search
        ended early: "time_limit", "cancelled" or "interrupted".
    curve
        For smaller budgets: the `budget`, the `cost` spent, and as `loss` what the objective
        comes to.
    losses
        Each closure's loss `before` and `after`, and its other amounts.
    fresh
        The worst mean loss before and after, in random runs that the search never saw.
    paired
        The cost per period under the scenario's own disruptions, in all runs and in the worst
        5%.
    duration
        How long each closure lasted, or `None` if each lasted its own recovery time.
    unstocked
        The stages that get nothing, since they have no holding cost.
    """

    command = "harden"

    def findings(self) -> list[str]:
        return [*advice.headlines(self), *advice.caveats(self)]

    def display_tables(self) -> list[DisplayTable]:
        return [*plan_table(self), *evidence_tables(self)]

    def document(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _FIELDS} | {"options": list(self.chosen)}

    def tables(self) -> dict[str, pd.DataFrame]:
        return {
            "summary.csv": self.additions,
            "input_plan.csv": self.input_plan,
            "options.csv": pd.DataFrame(self.chosen.items(), columns=["option", "cost"]),
            "curve.csv": self.curve,
            "losses.csv": self.losses,
            "fresh.csv": self.fresh,
            **({} if self.paired is None else {"paired.csv": self.paired}),
        }

    def files(self) -> dict[str, str]:
        return {**super().files(), HARDENED: tomli_w.dumps(self.hardened.document())}
