"""The questions that take a search: which closure is worst, and what to do within a budget."""

from collections.abc import Iterator
from typing import Any

from ..core.errors import InputError
from ..core.formatting import are_numbers, capitalized
from ..runs import harden, solve, stress
from ..runs.outcome import Answer
from ..runs.resilience.wording import LABELS, harm_in_words
from ..worlds import Scenario
from ..worlds.base.levers import Asset
from ..worlds.base.stress import Closable
from ..worlds.inputs.paths import Location, format_path, split_path
from . import limits
from .chains import OpenChain
from .jobs import Job
from .requests import WhatIf
from .what_if import after, mended

_MOST_RANKED = 200
_SEARCH_SECONDS = limits.JOB_SECONDS / 2  # so that the best plan so far is told in time


def ranking(chain: OpenChain, asked: WhatIf, job: Job) -> None:
    """Tells the closures of the changed chain, worst first, each with its outage."""
    scenario = mended(chain, asked.changes)
    test = stress(scenario, asked.duration, close=asked.close)
    rows = [
        {
            "name": row["agent"],
            "harm": max(row[test.measure], 0),
            "words": harm_in_words(scenario, test.rank, row[test.measure]),
            "note": _survival(scenario, row),
            "outage": {
                "asset": _asset(test.closed[row["agent"]])._asdict(),
                "dials": {"start": row["start"], "duration": row["duration"]},
                "alone": True,
            },
        }
        for row in test.stages.head(_MOST_RANKED).to_dict("records")
    ]
    heading = capitalized(LABELS[test.rank])
    more = len(test.stages) - len(rows)
    job.tell({"findings": test.findings(), "measure": heading, "rows": rows, "more": more})


def _survival(scenario: Scenario, row: dict[Any, Any]) -> str:
    if (periods := row["time_to_survive"]) is None:
        return "customers never notice"
    return f"survives {scenario.time_in_words(periods)}" if periods else "hurts at once"


def _asset(closed: Closable) -> Asset:
    if closed.lanes and not closed.stages:
        return Asset("lane", closed.lanes[0])
    return Asset("agent" if closed.stages == (closed.name,) else "site", (closed.name,))


def hardening(chain: OpenChain, asked: WhatIf, job: Job) -> None:
    """Tells the plan for a budget, and the values that apply it."""
    scenario = mended(chain, asked.changes)
    # Workers try the options in combination, and are not held to this thread's ban on files.
    if {"file", "column"} <= set(
        _keys([each.set for each in scenario.rules.options(scenario).values()])
    ):
        raise InputError.at("options", "name a file, which the app cannot read. List its values.")
    plan = harden(
        scenario,
        asked.duration,
        asked.budget,
        close=asked.close,
        parts=True,
        time_limit=_SEARCH_SECONDS,
        cancel=job.check,
    )
    values = dict(_differences(scenario.open_document(), plan.hardened.open_document(), ()))
    words = f"The plan for {scenario.money_in_words(plan.cost)} a {scenario.period_name}"
    job.tell(_told(plan) | {"plan": {"words": words, "values": values} if values else None})


def _keys(value: Any) -> Iterator[str | None]:
    """Every key within some values by dotted path."""
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield from (*split_path(key), *_keys(inner))
    for inner in value if isinstance(value, list) else ():
        yield from _keys(inner)


def solution(chain: OpenChain, asked: WhatIf, job: Job) -> None:
    """Tells what theory advises."""
    job.tell(_told(solve(after(chain, asked).scenario)))


def _told(answer: Answer) -> dict[str, Any]:
    tables = [
        {
            "title": title,
            "columns": list(table),
            "numeric": [are_numbers(cells) for _, cells in table.items()],
            "rows": table.astype(str).to_numpy().tolist(),
        }
        for title, table, _ in answer.display_tables()
    ]
    return {"findings": answer.findings(), "tables": tables}


def _differences(old: Any, new: Any, here: Location) -> Iterator[tuple[str, Any]]:
    """The values by path that make one document of another, with removals first."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in [*(old.keys() - new.keys()), *new]:
            yield from _differences(old.get(key), new.get(key), (*here, key))
    elif old != new:
        yield format_path(here), new
