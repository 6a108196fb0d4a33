"""What `solve` says of a contest: its plans as values, words, a table and charts."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...agents.rules.contest import contest_share
from ...core.formatting import figure
from ..base.interface import Chart, Solution
from .accounts import cover_of
from .expectations import Law
from .game import Game, Plan, best_of
from .scenario import ContestScenario, Protection

Plans = Mapping[Protection, Plan]

_NAMES: dict[Protection, str] = {
    "none": "no protection",
    "inventory": "inventory protection",
    "backup": "backup protection",
    "combined": "combined protection",
}
_CHART_POINTS = 121


def solve(scenario: ContestScenario) -> Solution:
    """The best plan under each protection, and how a plan that is fixed by hand compares."""
    game = Game(scenario)
    plans, refusals = game.all_solved()
    best = _winner(plans)
    rows = {protection: _described(game, plan) for protection, plan in plans.items()}
    reasons = {protection: str(error) for protection, error in refusals.items()}
    values: dict[str, Any] = {"best": best, "plans": rows, "refused": reasons}
    advice = [*_advice(game, plans, best)]
    advice += [f"There is no plan with {_NAMES[name]}. {why}" for name, why in refusals.items()]
    table = [{"protection": protection, **row} for protection, row in rows.items()]
    if scenario.defender.effort is not None and not (
        scenario.defender.backup and scenario.backup_problem()
    ):
        fixed = game.played()
        values["fixed_plan"] = _described(game, fixed)
        table.append({"protection": "fixed by hand", **values["fixed_plan"]})
        gap = figure(max(0.0, plans[best].defender_payoff - fixed.defender_payoff))
        earned = figure(fixed.defender_payoff)
        advice.append(f"The plan that is fixed by hand earns {earned}, which is {gap} less.")
    return Solution(
        values=values,
        advice=advice,
        tables={"Plans, with payoffs per cycle": pd.DataFrame(table)},
        charts=[*_charts(game, plans)],
        headline=[f"plans.{name}.defender_payoff" for name in dict.fromkeys([best, *plans])],
    )


def _winner(plans: Plans) -> Protection:
    best = best_of(list(plans.values()))
    return next(protection for protection, plan in plans.items() if plan is best)


def _described(game: Game, plan: Plan) -> dict[str, Any]:
    scenario = game.scenario
    row = {key: value for key, value in plan._asdict().items() if key != "days"}
    if scenario.daily:
        row["case"] = plan.case
    if drawn := scenario.attacker.drawn:
        means = game.mean_payoffs(plan, Law(drawn))
        row["mean_defender_payoff"], row["mean_attacker_payoff"] = means
    return {key: value for key, value in row.items() if scenario.daily or "attacker_p" not in key}


def _advice(game: Game, plans: Plans, best: Protection) -> Iterator[str]:
    _, backup, defender, attacker = game.scenario.parties
    plan = plans[best]
    verdict = "Protection does not pay" if best == "none" else f"{_NAMES[best].capitalize()} wins"
    leads = [
        f"{figure(plan.defender_payoff - other.defender_payoff)} more than with {_NAMES[name]}"
        for name, other in plans.items()
        if best_of([other, plan]) is not other
    ]
    earnings = f"{verdict}: {defender} earns {figure(plan.defender_payoff)} a cycle"
    yield f"{earnings}, which is {', and '.join(leads)}." if leads else f"{earnings}."
    if plan.effort == 0:
        yield f"No effort is worth its cost, so {defender} leaves the prize to {attacker}."
        return
    cover = figure(cover_of(plan.stock, plan.effort))
    stock = f"holds {figure(plan.stock)} units ({cover} days)" if plan.stock else "holds no stock"
    reserved = f"reserves the supplier {backup}" if plan.backup else "reserves no backup"
    yield f"It uses {figure(plan.effort)} units a day, {stock} and {reserved}."
    yield _attacker_advice(game, plan, plans.get("none") if best != "none" else None)


def _attacker_advice(game: Game, plan: Plan, unprotected: Plan | None) -> str:
    name, effort = game.scenario.parties.attacker, figure(plan.attacker_effort)
    if game.opposed is not None:
        return f"The plan expects an effort of {effort} from {name}, whom no plan can deter."
    if plan.attacker_effort == 0:
        payoff = figure(plan.attacker_payoff)
        return f"The attacker is deterred: {name} makes no effort, and gets {payoff} from outages."
    share = 1 - contest_share(plan.effort, plan.attacker_effort)
    otherwise = ""
    if unprotected:
        otherwise = (
            f" With no protection it would answer with {figure(unprotected.attacker_effort)}."
        )
    return (
        f"The attacker is not deterred: {name} answers with an effort of {effort}, and wins "
        f"{share:.1%} of each contested day.{otherwise}"
    )


def _charts(game: Game, plans: Plans) -> Iterator[Chart]:
    payoffs = {
        "protection": list(plans),
        "defender": [plan.defender_payoff for plan in plans.values()],
    }
    if game.scenario.daily:
        payoffs["attacker"] = [plan.attacker_payoff for plan in plans.values()]
    yield Chart("Payoffs under each protection", pd.DataFrame(payoffs), "payoff per cycle", "bars")
    if "inventory" in plans:
        yield _stock_chart(game, plans)
    if game.opposed is None and any(plan.effort for plan in plans.values()):
        yield _response_chart(game, plans)


def _stock_chart(game: Game, plans: Plans) -> Chart:
    outage = game.cycle.gap(backup=False)
    covers = np.linspace(0, min(outage.top, 4 * outage.mean), _CHART_POINTS)
    backups = {"without backup": False}
    if "combined" in plans and game.scenario.parties.backup:
        backups["with backup"] = True
    curves = {
        name: [plan.defender_payoff for plan in game.along(covers, backup)]
        for name, backup in backups.items()
    }
    table = pd.DataFrame({"days of stock": covers, **curves})
    return Chart("What stock earns, with the best effort for each level", table, "payoff per cycle")


def _response_chart(game: Game, plans: Plans) -> Chart:
    always_deters = game.attacker.value / game.attacker.effort_cost
    efforts = np.linspace(0, always_deters, _CHART_POINTS).tolist()
    curves = {"defender's effort": efforts}
    for name, plan in plans.items():
        replies = [game.reply(effort, plan.days) for effort in efforts]
        if replies not in curves.values():
            curves[_NAMES[name]] = replies
    return Chart("The attacker's best response", pd.DataFrame(curves), "attacker's effort")
