"""Stock that makes the mean cost least, under the scenario's own disruptions."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ....core.records import Floats
from ....worlds import Scenario
from ....worlds.base.engines import make_engine
from ....worlds.base.hardening import Measures
from ....worlds.base.interface import Column, Engine
from ....worlds.base.scenario import SYSTEM
from .descent import Descent
from .fitted_model import FittedModel
from .session import CALL, Session
from .stock_search import StockSearch, TriedPlan, VerifiedPlan

_ROUNDS = 40
# The model knows the outages only roughly, so its plan is tried at several sizes.
_SIZES = (0.25, 0.5, 1.0, 1.5)


def run_costs(scenario: Scenario, engine: Engine, seed: int, replications: range) -> Floats:
    """The mean `system.cost` of each of some runs."""
    column = scenario.rules.metrics(scenario).index(Column(SYSTEM, "cost"))
    return engine.replicate(seed, replications)[:, column]


def run_work(scenario: Scenario, measures: Measures) -> float:
    """About what one run takes."""
    return measures.size * (scenario.warmup + (scenario.periods or 1))


class ExpectedCost(StockSearch):
    """Every plan meets the same random numbers. Its one loss is the cost less that of its stock."""

    rates = np.ones(1)

    def __init__(
        self,
        session: Session,
        measures: Measures,
        options: tuple[str, ...],
        fixed_cost: float,
        seed: int,
        replications: int,
    ) -> None:
        super().__init__(session, measures, options, fixed_cost)
        self._scenario, self._runs = measures.hardened(self.nothing), (seed, range(replications))
        outages = measures.outages()
        shocks, self._rates = [each[0] for each in outages], np.array([each[1] for each in outages])
        self.reach = max((shock.closed[0][1] for shock in shocks), default=4)
        self._model = FittedModel(measures.shortfalls(shocks, "shortage_cost"), len(shocks))
        first = self.verdict(self.nothing).value - fixed_cost
        self.plans.append(self.plan_of(self.nothing, np.array([first]), np.ones(1)))

    def verified(self, units: Floats) -> VerifiedPlan:
        hardened = self.measures.hardened(units)
        costs = partial(run_costs, hardened, make_engine(hardened), self._runs[0])
        value = self.fixed_cost + self.session.map(costs, [self._runs[1]], self.work(1))[0].mean()
        return VerifiedPlan(self, units, self.cost_of(units), float(value), True, hardened)

    def work(self, losses: int) -> float:
        # These runs set nothing up, and the allowance is meant for those that do.
        return CALL + len(self._runs[1]) * run_work(self._scenario, self.measures) / 4

    def measured(self, trials: Sequence[tuple[Floats, Any]]) -> list[Floats]:
        mean = partial(_mean_cost, self._scenario, self.measures, *self._runs)
        plans = [units for units, _ in trials]
        means = self.session.map(mean, plans, self.work(1))
        return [np.array([[m - self.costs @ x], [1.0]]) for m, x in zip(means, plans, strict=True)]

    def search(self, budget: float, *, thorough: bool) -> TriedPlan:
        spend, cover = budget - self.fixed_cost, self.nothing
        if not (len(self.prices) and spend > 0):
            return self.best(budget)
        if len(self._rates):
            descent = Descent(self._model.functions, self.prices, spend, self._rates, accuracy=1e-2)
            for point in descent.steps(cover, self.reach / 4, _ROUNDS):
                cover = point.cover
                self.hope = self.units_of(cover)
                self.session.step()
        if cover.any():
            sizes = {min(size, spend / float(self.prices @ cover)) for size in _SIZES}
            self.judged(*(self.units_of(size * cover) for size in sorted(sizes)))
        self.polish(budget, self.prices * (cover + 0.1), thorough=thorough)
        return self.best(budget)


def _mean_cost(
    scenario: Scenario, measures: Measures, seed: int, replications: range, units: Floats
) -> float:
    return float(run_costs(scenario, measures.engine(units), seed, replications).mean())
