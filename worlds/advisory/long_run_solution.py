"""The long run's answer, as values, advice, tables and charts."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ...core.arithmetic import EPSILON
from ...core.formatting import figure
from ..base.interface import Chart, Solution
from .long_run import LongRun, Strategy, cheapest
from .terms import Terms
from .wording import STRATEGIES, by_level, level_table, returns_advice


def long_run_solution(terms: Terms) -> Solution:
    """The best coverage, what the advisory saves, and with two suppliers the best strategy."""
    theory = LongRun(terms)
    best = theory.best()
    constant = theory.constant_like(best)
    values: dict[str, Any] = {
        "coverage": best.coverage,
        "constant_coverage": constant.coverage[0],
        "base_stock": best.base_stock,
        "cost": best.cost,
        "constant_cost": constant.cost,
        "saving": _saving(best, constant),
        "level_shares": theory.up_shares,
        "uptime": sum(theory.up_shares),
        "refund": False if terms.refund is None else terms.refund,
    }
    columns = {
        "Share of periods": [f"{share:.1%}" for share in theory.up_shares],
        "Periods covered": best.coverage,
        "Order up to": [int(each) if each % 1 == 0 else each for each in best.base_stock],
    }
    tables = {"Stock by threat level": level_table(terms, columns)}
    stocks = {"with the advisory": best.base_stock, "without it": constant.base_stock}
    by_threat = pd.DataFrame({"threat level": range(1, terms.level_count + 1), **stocks})
    charts = [Chart("Stock to hold at each threat level", by_threat, "units", "bars")]
    advice = [] if best.name == "SM" else list(_stock_advice(terms, best, constant))
    if terms.reliable is None:
        return Solution(values, advice, tables, charts, ("saving", "cost", "constant_cost"))

    warned, unwarned = theory.strategies(warned=True), theory.strategies(warned=False)
    blind = cheapest(unwarned)
    values |= {
        "strategy": best.name,
        "strategy_cost": best.total,
        "share": best.share,
        "constant_strategy": blind.name,
        "constant_strategy_cost": blind.total,
    }
    advice.insert(0, _sourcing_advice(terms, best))
    if blind.name != best.name:
        advice.append(
            f"Without the advisory it would be best to {STRATEGIES[blind.name]} ({blind.name}), "
            f"at {figure(blind.total)} a period with purchases."
        )
    tables["Strategies, per period"] = _strategy_table(warned, best)
    charts.insert(0, _strategy_chart(warned))
    return Solution(values, advice, tables, charts, ("strategy_cost", "strategy", "saving"))


def _saving(best: Strategy, constant: Strategy) -> float:
    """Δ_TD (Eq. 4)."""
    return max(0.0, 1 - best.risk / constant.risk) if constant.risk > 0 else 0.0


def _stock_advice(terms: Terms, best: Strategy, constant: Strategy) -> Iterable[str]:
    counted = ", counting what is on order" if terms.lead_time else ""
    yield (
        f"End each period with {by_level(best.base_stock)}{counted}. "
        f"Holding and stockouts then cost {figure(best.cost)} a period."
    )
    if (saving := _saving(best, constant)) > EPSILON:
        costs = "holding and rerouting" if best.reroutes else "holding and stockouts"
        yield (
            f"The advisory saves {saving:.1%}. Without it the best is "
            f"{by_level(constant.base_stock)}, and {costs} cost {figure(constant.risk)} a period "
            f"in place of {figure(best.risk)}."
        )
    elif terms.level_count > 1:
        yield "The advisory saves nothing: one stock for all threat levels does as well."
    yield returns_advice(terms)


def _sourcing_advice(terms: Terms, best: Strategy) -> str:
    if best.share == 1:
        action = f"Buy everything from {terms.reliable}, and hold no stock"
    else:
        split = f"{best.share:.0%} from {terms.reliable} and the rest " if best.share else ""
        action = f"Buy {split}from {terms.main}, and {STRATEGIES[best.name]}"
        action += f" to {terms.reliable}" if best.reroutes else ""
    return f"{action} ({best.name}). With purchases, that costs {figure(best.total)} a period."


def _strategy_table(strategies: list[Strategy], best: Strategy) -> pd.DataFrame:
    rows = [
        (f"{each.name}: {STRATEGIES[each.name]}", each.cost, each.total, each == best)
        for each in strategies
    ]
    return pd.DataFrame(
        rows, columns=["Strategy", "Holding and stockouts", "With purchases", "Best"]
    )


def _strategy_chart(strategies: list[Strategy]) -> Chart:
    rows = [(each.name, each.risk + each.premium) for each in strategies]
    table = pd.DataFrame(rows, columns=["strategy", "cost"])
    return Chart(
        "What each strategy adds to the main supplier's price", table, "cost per period", "bars"
    )
