"""Closures that branch from one warmed-up run, and stop once they have come back to it."""

import math
import threading
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ....core.records import Floats, copied, integers
from ...base.stress import Impact
from ..fast import played
from ..metrics import COST, LATE, WAITING
from ..state import ImposedClosure, Network
from .convergence import agree

# The two runs are compared after legs that grow by this factor, so few states need to be kept.
_GROWTH = 1.3
_SHORTEST_LEG = 4
# Relative differences below this are rounding.
_ROUNDING = 1e-11


class _Leg(NamedTuple):
    """A stretch of the run left alone."""

    periods: range
    harm: Floats
    closing: Network


class Baseline:
    """The run left alone, played only as far as some branch has needed it."""

    def __init__(self, net: Network, run: int, horizon: int, position: Mapping[str, int]) -> None:
        self._run, self._horizon, self._position = run, horizon, position
        self._warm = played(net, run, range(net.first_period, 1))
        stages: Any = net.stages
        self._slack = stages["slack"][net.roles.sellers]
        self._legs: list[_Leg] = []
        self._lock = threading.Lock()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_legs", "_lock")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _legs=[], _lock=threading.Lock())

    def impact(self, stages: Collection[str], duration: int) -> Impact:
        loss, late, last_harmed, settled = 0.0, 0.0, 0, False
        for leg, harm, settled in self._branch(stages, duration, duration):  # noqa: B007
            extra = harm[:, :WAITING] - leg.harm[:, :WAITING]
            extra[np.abs(extra) <= _ROUNDING * np.abs(leg.harm[:, :WAITING])] = 0.0
            loss, late = loss + extra[:, COST].sum(), late + extra[:, LATE].sum()
            last_harmed = max(self._harmed(leg, harm), default=last_harmed)
        return Impact(float(loss), float(late), last_harmed, settled)

    def first_harm(self, stages: Collection[str], duration: int, believed: int) -> int:
        for leg, harm, _ in self._branch(stages, duration, believed):
            if harmed := self._harmed(leg, harm):
                return harmed[0]
        return 0

    def _harmed(self, leg: _Leg, harm: Floats) -> list[int]:
        worse = harm[:, WAITING:] > leg.harm[:, WAITING:] * (1 + _ROUNDING) + self._slack
        return (np.flatnonzero(worse.any(axis=1)) + leg.periods.start).tolist()

    def _branch(
        self, stages: Collection[str], duration: int, believed: int
    ) -> Iterator[tuple[_Leg, Floats, bool]]:
        """Each leg, with the closure's own harm in it, and whether the runs agree at its end."""
        closure = ImposedClosure(
            integers(self._position[name] for name in stages), duration, 1 / believed
        )
        net = copied(self._warm)._replace(closure=closure)
        for leg in self._each_leg():
            harm = np.empty_like(leg.harm)
            net = played(net, self._run, leg.periods, harm)
            settled = leg.periods[-1] > duration and agree(net, leg.closing)
            yield leg, harm, settled
            if settled:
                return

    def _each_leg(self) -> Iterator[_Leg]:
        number, done = 0, 0
        while done < self._horizon:
            with self._lock:
                if number == len(self._legs):
                    self._legs.append(self._next_leg(done))
            yield self._legs[number]
            number, done = number + 1, self._legs[number].periods[-1]

    def _next_leg(self, done: int) -> _Leg:
        last = min(max(done + _SHORTEST_LEG, math.ceil(done * _GROWTH)), self._horizon)
        harm = np.empty((last - done, WAITING + len(self._slack)))
        net = copied(self._legs[-1].closing if self._legs else self._warm)
        periods = range(done + 1, last + 1)
        return _Leg(periods, harm, played(net, self._run, periods, harm))
