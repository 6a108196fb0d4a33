"""Hardening: stock placed within a budget, against the worst closure of one supplier."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...core import limits
from ...core.records import Floats
from ...worlds import InputError, Scenario
from ...worlds.base.stress import Closable, Shock, StressModel
from ..execution.pool import Pool, Workers
from ..execution.progress import Progress
from ..statistics import ESTIMATES, estimates_of
from .closures import calm_model, checked_runs, random_impacts
from .minimax import MinimaxSearch, Spending
from .plan import Hardening

# The shares of the budget that are planned for, and the most rounds of search for each.
_ROUNDS = {0.25: 10, 0.5: 10, 0.75: 10, 1.0: 40}
# With at most this many stages to stock, the search can afford to try many starting plans.
_SMALL = 12
_RANDOM_STARTS, _STARTS_KEPT = 60, 4
_CHECK_REPLICATIONS = 20


@dataclass(frozen=True)
class _Problem:
    """Turns what is spent on each stage into the loss from closing each supplier."""

    model: StressModel
    measures: Any
    stages: list[str]
    suppliers: list[Closable]
    duration: int
    seed: int
    replications: int
    is_calm: bool

    def stock(self, spend: Floats) -> dict[str, float]:
        costs = self.measures.holding_costs
        pairs = zip(self.stages, spend.tolist(), strict=True)
        return {name: money / costs[name] for name, money in pairs if money > 0}

    def losses(self, trial: tuple[Floats, Sequence[int]]) -> Floats:
        stock = self.measures.opening(self.stock(trial[0]))
        closed = [self.suppliers[at] for at in trial[1]]
        total = np.zeros(len(closed))
        for replication in range(self.replications):
            model = self.model
            run = (
                model.calm_run(stock)
                if self.is_calm
                else model.random_run(self.seed, replication, stock)
            )
            total += [run.test(Shock([(each, self.duration)])).impacts[0].loss for each in closed]
        return total / self.replications

    def period_of_cover(self) -> Floats:
        """What one period of its mean demand costs to hold, for each stage."""
        model = self.measures
        return np.array([model.holding_costs[n] * model.mean_demands[n] for n in self.stages])

    def matters(self) -> np.ndarray:
        if len(self.stages) <= _SMALL:
            return np.ones((len(self.suppliers), len(self.stages)), bool)
        reach = (self.measures.protectors(each.name) for each in self.suppliers)
        return np.array([[name in each for name in self.stages] for each in reach])


def harden(
    scenario: Scenario,
    duration: int,
    budget: float,
    *,
    replications: int | None = None,
    seed: int | None = None,
    workers: Workers = None,
) -> Hardening:
    """Add stock, for at most `budget` in holding cost a period, against one supplier's closure.

    The plan makes the worst loss of `stress` among the suppliers as small as a search can find.
    That loss is of the calm run, or with `replications` the mean over random runs.
    """
    calm, seed = calm_model(scenario, duration), scenario.seeded(seed)
    replications, measures = checked_runs(replications), scenario.rules.measures(scenario)
    closures = [each for each in calm.closables("stages") if each.group == "suppliers"]
    suppliers = [each.name for each in closures]
    stages = [name for name, cost in measures.holding_costs.items() if cost > 0]
    _check(scenario, budget, stages, suppliers)
    model, duration = calm, int(duration)
    problem = _Problem(
        model, measures, stages, closures, duration, seed, replications or 1, not replications
    )

    checks = replications or _CHECK_REPLICATIONS
    with Pool(workers, Progress("Searching"), compiled=True) as pool:
        plans = dict(_plans_by_budget(problem, float(budget), pool))
    stock = problem.stock(plans[budget].spend)
    fresh = range(problem.replications, problem.replications + checks)
    with Pool(workers, Progress("Checking", 2 * checks * len(suppliers)), compiled=True) as pool:
        impacts = partial(random_impacts, pool, model, seed, fresh)
        check = [
            _worst(suppliers, impacts(each, closures, duration))
            for each in (None, measures.opening(stock))
        ]

    return Hardening(
        scenario=scenario,
        seed=seed,
        options={"duration": duration, "budget": budget, "replications": replications},
        duration=duration,
        plan=stock,
        hardened=measures.hardened(stock),
        additions=_additions(measures, stock),
        curve=pd.DataFrame(
            [(at, plan.spend.sum(), plan.worst) for at, plan in plans.items()],
            columns=["budget", "cost", "loss"],
        ),
        losses=pd.DataFrame(
            {"agent": suppliers, "before": plans[0].losses, "after": plans[budget].losses}
        ).sort_values(["before", "agent"], ascending=[False, True], ignore_index=True),
        fresh=pd.DataFrame(check).assign(plan=["before", "after"], replications=checks),
        unstocked=[name for name in measures.holding_costs if name not in stages],
    )


def _check(scenario: Scenario, budget: float, stages: list[str], suppliers: list[str]) -> None:
    if not 0 <= budget <= limits.MAGNITUDE:
        mend = f"Give a holding cost per period, from 0 to {limits.MAGNITUDE:g}."
        raise InputError.at("budget", f"is {budget}. {mend}")
    if not suppliers:
        mend = "Hardening guards against closed suppliers, so add some."
        raise InputError(scenario.problem(("suppliers",), f"is missing. {mend}"))
    if not stages:
        mend = "The budget is spent on holding cost, so give one to the stages that can hold stock."
        raise InputError(scenario.problem((), f"no stage has a holding_cost. {mend}"))


def _plans_by_budget(
    problem: _Problem, budget: float, pool: Pool
) -> Iterator[tuple[float, Spending]]:
    """The best plan found for each share of the budget. Each search starts from the last."""
    cover, small = problem.period_of_cover(), len(problem.stages) <= _SMALL
    budgets = {share * budget: rounds for share, rounds in _ROUNDS.items() if budget > 0}
    search = MinimaxSearch(
        partial(_evaluate, problem, pool), np.where(cover > 0, cover, budget), problem.matters()
    )
    # Most searches stop early, so this is a bound. Each round tries about one plan a stage.
    round_size = (len(cover) + 2) * (_STARTS_KEPT if small else 1)
    pool.progress.total = round_size * sum(budgets.values())

    (best,) = search.plans([np.zeros(len(cover))])
    yield 0.0, best
    done = 0
    for allowed, rounds in budgets.items():
        shares = _starting_shares(cover, best.spend, small)
        starts = sorted([best, *search.plans(list(allowed * shares))], key=lambda plan: plan.worst)
        found = [
            search.improved(each, allowed, rounds)
            for each in starts[: _STARTS_KEPT if small else 1]
        ]
        best = min(found, key=lambda plan: plan.worst)
        yield allowed, search.trimmed(best) if allowed == budget else best
        done += round_size * rounds
        pool.progress.advance(max(0, done - pool.progress.done))


def _evaluate(
    problem: _Problem, pool: Pool, trials: Sequence[tuple[Floats, Sequence[int]]]
) -> list[Floats]:
    return list(pool.map(problem.losses, trials))


def _starting_shares(cover: Floats, last: Floats, small: bool) -> Floats:
    """Equal periods of cover and the last plan; with few stages, also each alone, and mixes."""
    weights = [cover, last]
    if small:
        mixes = np.random.default_rng(0).dirichlet(np.full(len(cover), 0.5), _RANDOM_STARTS)
        weights += [*np.eye(len(cover)), *mixes]
    return np.array([each / each.sum() for each in weights if each.any()])


def _worst(suppliers: list[str], impacts: Floats) -> dict[str, object]:
    estimates = estimates_of(impacts[:, :, 0])
    worst = int(estimates[:, 0].argmax())
    return {"agent": suppliers[worst], **dict(zip(ESTIMATES, estimates[worst], strict=True))}


def _additions(model: Any, stock: Mapping[str, float]) -> pd.DataFrame:
    demands, costs = model.mean_demands, model.holding_costs
    rows = [(n, x, x / (demands[n] or math.nan), x * costs[n]) for n, x in stock.items()]
    table = pd.DataFrame(rows, columns=["agent", "units", "periods_of_cover", "cost"])
    return table.sort_values(["cost", "agent"], ascending=[False, True], ignore_index=True)
