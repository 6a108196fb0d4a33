"""Effort in a contest (Jin, Liu and Zhuang 2010; Xu, Zhuang and Liu 2015)."""

import math

from ...core.compiling import rule


class Contestant:
    """One side of a contest, with the symbols of Xu, Zhuang and Liu."""

    value: float  # v for the defender, V for the attacker
    effort_cost: float  # γ
    effort: float  # r for the defender, R for the attacker


class Opponent(Contestant):
    """The side that moves second."""

    responds: bool  # its effort is a best response, not a draw


@rule
def contest_share(effort: float, opposed: float) -> float:
    """The share r / (r + R) that an effort wins. No effort wins nothing."""
    return effort / (effort + opposed) if effort > 0.0 else 0.0


@rule
def planned_effort(defender: Contestant) -> float:
    """A defender keeps to its plan."""
    return defender.effort


@rule
def deterrent_effort(attacker: Contestant, contested: float) -> float:
    """r̄ = V·(C/T)/γ: the least effort against which an attacker makes none.

    `contested` is C/T, the share of the time in which the defender is supplied. The attacker's
    effort must have a cost.
    """
    return attacker.value * contested / attacker.effort_cost


@rule
def best_response(attacker: Contestant, opposed: float, contested: float) -> float:
    """R̂(r) = max(0, √(r̄r) − r), where r is the effort `opposed` (Eq. 12)."""
    return max(0.0, math.sqrt(deterrent_effort(attacker, contested) * opposed) - opposed)


@rule
def attacking_effort(attacker: Opponent, opposed: float, contested: float) -> float:
    """An attacker's best response, or else the effort that was drawn for it."""
    return best_response(attacker, opposed, contested) if attacker.responds else attacker.effort
