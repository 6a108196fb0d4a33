"""The fast engine of a contest."""

import math

from ..chance.streams import run_key
from ..compiling import compiled
from ..engines import KernelEngine
from ..records import Floats, restore
from .metrics import measure, metrics, observe, series
from .phases import open_contest, run_day
from .scenario import ContestScenario
from .state import Contest, build_contest


def fast_engine(scenario: ContestScenario) -> KernelEngine:
    """Plays cycles in compiled code."""
    return KernelEngine(_simulate, build_contest(scenario), metrics(scenario), series(scenario))


@compiled
def _simulate(
    opening: Contest, contest: Contest, seed: int, first: int, results: Floats, traces: Floats
) -> None:
    traced = traces.shape[1]
    for row in range(len(results)):
        run = run_key(seed, first + row)
        restore(contest.defenders, opening.defenders)
        restore(contest.attackers, opening.attackers)
        restore(contest.clock, opening.clock)
        restore(contest.totals, opening.totals)
        open_contest(contest, run)
        day, over = 0, False
        while not over:
            day += 1
            run_day(contest, run, day, math.inf if traced else 1.0)
            if traced:
                observe(contest, traces[row, day - 1])
            over = day == traced if traced else contest.clock[0].cycles > 0
        measure(contest, results[row])
