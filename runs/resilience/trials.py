"""What the stress test and hardening share: their checks, and losses over replications."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial

import numpy as np

from ...worlds import InputError, Scenario
from ...worlds.inputs import limits
from ...worlds.loading import check_loaded
from ...worlds.records import Floats
from ...worlds.stressing import Rig, Shock, Undisturbed
from ..execution.pool import Pool
from ..execution.precision import checked_count

# The rows of an exhibit.
MOST_SHOWN = 20


def rig_for(scenario: Scenario, duration: int) -> Rig:
    """A calm rig, once the scenario and the duration are known to suit a stress test."""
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
    return scenario.rules.stress(scenario, True)


def checked_runs(replications: int | None) -> int | None:
    """How many random runs a caller asked for, if any."""
    if replications is None:
        return None
    return checked_count(replications, "replications", limits.TRIAL_REPLICATIONS)


def random_rig(scenario: Scenario) -> Rig:
    """A rig with the scenario's own demand, times and disruptions."""
    assert scenario.rules.stress, "`rig_for` has checked the world"
    return scenario.rules.stress(scenario, False)


def random_shocks(
    pool: Pool,
    rig: Rig,
    seed: int,
    replications: range,
    stock: Mapping[str, float],
    closures: Sequence[Collection[str]],
    duration: int,
) -> Floats:
    """The fields of each `Shock`, as an array of replication by closure by field."""
    shocks = np.empty((len(replications), len(closures), len(Shock._fields)))
    for rows, replication in zip(shocks, replications, strict=True):
        run = rig.undisturbed(seed, replication, stock)
        rows[:] = list(pool.map(partial(_shock, run, duration), closures))
    return shocks


def _shock(run: Undisturbed, duration: int, stages: Collection[str]) -> Shock:
    return run.shock(stages, duration)
