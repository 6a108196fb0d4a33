"""Builds a threat process from figures that a user can estimate.

Tomlin and Snyder (2007) name two structures but print no matrix, so this recipe is ours. The
share of up periods at each level is geometric, with the ratio θ that gives the wanted uptime.
Moves between levels and repairs both keep those shares, so the structures differ only in which
jumps occur.
"""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from ...core.records import Floats
from ..inputs.specs import Finding

Structure = Literal["sequential", "connected"]

# How far log θ is sought, and how closely a chance must match where θ has no say.
_WIDEST_TILT = 100.0
_SLACK = 1e-6


class Ladder(NamedTuple):
    """Threat levels, each `risk_ratio` times as likely to fail as the one below."""

    structure: Structure
    level_count: int
    uptime: float  # π_u
    repair_prob: float  # μ
    risk_ratio: float  # r
    switch_rate: float  # κ
    fail_prob: float | None  # λ_1d

    def problems(self) -> Iterable[Finding]:
        """Why no such process exists, if none does."""
        mean, lowest = self._mean_fail_prob(), self.fail_prob
        if mean > 1:
            least = self.repair_prob / (1 + self.repair_prob)
            yield ("uptime",), f"is too low for repairs this quick. Give at least {least:.4g}."
        elif self._log_fail_probs()[-1] > 0:
            yield (
                ("risk_ratio",),
                "gives the top level a chance of failing above 1. Lower it, or level_count.",
            )
        elif lowest and self._is_flat() and not math.isclose(lowest, mean, rel_tol=_SLACK):
            yield (
                ("fail_prob",),
                f"is {lowest:g}, but with levels all alike the uptime fixes it at {mean:.7g}. "
                "Leave it out.",
            )
        elif lowest and not self._is_flat() and not lowest < mean < self._fail_probs()[-1]:
            least = mean * math.exp(-self._log_span())
            yield (
                ("fail_prob",),
                f"is {lowest:g}, with which no mix of levels gives this uptime. "
                f"Give a chance between {least:.4g} and {mean:.4g}, or leave it out.",
            )
        elif self.switch_rate > (most := self._most_switch_rate()):
            yield (
                ("switch_rate",),
                f"is {self.switch_rate:g}, which puts a level's chances above 1 in all. "
                f"Give less than {most:.3g}, or lower risk_ratio.",
            )

    def matrices(self) -> tuple[Floats, Floats]:
        """The chances from level to level, and the chance of coming back at each level."""
        fails, shares = self._fail_probs(), self._shares()
        moves = self.switch_rate * self._moves(shares)
        stays = np.maximum(0.0, 1.0 - fails - moves.sum(axis=1))
        return moves + np.diag(stays), self.repair_prob * shares * fails / (shares @ fails)

    def _mean_fail_prob(self) -> float:
        return self.repair_prob * (1 - self.uptime) / self.uptime

    def _log_span(self) -> float:
        return (self.level_count - 1) * math.log(self.risk_ratio)

    def _is_flat(self) -> bool:
        return self._log_span() < _SLACK

    def _log_fail_probs(self) -> Floats:
        """Unless level 1's is given, the middle level has the mean chance of failing."""
        centred = math.log(max(self._mean_fail_prob(), math.ulp(0))) - self._log_span() / 2
        lowest = math.log(self.fail_prob) if self.fail_prob else centred
        return lowest + np.linspace(0, self._log_span(), self.level_count)

    def _fail_probs(self) -> Floats:
        return np.exp(self._log_fail_probs())

    def _shares(self) -> Floats:
        """ν: the share of up periods at each level."""
        from scipy.optimize import brentq  # Slow to import, and most scenarios never need it.

        fails, mean = self._fail_probs(), self._mean_fail_prob()

        def tilted(log_theta: float) -> Floats:
            logs = log_theta * np.arange(self.level_count)
            weights = np.exp(logs - logs.max())
            return weights / weights.sum()

        def excess(log_theta: float) -> float:
            return float(tilted(log_theta) @ fails) - mean

        if self._is_flat() or not excess(-_WIDEST_TILT) < 0 < excess(_WIDEST_TILT):
            return tilted(0.0)
        root, _ = brentq(excess, -_WIDEST_TILT, _WIDEST_TILT, maxiter=500, full_output=True)
        return tilted(root)

    def _moves(self, shares: Floats) -> Floats:
        """The chances of changing level, scaled to one change per up period."""
        count = self.level_count
        if count == 1:
            return np.zeros((1, 1))
        if self.structure == "sequential":
            low, high = shares[:2] if shares[0] > shares[-1] else shares[-2:]
            moves = high * np.eye(count, k=1) + low * np.eye(count, k=-1)
        else:
            moves = shares * (1 - np.eye(count))
        return moves / (shares @ moves.sum(axis=1))

    def _most_switch_rate(self) -> float:
        leaves, room = self._moves(self._shares()).sum(axis=1), 1.0 - self._fail_probs()
        return float(np.min(room[leaves > 0] / leaves[leaves > 0], initial=math.inf))
