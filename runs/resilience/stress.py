"""The stress test: close each stage in turn, and rank by loss."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from ...core.formatting import amount, counted, interval, listed
from ...worlds import InputError, Scenario
from ...worlds.base.stress import Closable, Shock, StressModel
from ..execution.pool import Pool, Workers
from ..execution.progress import Progress
from ..outcome import DisplayTable, Outcome
from ..statistics import estimates_of
from .closures import MOST_SHOWN, calm_model, checked_runs, random_impacts


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StressTest(Outcome):
    """The closures of a network, worst first."""

    command = "stress"

    duration: int
    # A row for each closure: `agent`, `group`, `time_to_survive`, `time_to_recover`, `loss`,
    # `late_units` and `settled`. With replications, the loss has `se`, `low` and `high` too.
    stages: pd.DataFrame

    def findings(self) -> list[str]:
        stages, horizon = self.stages, f"{self.scenario.periods:,} periods"
        worst, *others = stages.to_dict("records")
        suppliers = [row for row in others if row["group"] == "suppliers"]
        findings = [f"Closed for {counted(self.duration, 'periods')}, {_story(worst)}"]
        if suppliers and worst["group"] != "suppliers":
            findings.append(f"Among suppliers, {_story(suppliers[0])}")
        felt = (stages["time_to_survive"] < self.duration).sum()
        findings.append(f"Customers feel {felt:,} of the {counted(len(stages), 'closures')}.")
        if stages["late_units"].to_numpy().any() and not stages["loss"].to_numpy().any():
            findings.append("No closure costs anything. Give firms a stockout_cost to rank them.")
        if unsettled := stages["agent"][~stages["settled"]].tolist():
            findings.append(
                f"After closing {listed(unsettled)}, the network does not fall back into step "
                f"with the run left alone, so the loss counts all {horizon}."
            )
        return findings

    def display_tables(self) -> list[DisplayTable]:
        rows = []
        for row in self.stages.head(MOST_SHOWN).to_dict("records"):
            se = row.get("se", math.nan)
            spread = (
                {"95% interval": interval(row["low"], row["high"], se=se)} if "se" in row else {}
            )
            rows.append(
                {
                    "Closed": row["agent"],
                    "Loss": amount(row["loss"], se=se),
                    **spread,
                    "Units late or lost": amount(row["late_units"]),
                    "Time to survive": _periods(row["time_to_survive"]),
                    "Time to recover": _periods(row["time_to_recover"]),
                }
            )
        note = "Times are in periods of a calm run, and – is beyond the horizon."
        if len(self.stages) > MOST_SHOWN:
            note += f" All {len(self.stages):,} closures are in summary.csv."
        return [DisplayTable("Closures, worst first", pd.DataFrame(rows), note)]

    def document(self) -> dict[str, Any]:
        return {"duration": self.duration, "stages": self.stages}

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"summary.csv": self.stages}


def _periods(count: Any) -> str:
    return "–" if pd.isna(count) else f"{count:,}"


def _story(row: Mapping[Any, Any]) -> str:
    survive, recover = row["time_to_survive"], row["time_to_recover"]
    story = f"{row['agent']} costs most: {amount(row['loss'], se=row.get('se', math.nan))}."
    if pd.isna(survive):
        return f"{story} Customers never notice."
    felt = f"a closure of over {counted(survive, 'periods')}" if survive else "any closure"
    if pd.isna(recover):
        return f"{story} Customers feel {felt} there, and do not recover within the horizon."
    after = f"{counted(recover, 'periods')} after it reopens" if recover else "by the reopening"
    return f"{story} Customers feel {felt} there, and recover {after}."


def stress(
    scenario: Scenario,
    duration: int,
    *,
    events: bool = False,
    replications: int | None = None,
    seed: int | None = None,
    workers: Workers = None,
) -> StressTest:
    """Close each stage, or with `events` all that each event hits, for `duration` periods.

    The run is calm: demand and times are at their means, and nothing else goes wrong. With
    `replications`, the loss is a mean over random runs instead, and only the two times are calm.
    """
    model, seed = calm_model(scenario, duration), scenario.seeded(seed)
    replications = checked_runs(replications)
    duration, closures = int(duration), _closures(scenario, model, events)
    progress = Progress("Closing", len(closures) * (1 + (replications or 0)))
    with Pool(workers, progress, compiled=True) as pool:
        calm = partial(_calm_row, model, duration, scenario.periods or 1)
        table = pd.DataFrame(list(pool.map(calm, closures.values())))
        if replications:
            numbers, every = range(replications), list(closures.values())
            impacts = random_impacts(pool, model, seed, numbers, None, every, duration)
            loss, late_units, settled = impacts.transpose(2, 0, 1)
            table[["loss", "se", "low", "high"]] = estimates_of(loss)
            table["late_units"] = late_units.mean(axis=0)
            table["settled"] = settled.all(axis=0)
    table = table.astype({"time_to_survive": "Int64", "time_to_recover": "Int64"})
    table.insert(0, "agent", list(closures))
    table.insert(1, "group", ["events" if events else scenario.group_of(n) for n in closures])
    # Losses that differ only by rounding are a tie, which the shorter time to survive breaks.
    table["rank"] = [-float(f"{loss:.10g}") for loss in table["loss"]]
    table = table.sort_values(["rank", "time_to_survive", "agent"], ignore_index=True)
    return StressTest(
        scenario=scenario,
        seed=seed,
        options={"duration": duration, "events": events, "replications": replications},
        duration=duration,
        stages=table.drop(columns="rank"),
    )


def _closures(scenario: Scenario, model: StressModel, events: bool) -> dict[str, Closable]:
    if events and not scenario.events:
        mend = "Add an [events.NAME] table, or leave out --events to close each stage."
        raise InputError(scenario.problem(("events",), f"is missing. {mend}"))
    return {each.name: each for each in model.closables("events" if events else "stages")}


def _calm_row(model: StressModel, duration: int, horizon: int, closed: Closable) -> dict[str, Any]:
    (impact,), survives = model.calm_run().test(Shock([(closed, duration)]), survival=True)
    recovered = impact.last_harmed < horizon
    return {
        "time_to_survive": survives,
        "time_to_recover": max(0, impact.last_harmed - duration) if recovered else None,
        "loss": impact.loss,
        "late_units": impact.late_units,
        "settled": impact.settled,
    }
