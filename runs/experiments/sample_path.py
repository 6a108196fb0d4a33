"""Sample paths: one replication, recorded period by period."""

import math
from dataclasses import dataclass, field

import networkx as nx
import pandas as pd

from ...worlds import InputError, Scenario
from ...worlds.base.custom_agents import AgentClasses
from ..execution.variants import checked_with_agents

# A path is cut to this many rows of agents and links, unless its length is asked for.
_MOST_ROWS = 500_000
_LEAST_PERIODS = 40


@dataclass(frozen=True, eq=False)
class SamplePath:
    """One replication, as tidy tables with a row for each period and agent.

    Attributes
    ----------
    suppliers, firms, defenders, attackers
        The variables of each kind of agent, which each world's page lists.
    system
        Totals over all agents.
    flows
        The units that moved between agents.
    events
        Who decided what, and on which numbers.
    periods
        How many periods were recorded.
    cut
        Whether the run goes on after those.
    graph
        The supply graph, for networkx.
    """

    scenario: Scenario = field(repr=False)
    seed: int
    periods: int
    cut: bool
    graph: nx.DiGraph = field(repr=False)
    tables: dict[str, pd.DataFrame] = field(repr=False)

    def table(self, name: str) -> pd.DataFrame:
        """The table of that name, which is empty if the scenario has no such agents."""
        return (
            self.tables[name] if name in self.tables else pd.DataFrame(columns=["period", "agent"])
        )

    suppliers = property(lambda self: self.table("suppliers"))
    firms = property(lambda self: self.table("firms"))
    defenders = property(lambda self: self.table("defenders"))
    attackers = property(lambda self: self.table("attackers"))
    system = property(lambda self: self.table("system"), doc="Totals over all agents.")
    flows = property(lambda self: self.table("flows"), doc="Units that moved between agents.")
    events = property(lambda self: self.table("events"), doc="Who decided what, on which numbers.")


def sample_path(
    scenario: Scenario,
    seed: int | None = None,
    *,
    replication: int = 0,
    periods: int | str | None = None,
    agents: AgentClasses | None = None,
) -> SamplePath:
    """Run one replication with Mesa agents, and record it period by period.

    Parameters
    ----------
    scenario
        What `load` gave.
    seed, agents
        As in `replicate`.
    replication
        Which replication, counted from 0. It is the one that `replicate` runs under the same
        seed and number.
    periods
        How many periods to record, as in 40 or "6w". By default all are recorded, unless the
        path would be very large.

    Returns
    -------
    SamplePath
        Tables of the agents, the flows and the decisions.
    """
    scenario = checked_with_agents(scenario, agents)
    asked = periods_to_record(scenario, periods)
    model = scenario.model(seed, replication=replication)
    rows = model.graph.number_of_nodes() + model.graph.number_of_edges()
    model.run_until(asked or max(_LEAST_PERIODS, _MOST_ROWS // rows))
    model.dismiss()
    graph = scenario.rules.graph(scenario)
    return SamplePath(
        scenario, scenario.seeded(seed), model.period, model.running, graph, model.tables()
    )


def periods_to_record(scenario: Scenario, periods: int | str | None) -> float:
    """The length of path that a caller asked for, or 0 if that is left open."""
    asked = scenario.periods_of(periods, "periods") if periods else 0
    if not asked >= 0:
        raise InputError.at("periods", f"is {periods}. Give how many to record, 1 or more.")
    return math.ceil(asked) if asked < math.inf else asked
