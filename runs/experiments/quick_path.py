"""A sample path as fast as its world can give one, for those who wait for it."""

import math

from ...worlds import Scenario
from ...worlds.base.scenario import checked_replication
from ...worlds.loading.load import check_loaded
from .sample_path import SamplePath, periods_to_record, sample_path


def quick_path(
    scenario: Scenario,
    seed: int | None = None,
    *,
    replication: int = 0,
    periods: int | str | None = None,
) -> SamplePath:
    """The states, stocks and flows of `sample_path`, from the fast engine where a world has that.

    Parameters
    ----------
    scenario, seed, replication
        As for `sample_path`, whose numbers it gives.
    periods
        How many to record, as 40 or "6w". By default, all.

    Returns
    -------
    SamplePath
        Of a network it has the main variables, but no event log and no sales by rivals.
    """
    check_loaded(scenario)
    record, last = scenario.rules.record, scenario.periods
    if scenario.agent_classes or not (record and last):
        return sample_path(scenario, seed, replication=replication, periods=periods)
    shown = math.ceil(min(periods_to_record(scenario, periods) or last, last))
    seed, graph = scenario.seeded(seed), scenario.rules.graph(scenario)
    tables = record(scenario, seed, checked_replication(replication), shown)
    return SamplePath(scenario, seed, shown, shown < last, graph, tables)
