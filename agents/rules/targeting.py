"""Which stage an attacker strikes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...core.arithmetic import EPSILON
from ...core.compiling import rule

AIMS = ("random", "busiest", "least_cover")
_RANDOM, _BUSIEST, _LEAST_COVER = range(len(AIMS))


class Striker:
    """How an attacker chooses."""

    aim: int  # a position in AIMS


class Target(NamedTuple):
    """What an attacker knows of a stage."""

    name: str
    available: bool  # it is in no outage, so it can be struck
    mean_demand: float
    cover: float  # how many periods its least covered customer could do without it


@rule
def pick_target(attacker: Striker, targets: Sequence[Target], chance: float) -> int:
    """The position of the target to strike, or -1 if none is available. Ties go to the first."""
    available = 0
    for target in targets:
        available += target.available
    lot = int(chance * available)
    best, best_score = -1, -math.inf
    for position, target in enumerate(targets):
        if target.available:
            if attacker.aim == _RANDOM:
                score = 1.0 if lot == 0 else 0.0
                lot -= 1
            else:
                score = target.mean_demand if attacker.aim == _BUSIEST else -target.cover
            if best < 0 or score > best_score + EPSILON:
                best, best_score = position, score
    return best
