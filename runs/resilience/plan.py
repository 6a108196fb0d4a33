"""The result of hardening."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import tomli_w

from ...core.formatting import amount, counted, interval, listed
from ...worlds import Scenario
from ..outcome import DisplayTable, Outcome
from .closures import MOST_SHOWN

HARDENED = "hardened.toml"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Hardening(Outcome):
    """A plan for more stock, and what it does for the worst closure of one supplier."""

    command = "harden"

    duration: int
    plan: dict[str, float]  # the units added to each stage that gets any
    hardened: Scenario
    additions: pd.DataFrame  # the plan as `agent`, `units`, `periods_of_cover` and `cost`
    curve: pd.DataFrame  # for shares of the budget: `budget`, the `cost` spent and the worst `loss`
    losses: pd.DataFrame  # each supplier's loss `before` and `after`
    fresh: pd.DataFrame  # the worst mean loss before and after, in runs that the search never saw
    unstocked: list[str]  # stages that get nothing, since they have no holding cost

    @property
    def cost(self) -> float:
        """The holding cost per period of the added stock."""
        return float(self.additions["cost"].to_numpy().sum())

    @property
    def loss_before(self) -> float:
        """The worst loss from closing one supplier, without the plan."""
        return float(self.losses["before"].to_numpy().max())

    @property
    def loss_after(self) -> float:
        """The worst loss with the plan."""
        return float(self.losses["after"].to_numpy().max())

    def findings(self) -> list[str]:
        length = counted(self.duration, "periods")
        closure = f"the worst loss from a supplier's closure of {length}"
        if not self.plan:
            findings = [f"No stock within the budget lowers {closure}, {amount(self.loss_before)}."]
        else:
            worst = self.losses.set_index("agent").idxmax()
            fresh = self.fresh.to_dict("records")
            before, after = (amount(row["mean"], se=row["se"]) for row in fresh)
            findings = [
                f"Stock at {listed(self.additions['agent'].tolist())}, for {amount(self.cost)} a "
                f"period, cuts {closure} from {amount(self.loss_before)} ({worst['before']}) to "
                f"{amount(self.loss_after)} ({worst['after']}).",
                f"In random runs that the search never saw, it goes from {before} to {after}.",
            ]
            if self.loss_after < 0:
                findings.append(
                    "A loss below 0 means that the closure saves more, by running stock down, "
                    "than it costs. A smaller budget may do."
                )
            if self.cost < 0.98 * self.options["budget"]:
                findings.append("The rest of the budget would not lower the worst loss.")
        if self.unstocked:
            findings.append(f"Stages with no holding cost get no stock: {listed(self.unstocked)}.")
        return [*findings, "The plan is the best that a search found, and may not be the optimum."]

    def display_tables(self) -> list[DisplayTable]:
        plan = self.additions.head(MOST_SHOWN).set_index("agent").map(amount).reset_index()
        plan.columns = ["Stage", "Units added", "Periods of demand", "Cost per period"]
        note = f"The scenario with this stock is {HARDENED}."
        if len(self.additions) > MOST_SHOWN:
            note += f" All {len(self.additions):,} additions are in summary.csv."
        curve = self.curve.map(amount).set_axis(["Budget", "Spent", "Worst loss"], axis=1)
        fresh = [
            {
                "Plan": row["plan"],
                "Worst supplier": row["agent"],
                "Mean loss": amount(row["mean"], se=row["se"]),
                "95% interval": interval(row["low"], row["high"], se=row["se"]),
            }
            for row in self.fresh.to_dict("records")
        ]
        runs = self.fresh["replications"].iloc[0]
        return [
            *([DisplayTable("The plan", plan, note)] if self.plan else []),
            DisplayTable("Worst loss against budget", curve),
            DisplayTable(f"In {counted(runs, 'fresh random runs')}", pd.DataFrame(fresh)),
        ]

    def document(self) -> dict[str, Any]:
        fields = ("plan", "cost", "loss_before", "loss_after", "curve", "fresh", "unstocked")
        return {field: getattr(self, field) for field in fields}

    def tables(self) -> dict[str, pd.DataFrame]:
        return {
            "summary.csv": self.additions,
            "curve.csv": self.curve,
            "losses.csv": self.losses,
            "fresh.csv": self.fresh,
        }

    def files(self) -> dict[str, str]:
        return {**super().files(), HARDENED: tomli_w.dumps(self.hardened.document())}
