"""Before and after on the same random numbers, told again as more replications come in."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from ..core.formatting import amount, capitalized, interval
from ..runs import compare
from ..runs.differences import verdict_of
from ..worlds import Scenario
from ..worlds.base.scenario import SYSTEM
from . import limits
from .chains import OpenChain
from .jobs import Job
from .requests import WhatIf
from .what_if import after, before

_FIRST_ROUND, _GROWTH = 4, 4
_MOST_ROWS, _MOST_OF_A_METRIC = 18, 3


def replications_of(scenario: Scenario) -> int:
    """How many the app runs in the end."""
    return min(scenario.replications, limits.REPLICATIONS)


def comparison(chain: OpenChain, asked: WhatIf, job: Job) -> None:
    """Tells the key figures and the clearest differences after each round."""
    pair = {"before": before(chain, asked), "after": after(chain, asked).scenario}
    scenario, chosen = pair["after"], asked.asset.names if asked.asset else ()
    for count in _rounds(replications_of(scenario)):
        job.check()
        result = compare(pair, count, seed=scenario.seed, workers=1)
        means = {(r["scenario"], r["agent"], r["metric"]): r for r in _records(result.summary)}
        ranked = _records(result.ranked("after"))
        rows = [_row(row, means, scenario) for row in _telling(ranked, scenario, chosen)]
        holding = means.get(("after", SYSTEM, "holding_cost"), {}).get("mean", 0)
        job.tell(
            {
                "count": count,
                "of": replications_of(scenario),
                "replications": scenario.rules.replications,
                "cards": [_row(row, means, scenario) for row in _leading(scenario, ranked, chosen)],
                "rows": rows,
                "holding_cost": holding,
            }
        )


def _rounds(last: int) -> Iterator[int]:
    """Each starts again from the first replication, which adds at most a third to the work."""
    yield from _rounds(last // _GROWTH) if last >= _FIRST_ROUND * _GROWTH else ()
    yield last


def _records(table: Any) -> list[dict[str, Any]]:
    return table.dropna(subset="mean").to_dict("records")


def _leading(scenario: Scenario, rows: list[dict], chosen: tuple[str, ...]) -> list[dict]:
    """The headline metrics of the whole chain. Without any, each is of the agent that says most."""
    headline = scenario.rules.headline
    if totals := [row for row in rows if row["agent"] == SYSTEM and row["metric"] in headline]:
        return sorted(totals, key=lambda row: headline.index(row["metric"]))

    def standing(row: dict) -> tuple:
        group = scenario.group_of(row["agent"])
        is_chosen = row["agent"] in chosen and group != "suppliers"
        return not is_chosen, group == "attackers", group == "suppliers", -abs(row["mean"])

    metrics = ([row for row in rows if row["metric"] == name] for name in (*headline, "theta"))
    return [min(own, key=standing) for own in metrics if own]


def _telling(rows: list[dict], scenario: Scenario, chosen: tuple[str, ...]) -> list[dict]:
    """The differences of the whole and of what is chosen, and then a few of each metric."""
    headline, counts = (*scenario.rules.headline, "theta"), Counter[str]()

    def is_far(row: dict) -> bool:
        """A supplier's own shortage matters only through the firms that it serves."""
        is_inner = scenario.group_of(row["agent"]) == "suppliers"
        return row["metric"] not in headline or (is_inner and row["metric"] == headline[0])

    rows = [row for row in rows if verdict_of(row, scenario) != "same"]
    own = [row for row in rows if row["agent"] in (SYSTEM, *chosen) and row["clear"]]
    told = own[: _MOST_ROWS // 2]
    for row in sorted(rows, key=lambda row: (is_far(row), not row["clear"])):
        if row not in told and counts[row["metric"]] < _MOST_OF_A_METRIC:
            counts[row["metric"]] += 1
            told.append(row)
    return told[:_MOST_ROWS]


def _row(row: Mapping[str, Any], means: Mapping[Any, Any], scenario: Scenario) -> dict[str, Any]:
    agent, metric, mean, se = (row[key] for key in ("agent", "metric", "mean", "se"))
    quantity = scenario.quantity(metric).tabled
    sides = {side: means.get((side, agent, metric), {}) for side in ("before", "after")}
    rough = max(each.get("se", 0) for each in sides.values())  # so both have the same digits
    sides = {
        side: amount(each.get("mean", math.nan), quantity, rough) for side, each in sides.items()
    }
    spread = row["high"] - row["low"] > 1e-9
    is_rate = quantity.money and scenario.rules.quantity(metric).label.endswith("per period")
    periods = scenario.periods or 1
    total = scenario.money_in_words(abs(mean) * periods, se * periods)
    total += f" {'more' if mean > 0 else 'less'} over {scenario.time_in_words(periods)}"
    return {
        "agent": None if agent == SYSTEM else agent,
        "metric": metric,
        "label": capitalized(quantity.label),
        **sides,
        "change": _signed("+" * (mean > 0) + amount(mean, quantity, se)),
        "interval": _signed(interval(row["low"], row["high"], quantity, se), "") if spread else "",
        "total": total if is_rate and row["clear"] else "",
        "verdict": verdict_of(row, scenario),
        "bar": [row["low"], mean, row["high"]] if spread else [mean] * 3,
    }


def _signed(text: str, points: str = " points") -> str:
    return text.replace("-", "−").replace("%", points)
