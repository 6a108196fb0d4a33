"""A stress test in words: what is exposed, what is at stake, and what to do."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, Protocol

import pandas as pd

from ...core.formatting import Quantity, counted, figure, listed
from ...worlds import Scenario
from ...worlds.base.stress import Closable
from .closures import Closures
from .wording import LABELS, baseline_findings, harm_in_words, units_in_words

StressRow = Mapping[Any, Any]  # of a test's `stages` or `sets`


class StressNumbers(Protocol):
    """What is put into words of a `StressTest`."""

    @property
    def scenario(self) -> Scenario: ...
    @property
    def closures(self) -> Closures: ...
    @property
    def stages(self) -> pd.DataFrame: ...
    @property
    def sets(self) -> pd.DataFrame: ...
    @property
    def sets_are_exact(self) -> bool: ...
    @property
    def measure(self) -> str: ...
    @cached_property
    def closed(self) -> dict[str, Closable]: ...
    @cached_property
    def sampled(self) -> list[str]: ...
    @cached_property
    def unlimited_backups(self) -> dict[str, list[str]]: ...


def headlines(test: StressNumbers) -> list[str]:
    """The few sentences that a reader in a hurry needs."""
    rows, calm = test.stages.to_dict("records"), test.closures.model.undisturbed()
    harmful = [row for row in rows if is_harmful(test, row)]
    lines = [*baseline_findings(calm), *(_story(test, row) for row in harmful[:1])]
    supplier = next((row for row in harmful if not test.closed[row["agent"]].sells), None)
    if supplier and supplier is not harmful[0]:
        lines.append(f"Among suppliers, {supplier['agent']} is worst: it {stakes(test, supplier)}.")
    lines.append(_exposed(test, [row["agent"] for row in rows if row["exposed"]]))
    if (exposed := [row for row in harmful if row["exposed"]]) and not calm.is_failing:
        first = min(exposed, key=lambda row: test.closed[row["agent"]].sells)
        sells = test.closed[first["agent"]].sells
        then = "" if sells else " The harden command finds the best plan, and says if it pays."
        lines.append(f"What to do: {advice(test, first)}{then}")
    return [*lines, *_worst_sets(test)]


def measure_of(test: StressNumbers) -> Quantity:
    """How to speak of the ranked measure."""
    if (rank := test.closures.rank) == "units":
        return Quantity(LABELS[rank])
    return Quantity(LABELS[rank], money=True, currency=test.scenario.currency or "")


def loss_matters(test: StressNumbers) -> bool:
    """Without shortage costs a loss says little, and is left out unless it is asked for."""
    return test.closures.rank == "loss" or test.closures.model.has_shortage_costs


def is_harmful(test: StressNumbers, row: StressRow) -> bool:
    """Whether a closure costs anything in the ranked measure, or makes anyone wait."""
    return row[test.measure] > 0 or row["late_units"] > 0


def stakes(test: StressNumbers, row: StressRow) -> str:
    """What a closure or a set does, the ranked measure first: "costs 40 EUR, with 2 units late"."""
    money, lost = test.scenario.money_in_words, row.get("lost_revenue", 0)
    parts = []
    if row["loss"] > 0 and loss_matters(test):
        parts.append(f"costs {money(row['loss'], row.get('se', math.nan))}")
    units = units_in_words(row["late_units"])
    if (at_risk := row.get("revenue_at_risk", 0)) > 0:
        fate = "all lost" if lost >= at_risk * (1 - 1e-9) else f"with {money(lost)} lost"
        fate = f"{units}, " * (test.closures.rank != "units") + (
            fate if lost > 0 else "late but not lost"
        )
        parts.append(f"puts {money(at_risk)} of revenue at risk ({fate})")
    if row["late_units"] > 0 and (at_risk <= 0 or test.closures.rank == "units"):
        parts.append(f"leaves {units} late or lost")
    return listed(parts if test.closures.rank == "loss" else parts[::-1]) or "harms nobody"


def survival(test: StressNumbers, row: StressRow) -> str:
    """How long a closure may last, and how long customers take to catch up."""
    time, survive = test.scenario.time_in_words, row["time_to_survive"]
    if pd.isna(survive):
        return f"Customers never notice{' in a calm run' * ('se' in row)}."
    if not row["exposed"]:
        return f"Customers are spared for a closure of up to {time(survive)}."
    felt = f"a closure of over {time(survive)}" if survive else "any closure"
    if pd.isna(recover := row["time_to_recover"]):
        return f"Customers feel {felt}, and do not catch up within the horizon."
    after = f"{time(recover)} after it reopens" if recover else "as it reopens"
    return f"Customers feel {felt}, and catch up {after}."


def advice(test: StressNumbers, row: StressRow) -> str:
    """The ways to close the gap of a closure that is exposed, to follow "What to do:"."""
    name, time = row["agent"], test.scenario.time_in_words
    if test.closed[name].sells and test.closures.severity == 1 and not test.closures.ships_stock:
        return (
            f"{name} serves customers itself, so no stock helps while it is closed. Shorten its "
            "recovery, or let another place serve them."
        )
    gap = time(row["duration"] - row["time_to_survive"])
    ways = "more stock downstream, another source or a quicker recovery"
    return f"bridge the gap of {gap} at {name} with {ways}."


def _story(test: StressNumbers, row: StressRow) -> str:
    closures, length = test.closures, test.scenario.time_in_words(row["duration"])
    if closures.severity < 1:
        how = f"down by {figure(100 * closures.severity)}% for {length}"
    else:
        how = f"{'halted' if closures.ships_stock else 'closed'} for {length}"
    if row["start"] > 1:
        how += f" from {test.scenario.period_name} {row['start']:,}"
    verb = "hurts" if row["late_units"] > 0 else "costs"
    return f"{row['agent']} {verb} most: {how}, it {stakes(test, row)}. {survival(test, row)}"


def _exposed(test: StressNumbers, names: list[str]) -> str:
    every = counted(len(test.stages), test.closures.kind)
    if names:
        verb, them = ("is", "it is") if len(names) == 1 else ("are", "they are")
        why = f"as customers cannot be spared until {them} back"
        return f"{len(names):,} of {every} {verb} exposed, {why}: {listed(names)}."
    if test.closures.model.undisturbed().is_failing:
        return "No closure can be seen to make that worse."
    length = (
        test.scenario.time_in_words(test.closures.duration)
        if test.closures.duration
        else "its recovery time"
    )
    calm = " in a calm run" * ("se" in test.stages)
    return f"Nothing is exposed{calm}: any one of the {every} can be out for {length}."


def _worst_sets(test: StressNumbers) -> Iterator[str]:
    """The worst of all, and the worst whose members look safe one by one."""
    rows, measure, size = test.sets.to_dict("records"), test.measure, test.closures.together
    if not rows:
        return
    how = "" if test.sets_are_exact else " that a search found"
    if not is_harmful(test, worst := rows[0]):
        yield f"No set of {size} {test.closures.kind}{how} does harm when closed together."
        return
    alone = {row["agent"]: row for row in test.stages.to_dict("records")}
    text = f"The worst set of {size}{how} is {listed(worst['agents'])}: it {stakes(test, worst)}."
    apart = sum(max(0, alone[name][measure]) for name in worst["agents"])
    if worst[measure] > apart * (1 + 1e-6):
        excess = harm_in_words(test.scenario, test.closures.rank, worst[measure] - apart)
        text += f" That is {excess} more than they do one by one."
    yield text
    for row in rows:
        if row["late_units"] > 0 and not any(alone[n]["late_units"] > 0 for n in row["agents"]):
            harm = "" if row is worst else f": closing them at once {stakes(test, row)}"
            yield f"{listed(row['agents'])} each spare customers alone, but not together{harm}."
            return


def caveats(test: StressNumbers) -> Iterator[str]:
    """What the numbers rest on."""
    stages, model = test.stages, test.closures.model
    if not model.has_shortage_costs and any(stages["late_units"] > 0):
        if test.closures.rank == "loss":
            yield "Shortages cost nothing here. Give firms a stockout_cost, or use --rank units."
        elif not model.has_prices:
            yield "To see the money at stake, give firms a price or a stockout_cost."
    if backups := test.unlimited_backups:
        sources = list(dict.fromkeys(name for each in backups.values() for name in each))
        yield (
            f"The numbers for {listed(list(backups))} rest on a backup or second source with no "
            f"stated capacity, which is taken to be unlimited: {listed(sources)}."
        )
    if test.sampled:
        yield (
            f"For {listed(test.sampled)}, a sample of the possible starts was tried, so another "
            "may be a little worse. --start tries any one."
        )
    if not test.sets_are_exact:
        yield (
            "There are too many sets to try them all, so this is only a search. It favours the "
            "worst single closures, and the sources of one part."
        )
    unsettled = stages["agent"][~stages["settled"]].tolist()
    if unsettled and loss_matters(test):
        horizon = test.scenario.time_in_words(test.scenario.periods or 1)
        yield (
            f"After closing {listed(unsettled)}, the network does not fall back into step with "
            f"the run left alone, so the loss counts all {horizon}."
        )
