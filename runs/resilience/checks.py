"""A plan on random runs that its search never saw."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ...core.records import Floats
from ...worlds.base.engines import make_engine
from ..experiments.warmups import longest_warmup, with_warmup
from ..findings import TAIL
from ..statistics import ESTIMATES, estimates_of
from .closures import Closures
from .search.expected_cost import run_costs, run_work
from .search.session import Session
from .search.stock_search import ALLOWANCE, VerifiedPlan
from .sets import ClosureSet

FRESH_COLUMNS = ["agent", *ESTIMATES, "plan", "replications"]

_FRESH_RUNS, _FEWEST_CLOSURES = 20, 3
_FEWEST_RUNS, _MOST_RUNS, _RUNS_A_TASK = 20, 2000, 20


def fresh_losses(
    session: Session, closures: Closures, plans: Sequence[VerifiedPlan], seed: int, seen: int | None
) -> pd.DataFrame:
    """The worst mean loss before and after. A large network tries only its worst closures."""
    numbers, rows = range(seen or 1, (seen or 1) + (seen or _FRESH_RUNS)), []
    for plan, label in zip(plans, ("before", "after"), strict=True):
        work = 2 * run_work(plan.hardened, plan.search.measures)
        sets = plan.sets[: max(_FEWEST_CLOSURES, min(30, int(ALLOWANCE / 4 / work / len(numbers))))]
        own = closures if plan.hardened is closures.scenario else closures.on(plan.hardened)
        losses = session.map(partial(_losses, own, sets, seed), numbers, work * len(sets))
        estimates = estimates_of(np.array(losses))
        worst = int(estimates[:, 0].argmax())
        rows.append([sets[worst].name, *estimates[worst], label, len(numbers)])
    return pd.DataFrame(rows, columns=FRESH_COLUMNS)


def _losses(closures: Closures, sets: Sequence[ClosureSet], seed: int, number: int) -> list[float]:
    runs = [closures.model.random_run(seed, number)]
    timed = ((replace(closures, start=each.start), each.closed) for each in sets)
    return [own.harm(own.worst(runs, closed)[1]) for own, closed in timed]


def paired_costs(
    session: Session, plans: Sequence[VerifiedPlan], seed: int, seen: int
) -> pd.DataFrame:
    """The cost per period, with that of the options, where both plans meet the same outages."""
    warmup = longest_warmup([plan.hardened for plan in plans])
    scenarios = [with_warmup(plan.hardened, warmup) for plan in plans]
    work = run_work(scenarios[0], plans[0].search.measures)
    count = min(max(_FEWEST_RUNS, scenarios[0].replications), _MOST_RUNS)
    count = max(count, min(int(ALLOWANCE / 40 / work), _MOST_RUNS) // 100 * 100)
    numbers = range(seen, seen + count)
    tasks = [numbers[at : at + _RUNS_A_TASK] for at in range(0, count, _RUNS_A_TASK)]

    def costs(at: int) -> Floats:
        run = partial(run_costs, scenarios[at], make_engine(scenarios[at]), seed)
        found = session.map(run, tasks, work * _RUNS_A_TASK)
        return np.concatenate(found) + plans[at].search.fixed_cost

    before, after = costs(0), costs(1)
    tails = [np.sort(each)[-math.ceil(TAIL * count) :].mean() for each in (before, after)]
    rows = [
        ["mean", before.mean(), after.mean(), *estimates_of((after - before)[:, None])[0]],
        ["worst 5%", *tails, tails[1] - tails[0], math.nan, math.nan, math.nan],
    ]
    columns = ["runs", "before", "after", "change", "se", "low", "high"]
    return pd.DataFrame(rows, columns=columns).assign(replications=count)
