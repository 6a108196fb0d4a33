"""What the stress test and hardening share: their checks, and losses over replications."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from ...core import limits
from ...core.records import Floats
from ...worlds import InputError, Scenario
from ...worlds.base.stress import BaselineRun, Closable, Shock, StressModel
from ...worlds.loading.load import check_loaded
from ..execution.pool import Pool
from ..execution.precision import checked_count

# The rows of a display table.
MOST_SHOWN = 20


def calm_model(scenario: Scenario, duration: int) -> StressModel:
    """A calm model, once the scenario and the duration are known to suit a stress test."""
    check_loaded(scenario)
    if scenario.rules.stress is None:
        raise InputError(
            scenario.problem(
                ("world",),
                f'is "{scenario.world}", whose stages cannot be closed on trial. Use a scenario '
                'with world = "network", or vary the disruption with `sweep`.',
            )
        )
    horizon = scenario.periods or 1
    if not 1 <= duration <= horizon or duration != int(duration):
        raise InputError.at(
            "duration",
            f"is {duration}. Give a whole number from 1 to the scenario's {horizon:,} periods, "
            "or raise periods.",
        )
    return scenario.rules.stress(scenario)


def checked_runs(replications: int | None) -> int | None:
    """How many random runs a caller asked for, if any."""
    if replications is None:
        return None
    return checked_count(replications, "replications", limits.TRIAL_REPLICATIONS)


def random_impacts(
    pool: Pool,
    model: StressModel,
    seed: int,
    replications: range,
    stock: Mapping[str, float],
    closures: Sequence[Closable],
    duration: int,
) -> Floats:
    """The loss, the late units and whether it settled, by replication and closure."""
    impacts = np.empty((len(replications), len(closures), 3))
    for rows, replication in zip(impacts, replications, strict=True):
        run = model.random_run(seed, replication, stock)
        rows[:] = list(pool.map(partial(_impact, run, duration), closures))
    return impacts


def _impact(run: BaselineRun, duration: int, closed: Closable) -> tuple[float, float, bool]:
    (impact,) = run.test(Shock([(closed, duration)])).impacts
    return impact.loss, impact.late_units, impact.settled
