"""Many independent replications of one scenario."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..worlds import Scenario
from ..worlds.engines import chosen_engine, make_engine
from ..worlds.model import AgentClasses
from .outcome import Exhibit, Outcome
from .statistics import summarize
from .wording import amount, interval


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Replications(Outcome):
    """The metrics of many replications."""

    command = "run"

    count: int
    # A row for each agent and metric, with `mean`, `se`, and the 95% interval `low` to `high`.
    summary: pd.DataFrame
    # A row for each replication and agent, with a column for each metric.
    replications: pd.DataFrame

    def findings(self) -> list[str]:
        return [f"Means over {self.count:,} {self.scenario.rules.replications}."]

    def exhibits(self) -> list[Exhibit]:
        world, rows = self.scenario.rules, []
        for row in self.summary.to_dict("records"):
            quantity = world.quantity(row["metric"])
            rows.append(
                {
                    "Agent": row["agent"],
                    "Metric": quantity.label,
                    "Mean": amount(row["mean"], quantity, row["se"]),
                    "95% interval": interval(row["low"], row["high"], quantity, row["se"]),
                }
            )
        return [Exhibit("Key figures", pd.DataFrame(rows))]

    def document(self) -> dict[str, Any]:
        return {"summary": self.summary}

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"summary.csv": self.summary, "replications.parquet": self.replications}


def replicate(
    scenario: Scenario,
    replications: int | None = None,
    *,
    seed: int | None = None,
    engine: str = "auto",
    agents: AgentClasses | None = None,
) -> Replications:
    """Run independent replications, and summarise each metric with a 95% interval."""
    count, seed = replications or scenario.replications, scenario.seeded(seed)
    columns = scenario.rules.metrics(scenario)
    values = make_engine(scenario, engine, agents).replicate(seed, range(count))
    wide = pd.DataFrame(values, columns=pd.MultiIndex.from_tuples(columns, names=["agent", None]))
    return Replications(
        scenario=scenario,
        seed=seed,
        options={"replications": count, "engine": chosen_engine(engine, agents)},
        count=count,
        summary=summarize(columns, values),
        replications=wide.rename_axis("replication").stack("agent").reset_index(),
    )
