"""The expected days of a cycle under any protection."""

from functools import cached_property

import numpy as np

from ...core.records import Floats
from ..inputs.distributions import Constant
from .accounts import Days
from .expectations import Law
from .scenario import ContestScenario

# Beyond this many days of an outage, the per-cycle game's stock is summed in strides.
_SINGLE_DAYS = 4096


class ExpectedCycle:
    """What both players expect of peace (X), an outage (L) and the backup's delay (D)."""

    def __init__(self, scenario: ContestScenario) -> None:
        peace, outage = scenario.spells()
        self._daily, self._frozen = scenario.daily, scenario.frozen_stock
        self._outage, self._delay = Law(outage), Law(scenario.backup.delay or Constant.of(0))
        self.length = peace.expectation() + self._outage.mean

    def gap(self, backup: bool) -> Law:
        """Q: the part of an outage that only stock can bridge."""
        return self._delay if backup else self._outage

    def days(self, covers: Floats, backup: bool) -> list[Days]:
        """The expected cycle, for each of some days of cover."""
        reserved, backed = (self.length, self._backed) if backup else (0.0, 0.0)
        unsupplied, drawn = self.gap(backup).excess(covers), self._drawn(covers, backup)
        return [
            Days(self.length, short, reserved, backed, gone)
            for short, gone in zip(unsupplied.tolist(), drawn.tolist(), strict=True)
        ]

    @cached_property
    def _backed(self) -> float:
        """E[(L − D)⁺]."""
        if self._delay.high <= self._outage.low:
            return self._outage.mean - self._delay.mean
        return float(self._delay.average(self._outage.excess))

    def _drawn(self, covers: Floats, backup: bool) -> Floats:
        """The expectation of `accounts.drawn_by` at the end of an outage."""
        outage, delay = self._outage, self._delay
        if not self._daily:
            return np.interp(covers, *self._drawn_by_whole_days)
        if backup and self._frozen:
            return outage.mean * delay.capped(covers) - delay.capped(covers, 2) / 2
        return outage.capped(covers, 2) / 2 + np.minimum(covers, outage.top) * outage.excess(covers)

    @cached_property
    def _drawn_by_whole_days(self) -> tuple[Floats, Floats]:
        """Whole days of cover, and their `drawn`: day j's units are gone for (L − j)⁺ days."""
        outage = self._outage
        singles = np.arange(min(outage.top, _SINGLE_DAYS))
        days = np.union1d(singles, np.ceil(outage.marks(_SINGLE_DAYS)))
        strides = np.diff(days) * (outage.excess(days[:-1] + 1) + outage.excess(days[1:])) / 2
        return days, np.concatenate([[0.0], np.cumsum(strides)])
