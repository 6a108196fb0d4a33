"""The dynamic program for a finite horizon (Eqs. 6, 7, 9, 10, 22 and 23).

The outage is one more state after the levels, in which orders cost the emergency price. Each
period's grid holds every position that can be reached by then, so nothing is truncated. Costs
are convex on it, so the best decision is to move towards a band, as far as capacity allows.
"""

import math

import numpy as np

from ...agents.rules.coverage import missing_mass
from ...core.records import Floats
from .demand import Masses
from .terms import StockTargets, Terms, routine_order

# Slopes this close to 0, relative to the costs, are ties.
_TIE = 1e-13
# The cost of one state, and of one period, in multiplications.
_STATE_WORK, _PERIOD_WORK = 30, 100_000


class Program:
    """The program for one share of the reliable supplier."""

    def __init__(self, terms: Terms, horizon: int, masses: Masses, share: float) -> None:
        self.terms, self.horizon, self.share = terms, horizon, share
        known = terms.first_demand
        first = masses if known is None else Masses([int(known)], np.ones(1))
        self._later, self._first = self._exposed(masses), self._exposed(first)
        self._routine = [_mean(masses) - _mean(self._later), _mean(first) - _mean(self._first)]

        # Costs bend only at multiples of this, so the grid needs no finer steps.
        amounts = [*self._later.values, *self._first.values, terms.initial_stock, *terms.capacities]
        self._unit = math.gcd(*(int(amount) for amount in amounts if amount < math.inf)) or 1
        self._drop = max(self._later.values) // self._unit
        self._stock = int(terms.initial_stock) // self._unit
        # Period 1's grid. An optimum on either edge stands for "never".
        self._floor = min(self._stock - max(self._first.values) // self._unit, 0) - 1
        self._top = max(self._stock, (horizon - 1) * self._drop) + 1

    def states(self) -> int:
        """The pairs of supplier state and position in the last period, which has the most."""
        positions = self._top - self._floor + 1 + (self.horizon - 1) * self._drop
        return positions * (self.terms.level_count + 1)

    def work(self) -> int:
        """About how many multiplications it takes to solve."""
        spread = self._drop - min(self._later.values) // self._unit
        return self.horizon * (self.states() * (spread + _STATE_WORK) + _PERIOD_WORK)

    def solve(self) -> tuple[StockTargets, float]:
        """The optimal policy, and its expected cost."""
        terms, horizon = self.terms, self.horizon
        moves, chances = terms.discount * self._moves(), self._chances_of_each_drop()
        floor = self._floor - (horizon - 1) * self._drop
        grid = self._unit * np.arange(floor, self._top + 1.0)
        stock_costs = terms.stock_cost(grid)
        bands = np.empty((2, horizon, len(moves)))

        ahead = np.tile(terms.discount * terms.terminal_cost(grid), (len(moves), 1))
        costs, bands[:, -1] = self._decide(grid, stock_costs + ahead)
        for period in reversed(range(horizon - 1)):
            grid, stock_costs = grid[self._drop :], stock_costs[self._drop :]
            ahead = np.array([np.convolve(row, chances, "valid")[: len(grid)] for row in costs])
            costs, bands[:, period] = self._decide(grid, stock_costs + moves @ ahead)

        opening = self._stock - np.array(self._first.values) // self._unit - self._floor
        cost = costs[terms.start, opening] @ self._first.chances + self._routine_cost()
        policy = StockTargets(bands[0, :, :-1], bands[1, :, :-1], bands[0, :, -1], self.share)
        return policy, float(cost)

    def _decide(self, grid: Floats, closing: Floats) -> tuple[Floats, Floats]:
        """From the cost of closing at each position, the cost of opening there, and the bands.

        Ties go to the smaller order and the smaller return.
        """
        terms, unit, top = self.terms, self._unit, len(grid) - 1
        costs, bands = closing.copy(), np.empty((2, len(closing)))
        slopes = np.diff(closing) / unit
        tie = _TIE * max(abs(closing[:, 0]).max(), abs(closing[:, -1]).max()) / unit
        for state, (row, slope) in enumerate(zip(closing, slopes, strict=True)):
            is_up = state < terms.level_count
            price = terms.price if is_up else terms.emergency_price
            low, high = int(slope.searchsorted(-price - tie)), top
            if low:
                step = int(min(terms.capacities[state] / unit, low)) if is_up else low
                costs[state, : low - step] = row[step:low] + price * unit * step
                costs[state, low - step : low] = row[low] + price * (
                    grid[low] - grid[low - step : low]
                )
            if is_up and terms.refund is not None:
                empty = int(-grid[0]) // unit
                high = max(empty, int(slope.searchsorted(tie - terms.refund, "right")))
                costs[state, high:] = row[high] - terms.refund * (grid[high:] - grid[high])
            bands[:, state] = (
                grid[low] if low else -math.inf,
                grid[high] if high < top else math.inf,
            )
        return costs, bands

    def _exposed(self, masses: Masses) -> Masses:
        """Demand less the routine order from the reliable supplier."""
        left = [value - int(routine_order(self.share, value)) for value in masses.values]
        return Masses(left, masses.chances)

    def _chances_of_each_drop(self) -> Floats:
        """From the least fall of the position in a period to the greatest."""
        drops = np.array(self._later.values) // self._unit
        return np.bincount(drops - drops.min(), self._later.chances).astype(float)

    def _moves(self) -> Floats:
        transitions, repair = self.terms.threat
        to_up = np.vstack([transitions, repair[0, 0]])
        return np.column_stack([to_up, missing_mass(to_up)])

    def _routine_cost(self) -> float:
        later, first = self._routine
        units = first + later * (self.terms.discount ** np.arange(1, self.horizon)).sum()
        return self.terms.reliable_price * units if self.share else 0.0


def _mean(masses: Masses) -> float:
    return float(masses.chances @ masses.values)
