"""Many independent replications of one scenario."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core import limits
from ...core.records import Floats
from ...worlds import InputError, Scenario
from ...worlds.base.custom_agents import AgentClasses
from ..breakdown import BrokenDown, breakdown_displays, breakdown_files
from ..execution.checkpoints import Folder
from ..execution.pool import Workers
from ..execution.precision import StoppingRule
from ..execution.sample import Sample
from ..execution.simulation import simulate
from ..execution.variants import Simulation, Variant, checked_with_agents
from ..findings import findings
from ..key_figures import key_figures
from ..outcome import DisplayTable, Outcome, keeps_warnings
from ..statistics import summary_table


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Replications(Outcome, BrokenDown):
    """The metrics of many replications.

    Attributes
    ----------
    count
        How many were run.
    summary
        A row for each agent and metric, with the columns `agent`, `metric`, `mean`, `se`, `low`
        and `high`.
    """

    command = "run"

    count: int
    summary: pd.DataFrame
    # A row for each replication and a column for each row of the summary, if they were kept.
    values: Floats | None

    @cached_property
    def replications(self) -> pd.DataFrame:
        """A row for each replication and agent, with a column for each metric."""
        if self.values is None:
            raise InputError.at(
                "replications",
                f"were not kept. Pass keep=True, and stay within {limits.KEPT_VALUES:,} values.",
            )
        rows, agents = self.summary["agent"].factorize()
        columns, metrics = self.summary["metric"].factorize()
        cells = np.full((self.count, len(agents), len(metrics)), np.nan)
        cells[:, rows, columns] = self.values
        table = pd.DataFrame(cells.reshape(-1, len(metrics)), columns=metrics)
        table.insert(0, "replication", np.repeat(np.arange(self.count), len(agents)))
        table.insert(1, "agent", agents[np.tile(np.arange(len(agents)), self.count)])
        return table

    def findings(self) -> list[str]:
        return findings(self)

    def display_tables(self) -> list[DisplayTable]:
        return [key_figures("Key figures", self.summary, self.scenario), *breakdown_displays(self)]

    def document(self) -> dict[str, Any]:
        return {"replications": self.count, "seed": self.seed, "summary": self.summary}

    def tables(self) -> dict[str, pd.DataFrame]:
        kept = {} if self.values is None else {"replications.parquet": self.replications}
        return {"summary.csv": self.summary, **breakdown_files(self), **kept}


@keeps_warnings
def replicate(
    scenario: Scenario,
    replications: int | None = None,
    *,
    seed: int | None = None,
    engine: str = "auto",
    agents: AgentClasses | None = None,
    precision: str | None = None,
    keep: bool = True,
    workers: Workers = None,
    checkpoint: Folder = None,
) -> Replications:
    """Run independent replications, and summarise each metric with a 95% interval.

    Parameters
    ----------
    scenario
        What `load` gave.
    replications
        How many to run. By default, the scenario's number.
    seed
        The seed of every draw. By default, the scenario's.
    engine
        "fast" or "mesa", which give the same numbers. "auto" takes the fast one if it can.
    agents
        Classes of your own, as in `Scenario.with_agents`.
    precision
        A margin such as "system.cost=1%". It then goes on until that interval is narrow enough,
        and `replications` is the most to run.
    keep
        Whether to keep each replication's values, and not only the summary.
    workers
        A number of cores, the address of a Dask scheduler, or an executor. By default, all
        cores.
    checkpoint
        A folder in which work is stored as it arrives, and from which the same call resumes.

    Returns
    -------
    Replications
        The `summary`, and the values of each replication if they were kept.
    """
    scenario = checked_with_agents(scenario, agents)
    subject, seed = Simulation(scenario, engine), scenario.seeded(seed)
    goal = StoppingRule.of(scenario, replications, precision)
    columns = scenario.rules.metrics(scenario)
    sample = Sample(Variant(subject, {}, seed, columns), goal, keep=keep)
    simulate([sample], "Replicating", workers, checkpoint)
    return Replications(
        scenario=scenario,
        seed=seed,
        options={**goal.options(), "engine": subject.chosen_engine},
        count=sample.count,
        summary=summary_table(columns, sample.estimates()),
        values=sample.rows(),
    )
