"""The fast engine of a contest."""

import math

from ...core.kernels import kernel
from ...core.records import Floats, restore
from ...core.streams import run_key
from .metrics import measure, observe
from .phases import open_contest, run_day
from .state import Contest


@kernel
def simulate(
    opening: Contest, contest: Contest, seed: int, first: int, results: Floats, traces: Floats
) -> None:
    traced = traces.shape[1]
    for row in range(len(results)):
        run = run_key(seed, first + row)
        restore(contest, opening)
        open_contest(contest, run)
        day, over = 0, False
        while not over:
            day += 1
            run_day(contest, run, day, math.inf if traced else 1.0)
            if traced:
                observe(contest, traces[row, day - 1])
            over = day == traced if traced else contest.clock[0].cycles > 0
        measure(contest, results[row])
