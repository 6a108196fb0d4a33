"""Hardening in tables: the plan, what smaller budgets buy, and the checks on random runs."""

import math
from collections.abc import Iterator

import pandas as pd

from ...core.formatting import amount, counted, figure, interval
from ..outcome import DisplayTable
from .advice import actions
from .hardening_numbers import HardeningNumbers
from .wording import LABELS, MOST_SHOWN

HARDENED = "hardened.toml"


def plan_table(result: HardeningNumbers) -> list[DisplayTable]:
    """What to buy, if anything."""
    steps, scenario = actions(result), result.scenario
    rows = [
        {
            "What": row["what"],
            "Kind": row["kind"],
            in_money(result, "Cost per period"): amount(row["cost"]),
            "Units added": figure(row["units"]) if "units" in row else "–",
            scenario.worded("Periods of demand"): _cover(row.get("periods_of_cover", math.nan)),
        }
        for row in steps[:MOST_SHOWN]
    ]
    note = f"The scenario with this plan is {HARDENED}."
    if len(steps) > MOST_SHOWN:
        note += f" All {len(steps):,} rows are in summary.csv, input_plan.csv and options.csv."
    return [DisplayTable("The plan", pd.DataFrame(rows), note)] if rows else []


def _cover(periods: float) -> str:
    """With no zeros at the end, since many would read 1.000 as a thousand."""
    return "–" if math.isnan(periods) else figure(float(f"{periods:.3g}"))


def aim_of(result: HardeningNumbers) -> str:
    """What the plan makes least, as a heading."""
    if result.objective == "expected":
        return in_money(result, "Mean cost per period")
    if result.rank == "units":
        return "Most units late or lost"
    return in_money(result, f"Worst {LABELS[result.rank]}")


def evidence_tables(result: HardeningNumbers) -> Iterator[DisplayTable]:
    """What smaller budgets buy, and the checks on random runs."""
    headings = [in_money(result, "Budget"), in_money(result, "Spent"), aim_of(result)]
    curve = result.curve.clip(lower=0).map(figure).set_axis(headings, axis=1)
    yield DisplayTable("What each budget buys", curve)
    if result.paired is not None:
        rows = [
            {
                "Runs": "all" if row["runs"] == "mean" else row["runs"],
                **{side.capitalize(): amount(row[side]) for side in ("before", "after")},
                "Change": amount(row["change"], se=row["se"]),
                "95% interval": interval(row["low"], row["high"], se=row["se"]),
            }
            for row in result.paired.to_dict("records")
        ]
        runs = counted(result.paired["replications"].iloc[0], "fresh runs")
        note = f"From {runs} with the scenario's own disruptions. The plan's cost is included."
        yield DisplayTable(in_money(result, "Cost per period"), pd.DataFrame(rows), note)
    if len(result.fresh):
        rows = [
            {
                "Plan": row["plan"],
                "Worst closure": row["agent"],
                f"Mean {LABELS[result.rank]}": amount(max(row["mean"], 0), se=row["se"]),
                "95% interval": interval(max(row["low"], 0), max(row["high"], 0), se=row["se"]),
            }
            for row in result.fresh.to_dict("records")
        ]
        runs = counted(result.fresh["replications"].iloc[0], "fresh random runs")
        yield DisplayTable(f"The worst closures in {runs}", pd.DataFrame(rows))


def in_money(result: HardeningNumbers, heading: str) -> str:
    return result.scenario.quantity("cost").with_currency(result.scenario.worded(heading))
