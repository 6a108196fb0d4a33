"""The result of hardening."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import tomli_w

from ..outcome import DisplayTable
from . import advice
from .protection import Protection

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
class Hardening(Protection):
    """A plan of stock and options, and what it does for the worst closure or the mean cost."""

    command = "harden"

    def findings(self) -> list[str]:
        return [*advice.headlines(self), *advice.caveats(self)]

    def display_tables(self) -> list[DisplayTable]:
        return [*advice.plan_table(self), *advice.evidence_tables(self)]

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
        return {**super().files(), advice.HARDENED: tomli_w.dumps(self.hardened.document())}
