"""The `run` command: replications, one sample path, and the spread around that path."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...core.errors import shown
from ...worlds import InputError, Scenario
from ...worlds.base.custom_agents import AgentClasses
from ..execution.variants import checked_with_agents
from ..outcome import DisplayTable, Outcome, keeps_warnings
from .bands import spread
from .replicate import Replications, replicate
from .sample_path import SamplePath, sample_path

# The keys that leave a sample path as it is, once its seed is given.
_INCIDENTAL = dict.fromkeys(["title", "seed", "replications"])


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Run(Outcome):
    """All that `supplyshock run` finds.

    Attributes
    ----------
    result
        The replications, with their summary.
    path
        The first replication, period by period.
    bands
        The spread of the main variables over replications, in each period.
    """

    command = "run"

    result: Replications
    path: SamplePath
    # A row for each period, agent and variable, with its `mean` and quantiles `p05` to `p95`.
    bands: pd.DataFrame

    by_site = property(lambda self: self.result.by_site)
    by_part = property(lambda self: self.result.by_part)

    def findings(self) -> list[str]:
        findings = self.result.findings()
        if self.path.cut:
            length = self.scenario.time_in_words(self.path.periods)
            findings.append(f"The sample path is cut to its first {length}.")
        return findings

    def display_tables(self) -> list[DisplayTable]:
        return self.result.display_tables()

    def document(self) -> dict[str, Any]:
        return self.result.document()

    def tables(self) -> dict[str, pd.DataFrame]:
        recorded = {
            "flows.parquet" if name == "flows" else f"{name}.csv": table
            for name, table in self.path.tables.items()
        }
        return self.result.tables() | recorded | {"bands.csv": self.bands}


@keeps_warnings
def run(
    scenario: Scenario, result: Replications | None = None, *, agents: AgentClasses | None = None
) -> Run:
    """Do all that `supplyshock run` does: replications, one sample path, and bands.

    Parameters
    ----------
    scenario
        What `load` gave.
    result
        Replications of this scenario that were run already. Any classes of your own that they
        had are used again. By default, the scenario's own replications are run.
    agents
        As in `replicate`.

    Returns
    -------
    Run
        All three, ready for `write_report` and `save`.
    """
    if not isinstance(result, Replications | None):
        mend = "Give what `replicate` returns, as in run(scenario, replicate(scenario, 1000))."
        raise InputError.at("result", f"is {shown(result)}. {mend}")
    scenario = checked_with_agents(scenario, agents)
    scenario = _scenario_of(result, scenario) if result else scenario
    result = result or replicate(scenario)
    path = sample_path(scenario, result.seed)
    return Run(
        scenario=scenario,
        seed=result.seed,
        options=result.options,
        cautions=result.cautions,
        result=result,
        path=path,
        bands=spread(result, path),
    )


def _scenario_of(result: Replications, scenario: Scenario) -> Scenario:
    """The scenario to draw a path of, once it is known to be the one that was replicated."""
    theirs = result.scenario
    if theirs is scenario:
        return scenario
    mend = "Give it the replications of this one, or leave them out."
    if theirs.document() | _INCIDENTAL != scenario.document() | _INCIDENTAL:
        raise InputError.at("result", f"is of another scenario, or of other values. {mend}")
    if scenario.agent_classes and scenario.custom_agents != theirs.custom_agents:
        raise InputError.at("result", f"was run with other classes than the scenario has. {mend}")
    return theirs if theirs.agent_classes else scenario
