"""Hardening in words: what is at stake, what to do, and whether it pays."""

import math
from collections.abc import Iterator
from typing import Any

from ...core.formatting import counted, figure, listed
from ...worlds.inputs.planning import is_stage_name
from ...worlds.inputs.times import periods_in
from .hardening_numbers import HardeningNumbers
from .search.stock_search import SPENT
from .wording import LABELS, baseline_findings, units_in_words

EARLY = {
    "time_limit": "ran out of time",
    "cancelled": "was cancelled",
    "interrupted": "was stopped",
}


def headlines(result: HardeningNumbers) -> list[str]:
    """The few sentences that a reader in a hurry needs."""
    lines = baseline_findings(result.undisturbed) if result.undisturbed else []
    if result.stopped in EARLY:
        lines.append(f"The search {EARLY[result.stopped]}, so this is the best plan so far.")
    story = _of_mean_cost if result.objective == "expected" else _of_worst_case
    return [*lines, *story(result)]


def _of_worst_case(result: HardeningNumbers) -> Iterator[str]:
    losses: Any = result.losses
    harm = result.harm_in_words
    first, last = losses.loc[losses["before"].idxmax()], losses.loc[losses["after"].idxmax()]
    if result.stopped == "cannot_help":  # Others were brought down to the one that would not move.
        level = losses[losses["after"] >= last["after"] - 0.01 * abs(last["after"])]
        last = level.loc[(level["before"] - level["after"]).fillna(0).idxmin()]
    late = losses.get("late_units_before", losses["before"]) > 0
    if not (late.any() or first["before"] > 0 or result.cost):
        yield "Nothing needs to be spent: no closure of a supplier makes a customer wait."
        return
    things = "joint closures" if result.options.get("together") else "closures"
    share = f"Customers feel {late.sum():,} of {counted(int(losses['before'].count()), things)}"
    share += f", not counting {listed(result.left_out)}." if result.left_out else "."
    yield f"{share} The worst is {_closure(result, first, 'before')}: {_stakes(result, first)}."
    if not actions(result):
        if result.stopped not in EARLY:
            yield f"Nothing within the budget lowers that. {_why_no_more(result, last)}".strip()
        return
    yield f"What to do: {_to_do(result)}"
    gain = (
        f"the worst {LABELS[result.rank].replace('units', 'number')} from {harm(first['before'])}"
    )
    then = f" ({last['agent']})" * bool(last["after"] > 0 and last["agent"] != first["agent"])
    left = harm(losses["after"].max())
    yield f"That cuts {gain} to {left}{then}. {_why_no_more(result, last)}".strip()
    yield _payback(result)
    if result.paired is not None:
        yield f"Under the scenario's own disruptions, {_paired(result)}"


def _of_mean_cost(result: HardeningNumbers) -> Iterator[str]:
    if result.loss_before:
        first = result.losses.loc[result.losses["before"].idxmax()]
        yield f"The worst closure is {_closure(result, first, 'before')}: {_stakes(result, first)}."
    if not actions(result):
        cost = "" if result.cost_before is None else f" of {_a_period(result, result.cost_before)}"
        yield f"Nothing was found that would pay for itself, and so lower the mean cost{cost}."
        return
    yield f"What to do: {_to_do(result)}"
    if result.paired is not None:
        mean = result.paired.iloc[0]
        verdict = "It pays" if mean["high"] < 0 else "It is not sure to pay"
        yield f"{verdict}: under the scenario's own disruptions, {_paired(result)}"
    if result.stopped == "budget":
        yield "That takes the whole budget, and a larger one may pay too."


def _closure(result: HardeningNumbers, row: Any, side: str) -> str:
    length = result.scenario.time_in_words(int(row.get(f"duration_{side}", result.duration)))
    severity = result.options.get("severity")
    how = f"down by {figure(100 * severity)}%" if severity else "out"
    return f"{row['agent']}, {how} for {length}"


def _stakes(result: HardeningNumbers, row: Any) -> str:
    money, parts = result.scenario.money_in_words, {}
    if result.rank == "loss":
        parts["loss"] = f"costs {result.harm_in_words(row['before'])}"
    if (revenue := row.get("revenue_at_risk_before", 0)) > 0:
        parts["revenue"] = f"puts {money(revenue)} of revenue at risk"
    if (units := row.get("late_units_before", 0)) > 0:
        parts["units"] = f"leaves {units_in_words(units)} late or lost"
    return f"it {listed([parts[k] for k in sorted(parts, key=lambda k: k != result.rank)])}"


def _a_period(result: HardeningNumbers, money: float, se: float = math.nan) -> str:
    return f"{result.scenario.money_in_words(money, se)} a {result.scenario.period_name}"


def actions(result: HardeningNumbers) -> list[dict[str, Any]]:
    """The options, and then each stock, dearest first."""
    stocks = [
        row | {"what": row["agent"], "where": _where(row["agent"]), "kind": "Stock"}
        for row in result.additions.to_dict("records")
    ]
    for row in result.input_plan.to_dict("records"):
        what = f"{row['item']} for {row['customer']}"
        stocks.append(row | {"what": what, "where": f"of {what}", "kind": "Input stock"})
    options = [{"what": n, "kind": "Option", "cost": cost} for n, cost in result.chosen.items()]
    return [*options, *sorted(stocks, key=lambda row: -row["cost"])]


def _where(stage: str) -> str:
    """A stage of planning tables is named for its part, and others for their place."""
    return f"{'of' if is_stage_name(stage) else 'at'} {stage}"


def _to_do(result: HardeningNumbers) -> str:
    steps, stocks = [], actions(result)[len(result.chosen) :]
    if result.chosen:
        steps.append("take " + listed([f"“{name}”" for name in result.chosen]))
    if len(stocks) > 3:
        most = listed([row["what"] for row in stocks[:2]])
        steps.append(f"add stock in {len(stocks):,} places, most of all {most}")
    elif stocks:
        each = [f"{figure(row['units'])} more units {row['where']}" for row in stocks]
        steps.append(f"hold {listed(each)}")
    return f"{', and '.join(steps)}, for {_a_period(result, result.cost)}."


def _why_no_more(result: HardeningNumbers, worst: Any) -> str:
    rest = ", so the rest of the budget is not spent" * bool(
        result.cost < SPENT * result.options["budget"]
    )
    if result.stopped == "nothing_late":
        but = f", unless {listed(result.left_out)} closes" if len(result.left_out) == 1 else ""
        but = but or ", unless a place that sells closes" * bool(result.left_out)
        return f"No unit is late or lost any more{but}{rest}."
    if result.stopped == "cannot_help":
        who = f"The closure of {worst['agent']}" if worst["after"] > 0 else "The worst closure"
        text = f"{who} cannot be helped further{rest}."
        if worst["late_units_after"] > 0 or result.rank != "loss":
            return text
        rank = "revenue" if any(result.losses["revenue_at_risk_before"] > 0) else "units"
        return f"{text} Customers do not feel it, but still feel others: try --rank {rank}."
    return ""


def _payback(result: HardeningNumbers) -> str:
    scenario, periods = result.scenario, result.break_even
    if not result.cost:
        return "It costs nothing, so it pays."
    if periods is None:
        if "revenue_at_risk_before" in result.losses and any(
            result.losses["revenue_at_risk_before"] > 0
        ):
            return (
                "Whether it pays is not known, as these sales are late and not lost. Give firms "
                "a stockout_cost, or a patience after which customers give up."
            )
        return (
            "Whether it pays is not known. Give firms a stockout_cost, or a price and a patience "
            "after which customers give up."
        )
    money = scenario.money_in_words(periods * result.cost)
    saved = f"it then avoids {money} of shortage costs and lost margin"
    if periods < 1:
        return (
            f"It does not pay, even if such a closure came every {scenario.period_name}: {saved}."
        )
    every = scenario.time_in_words(math.floor(periods))
    if scenario.time_unit and (years := periods / periods_in("year", scenario.time_unit)) >= 1.5:
        every += f" ({years:,.{int(years < 10)}f} years)"
    return f"It pays if such a closure comes at least once in {every}: {saved}."


def _paired(result: HardeningNumbers) -> str:
    assert result.paired is not None
    mean, tail = result.paired.to_dict("records")
    change = _a_period(result, abs(mean["change"]), mean["se"])
    text = f"the mean cost {'falls' if mean['change'] < 0 else 'rises'} by {change}"
    if mean["low"] < 0 < mean["high"]:
        text += ", which may be chance"
    way = "falls" if tail["change"] < 0 else "rises"
    return (
        f"{text}, and in the worst 5% of runs it {way} by {_a_period(result, abs(tail['change']))}."
    )


def caveats(result: HardeningNumbers) -> Iterator[str]:
    """What was left out, and how good the plan is known to be."""
    # In planning tables an input at its buyer is a stage of its own, and is weighed already.
    is_by_part = any(map(is_stage_name, result.scenario.agents()))
    if result.suggests_parts and not is_by_part:
        yield (
            "No link has a holding_cost, so only each stage's own product was weighed as stock. "
            "With --parts, a stage can also hold its inputs, at their suppliers' holding cost."
        )
    if result.left_out:
        yield (
            f"Closures of {listed(result.left_out)} are left out, though a stress test counts "
            "them, since no stock helps what sells to customers while it is closed."
        )
    if result.unstocked:
        how = ", by a holding_cost or a unit_cost in the stock table" * is_by_part
        names = listed(result.unstocked, 6 if is_by_part else 4)
        yield (
            f"Stages with no holding cost get no stock: {names}. "
            f"Give one to any that could hold some{how}."
        )
    if (
        result.rank == "loss"
        and (result.break_even or 0) * result.cost > 1.1 * (result.loss_before or 0) > 0
    ):
        yield (
            "The plan avoids more than the worst loss, since a loss leaves out the margin on lost "
            "sales, and is net of the holding cost that a closure saves."
        )
    bound, after = result.lower_bound, result.loss_after or 0
    if result.objective == "worst" and after <= 0:
        return
    if bound:
        least = result.harm_in_words(bound)
        yield f"By a linear model of the calm run, no plan within the budget gets below {least}."
    else:
        yield "The plan is the best that a search found, and may not be the optimum."
