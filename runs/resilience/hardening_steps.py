"""The steps of hardening, from the first verdict to the checks on fresh runs."""

import math
from dataclasses import dataclass, field, replace

import pandas as pd

from ...core.errors import warn
from ...core.formatting import listed
from ...worlds import InputError, Scenario
from ...worlds.base.hardening import Measures
from .checks import FRESH_COLUMNS, fresh_losses, paired_costs
from .closures import Closures
from .search.expected_cost import ExpectedCost
from .search.option_search import Options, OptionSearch
from .search.session import Session, Stopped
from .search.stock_search import StockSearch, VerifiedPlan
from .search.worst_case import WorstCase
from .sets import worst_sets

_SHARES = (0.25, 0.5, 0.75)  # of the budget, for the curve


@dataclass
class HardeningSteps:
    """The steps of hardening. What they have found stays here if they are stopped."""

    session: Session
    closures: Closures
    is_expected: bool
    parts: bool
    seed: int
    replications: int | None

    curve: list[tuple[float, float, float]] = field(default_factory=list)
    fresh: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=FRESH_COLUMNS))
    paired: pd.DataFrame | None = None
    bound: float | None = None

    def run(self, budget: float) -> str | None:
        """Gives the reason if it was stopped early."""
        session, scenario = self.session, self.closures.scenario
        self.measures = self._measures(scenario)
        _check_scenario(self.closures, self.measures, self.is_expected)
        search = OptionSearch(session, self.measures.options, self._search)
        self.first, stopped, plan = search.first.verdicts[0], None, None
        loss_of = search.first.loss_of
        points = {0.0: (0.0, loss_of(self.first))}
        try:
            session.may_stop = True
            plan = search.best(budget)
            self.bound = search.bound(budget)
            session.head_for(0.85)
            for allowed in _smaller_budgets(budget, plan.cost):
                found = plan if allowed >= plan.cost else search.quick(allowed)
                points[allowed] = found.cost, loss_of(found)
                if found.value < plan.value - search.first.tie:
                    plan = search.best(budget)
            plan = search.best_verdict(budget)
            session.head_for(1.0)
            self._try_afresh(plan)
        except (Stopped, KeyboardInterrupt) as stop:
            session.may_stop = False
            stopped = stop.args[0] if isinstance(stop, Stopped) else "interrupted"
            plan = plan or search.best_so_far(budget)
        session.may_stop, self.plan = False, plan
        points[budget if budget < math.inf else plan.cost] = plan.cost, loss_of(plan)
        best = points[0.0]
        for allowed, point in sorted(points.items()):
            best = point if point[1] <= best[1] or point[0] == plan.cost else best
            self.curve.append((allowed, *best))
        return stopped

    @property
    def closed(self) -> tuple[list, list]:
        """Each closure before and after, worst first."""
        if not self.is_expected:
            return list(self.first.sets), list(self.plan.sets)
        each = (self.closures.on(plan.hardened) for plan in (self.first, self.plan))
        before, after = (worst_sets(own, [own.model.calm_run()]).sets for own in each)
        return before, after

    def _measures(self, scenario: Scenario) -> Measures:
        assert scenario.rules.measures
        return scenario.rules.measures(scenario, self.parts)

    def _search(self, options: Options) -> StockSearch:
        closures, measures = self.closures, self.measures
        cost = math.fsum(measures.options[name] for name in options)
        if options:
            scenario = measures.with_options(options, timed=closures.duration is None)
            closures, measures = closures.on(scenario), self._measures(scenario)
            closures = replace(closures, candidates=[c for c in closures.candidates if not c.sells])
        shared = self.session, measures, options, cost
        if self.is_expected:
            return ExpectedCost(*shared, self.seed, self._runs_seen)
        return WorstCase(*shared, closures, self.seed, self.replications)

    @property
    def _runs_seen(self) -> int:
        return self.replications or self.closures.scenario.replications

    def _try_afresh(self, plan: VerifiedPlan) -> None:
        plans = self.first, plan
        if self.is_expected or self.closures.scenario.disruptions():
            self.paired = paired_costs(self.session, plans, self.seed, self._runs_seen)
        if not self.is_expected:
            self.fresh = fresh_losses(
                self.session, self.closures, plans, self.seed, self.replications
            )


def _check_scenario(closures: Closures, measures: Measures, is_expected: bool) -> None:
    scenario = closures.scenario
    if not (closures.candidates or is_expected):
        if not scenario.agents("suppliers"):
            mend = "Hardening guards against closed suppliers, so add some."
            raise InputError(scenario.problem(("suppliers",), f"is missing. {mend}"))
        raise InputError.at(
            "close",
            f"leaves nothing to guard against, since {listed([c.name for c in closures.left_out])}"
            " cannot sell while closed, whatever is held. Try --close stages.",
        )
    if not (measures.buffers or measures.options):
        mend = "The budget is spent on holding cost, so give one to the stages that can hold stock."
        raise InputError(scenario.problem((), f"no stage has a holding_cost. {mend}"))
    if is_expected and not closures.model.has_shortage_costs:
        warn(
            "objective", "weighs costs alone, and no shortage has one. Give firms a stockout_cost."
        )
    if is_expected and not scenario.disruptions():
        warn("objective", "meets no disruption in this scenario. Add some, or use the worst case.")


def _smaller_budgets(budget: float, spent: float) -> list[float]:
    """Where most of the budget is left over, the curve also needs points below what is spent."""
    wholes = [budget] * (budget < math.inf) + [spent] * (spent < budget / 2)
    return sorted({share * whole for whole in wholes for share in _SHARES} - {0.0})
