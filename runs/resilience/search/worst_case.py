"""Stock against an attacker who sees the plan, and then picks the worst closure."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ....core.records import Floats
from ....worlds.base.hardening import Measures
from ..closures import Closures
from ..sets import ClosureSet, worst_sets
from .descent import Descent, Iterate
from .fitted_model import FittedModel
from .judge import HARMS, UNSAVED, CustomersFirst, Judge, TimedShock
from .session import CALL, Session
from .stock_search import ALLOWANCE, FEW, SPENT, StockSearch, TriedPlan, VerifiedPlan, best_of

_AGREEMENT = 2e-3  # of the loss without a plan
_MOST_SETS, _NEW_SETS = 100, 20
_FITS, _VERDICTS, _ROUNDS = 4, 3, 60
_MOST_TRIMMED, _MARGIN = 24, 1.1


class WorstCase(StockSearch):
    """The search sees only the shocks that have mattered so far. A verdict tries them all."""

    def __init__(
        self,
        session: Session,
        measures: Measures,
        options: tuple[str, ...],
        fixed_cost: float,
        closures: Closures,
        seed: int,
        replications: int | None,
    ) -> None:
        super().__init__(session, measures, options, fixed_cost)
        self.closures, self._judge = closures, Judge(closures, measures, seed, replications)
        self.reach = max(map(closures.duration_of, closures.candidates))
        self._shocks: dict[tuple[str, ...], TimedShock] = {}
        self._descent: tuple[float, Descent, Any] | None = None
        self._has_cycles = False  # which a closure may put out of step for good
        self._error = 0.0  # the most by which the model has missed a plan's value

        sets = self.verdict(self.nothing).sets
        harmful = [each for each in sets if any(self._amounts(each))] or sets[:1]
        chosen = harmful if closures.together == 1 else harmful[:_MOST_SETS]
        starts = [closures.starts(each.closed).periods for each in chosen]
        self._has_cycles = max(map(len, starts)) > 1
        has_all = self._test_work() * sum(map(len, starts)) * 100 <= ALLOWANCE
        for each, periods in zip(chosen, starts, strict=True):
            timed = TimedShock(closures.shock(each.closed), periods if has_all else [each.start])
            self._shocks[each.names] = timed
        self._is_whole = len(chosen) == len(harmful) and (has_all or not self._has_cycles)
        self._start_over(self.verdicts)

    def _start_over(self, verdicts: Sequence[VerifiedPlan]) -> None:
        """Forget the plans that were judged on other shocks, and take up those with a verdict."""
        shocks = [timed.shock for timed in self._shocks.values()]
        model = self.measures.shortfalls(shocks, HARMS[self.closures.rank])
        self._fitted, self._is_covered, self.plans = FittedModel(model, len(shocks)), False, []
        for verdict in verdicts:
            amounts = {each.names: self._amounts(each) for each in verdict.sets}
            if all(key in amounts for key in self._shocks):
                rows = np.transpose([amounts[key] for key in self._shocks])
                self.plans.append(self.plan_of(verdict.units, *rows))
            else:
                self.judged(verdict.units)

    def _amounts(self, closed: ClosureSet) -> tuple[float, float]:
        harm = max(0.0, getattr(closed.damage, HARMS[self.closures.rank]))
        return max(self.closures.harm(closed.damage), UNSAVED * harm), harm

    def verified(self, units: Floats) -> VerifiedPlan:
        hardened, closures = self.measures.hardened(units), self.closures
        if units.any():
            closures = replace(closures.on(hardened), candidates=closures.candidates)
        runs, pool = self._judge.runs_of(closures), self.session.pool_for(self._test_work())
        sets = worst_sets(CustomersFirst(**vars(closures)), runs, pool).sets
        value, harm = np.max([self._amounts(each) for each in sets], axis=0).tolist()
        return VerifiedPlan(self, units, self.cost_of(units), value, harm > 0, hardened, sets)

    def settled(self, budget: float, *, thorough: bool) -> TriedPlan | VerifiedPlan:
        plan = self.search(budget, thorough=thorough)
        if not thorough:
            return plan if self._is_whole else self.verdict(plan.units)
        for _ in range(_VERDICTS):
            if self._holds(plan) or not self._learn(plan):
                break
            plan = self.search(budget, thorough=True)
        self.verdict(plan.units)
        best = best_of(self.verdicts, budget, self.tie)
        for _ in range(2 if best.units.any() else 0):
            plan = self._trimmed(self.plan_for(best.units))
            if self._holds(plan):
                # What was given up must not win again by the holding cost that it saved.
                if plan.cost < best.cost:
                    self.verdicts = [each for each in self.verdicts if each is not best]
                break
            if not self._learn(plan):
                break
        return best_of(self.verdicts, budget, self.tie)

    def _holds(self, plan: TriedPlan) -> bool:
        """Whether its verdict bears a plan out."""
        verdict, margin = self.verdict(plan.units), _AGREEMENT * self.verdicts[0].value
        return verdict.value <= plan.value + margin and (
            verdict.is_late <= plan.is_late or plan.value > margin
        )

    def _learn(self, plan: TriedPlan) -> bool:
        """Take in why a verdict was worse: a shock that was not tried, or the likeness."""
        verdict, new, sets = self.verdict(plan.units), 0, 0
        for each in verdict.sets:
            timed = self._shocks.get(each.names, TimedShock(self.closures.shock(each.closed), []))
            is_missed = each.start not in timed.starts and (timed.starts or sets < _NEW_SETS)
            if is_missed and self._amounts(each)[0] > 0.7 * plan.value:
                self._shocks[each.names] = timed._replace(
                    starts=sorted([*timed.starts, each.start])
                )
                new, sets = new + 1, sets + (not timed.starts)
        if not new and self._judge.is_literal:
            return False
        self._judge = self._judge._replace(is_literal=self._judge.is_literal or not new)
        self._start_over(self.verdicts)
        return True

    def loss_of(self, plan: TriedPlan | VerifiedPlan) -> float:
        if isinstance(plan, VerifiedPlan):
            return self.closures.harm(plan.sets[0].damage)
        return float(np.max(plan.losses * (plan.losses > UNSAVED * plan.harms)))

    def _test_work(self) -> float:
        periods = self.closures.scenario.periods or 1
        periods = periods if self._has_cycles else min(periods, 3 * self.reach)
        return (self._judge.replications or 1) * (CALL + self.measures.size * periods)

    def work(self, losses: int) -> float:
        starts = sum(len(timed.starts) for timed in self._shocks.values()) / len(self._shocks)
        size, judge = self.measures.size, self._judge
        warmup = (judge.replications or 1) * (CALL + size * self.closures.scenario.warmup)
        return warmup + judge.is_literal * CALL * (10 + size) + losses * starts * self._test_work()

    def measured(self, trials: Sequence[tuple[Floats, Any]]) -> list[Floats]:
        shocks, judge = list(self._shocks.values()), self._judge
        positions = np.arange(len(shocks))
        tasks = [(units, [shocks[at] for at in positions[which]]) for units, which in trials]
        if len(tasks) > 1:
            return self.session.map(judge.all_tried, tasks, self._test_work())
        tried = partial(judge.tried, judge.runs(tasks[0][0]))
        return [np.transpose(self.session.map(tried, tasks[0][1], self._test_work()))]

    def search(self, budget: float, *, thorough: bool) -> TriedPlan:
        if len(self.prices) and budget > self.fixed_cost and self.best(budget).is_late:
            start = self.best(budget)
            self._cover(budget)
            # If full cover leaves a loss, far less may do as well, and that is found from below.
            if self.best(budget).value > 0:
                self._follow_model(start, budget, thorough)
            best = self.best(budget)
            is_sure = len(self.prices) > FEW and self._is_faithful()
            if best.is_late and not is_sure:
                self.polish(budget, self._promise(best), thorough=thorough)
        return self.best(budget)

    def _fit(self, plan: TriedPlan) -> None:
        self._fitted.fit(plan.units / self.scales, plan.harms, plan.losses)

    def _cover(self, budget: float) -> None:
        """Try the cheapest stock that ends every shortfall, for as long as that may be afforded."""
        plan = self.plans[0]
        strength = np.zeros(len(plan.harms))
        for _ in range(0 if self._is_covered else _FITS):
            # A fit to a small harm says little of its depth, so a harm that stays gets more.
            self._fit(plan)
            more = np.maximum(self._fitted.strength, _MARGIN * strength) if strength.any() else 1.0
            strength = np.where(plan.harms > 0, more, strength)
            cover = self._fitted.model.full_cover(strength)
            units = self.units_of(cover, up=True)
            if self.cost_of(units) > 1.5 * budget or np.array_equal(units, plan.units):
                break
            self.hope = units if self.cost_of(units) <= budget else self.hope
            if not (plan := self.judged(units)[0]).is_late:
                break
        self._is_covered = True

    def _follow_model(self, plan: TriedPlan, budget: float, thorough: bool) -> None:
        """Go to the model's best plan, fit the model there, and so on until the two agree."""
        radius, spend = self.reach / 2, budget - self.fixed_cost
        is_dear = self.work(len(plan.losses)) > ALLOWANCE
        rounds = _ROUNDS if thorough else _ROUNDS // (4 if is_dear else 2)
        for fit in range(_FITS // (2 - thorough) // (1 + is_dear)):
            self._fit(plan)
            descent = Descent(
                self._fitted.functions, self.prices, spend, accuracy=1e-3 if thorough else 1e-2
            )
            cover, point = plan.units / self.scales, None
            # A dearer plan, cut down to this budget, may be a much better start.
            best = min(self.plans, key=lambda each: each.value).units / self.scales
            if not fit and self.prices @ best > spend:
                best *= spend / (self.prices @ best)
                if self._fitted.losses(best).max() < plan.value:
                    cover, radius = best, radius / 2
            for point in descent.steps(cover, radius, rounds):
                self.hope = self.units_of(point.cover)
                self.session.step()
            if point and 0 < self.prices @ point.cover < SPENT * spend:
                # In many buffers, the rounds may run out before the budget does.
                more = point.cover * min(2.0, spend / (self.prices @ point.cover))
                losses = self._fitted.losses(more)
                if max(0.0, losses.max()) < SPENT * point.value:
                    point = Iterate(more, losses, max(0.0, losses.max()))
                    self.hope = self.units_of(more)
            if point is None or np.array_equal(self.hope, plan.units):
                break
            (plan,) = self.judged(self.hope)
            error = abs(plan.value - point.value)
            self._error, radius = max(self._error, error), radius / 3
            rounds //= 1 + 3 * is_dear
            self._descent = (budget, descent, point) if thorough else self._descent
            if error <= _AGREEMENT * plan.value:
                break

    def _is_faithful(self) -> bool:
        is_close = self._error <= 0.02 * self.verdicts[0].value
        return is_close and self._fitted.model.is_faithful and not self._judge.replications

    def _promise(self, plan: TriedPlan) -> Floats:
        """The buffers that hold most of the plan, and those that the model expects most of."""
        slopes = self._fitted.model.harms(plan.units / self.scales, self._fitted.strength)[1]
        gains = -((plan.losses / plan.value) ** 8 @ slopes) / self.prices
        ranks = [np.argsort(np.argsort(x)) * (x > 0) for x in (gains, plan.units * self.costs)]
        return np.maximum(*ranks)

    def bound(self, budget: float) -> float | None:
        if not self.best(budget).is_late or not len(self.prices) or budget <= self.fixed_cost:
            return self.best(budget).value if self.best(budget).is_late else 0.0
        if not (self._is_faithful() and self._descent and self._descent[0] == budget):
            return None
        _, descent, point = self._descent
        least = descent.bound(point, self.closures.scenario.periods or 1) - self._error
        return max(0.0, least) if least <= self.best(budget).value else None

    def _trimmed(self, best: TriedPlan) -> TriedPlan:
        """Without the stock that does nothing, or that only earns holding cost by running down."""
        limit, harms = best.value + self.tie / 10, best.harms * (1 + 1e-9)
        trials = int(ALLOWANCE / 3 / self.work(len(harms)))
        step = 1e-3 if len(self.prices) <= FEW else 2e-2
        dearest = np.argsort(-best.units * self.costs)[: np.count_nonzero(best.units)]
        if len(dearest) > _MOST_TRIMMED and self._is_faithful():
            return best
        for part in [slice(None), *dearest[:_MOST_TRIMMED]][len(dearest) == 1 :]:
            whole, low, high, share = best.units / self.scales, -math.inf, 1.0, 1 - 5 * step
            while high - max(low, 0) > step * (high + 0.1) and low < 1 - 6 * step and trials > 0:
                cover, trials = whole.copy(), trials - 1
                cover[part] *= share
                units = self.units_of(cover, up=True)
                plan = self.plan_of(units, *self.measured([(units, slice(None))])[0])
                suffices = (plan.harms <= harms) | (
                    (plan.losses <= limit) & (best.is_late or best.value > self.tie)
                )
                if suffices.all() and plan.losses.max() <= limit + 0.01 * self.verdicts[0].value:
                    best, high = plan, share
                else:
                    low = share
                share = 0.0 if low < 0 else (low + high) / 2
        self.plans.append(best)
        return best
